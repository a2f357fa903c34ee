import { ledgerFor } from "../rule/diversity.js";
import type { Ledger } from "../rule/ledger.js";
import { amountOf, type Rule } from "../rule/rule.js";
import { NODE_WIDTH } from "../space/kd-tree.js";
import { sortByKey } from "../space/select.js";
import type { Space } from "../space/space.js";
import { hasCoordinates } from "../space/vector-space.js";
import { halveKinds } from "./by-kinds.js";

/** A range of the seeding order whose points can be clustered on their own. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  /** The kd-tree node that holds exactly these points, or −1. */
  readonly node: number;
  /** How many clusters it must become, or 0 for as many as suit it. */
  readonly parts: number;
}

/**
 * Literals with the same first key share their layout across the process, and Node has one whose `start` is a fraction.
 * Ours would become floats too, and so would every length that is worked out from them, in all later stages.
 */
export function pieceOf(start: number, end: number, parts = 0, node = -1): Piece {
  return { parts, node, start, end };
}

/** The tree's own cut ignores the rule and wastes half a cluster on average, so small pieces choose theirs. */
const QUORUMS_FOR_OWN_CUT = 16;

/** How much a cut that loses one of m clusters is marked down, times m, against the share of variance it explains. */
const LOST_CLUSTER_PENALTY = 0.5;

/** The same for leaving one side with all the slack, which would end up in a few oversized clusters. */
const UNEVEN_PENALTY = 0.2;

const WHOLE = 0;
const LEFT = 1;
const RIGHT = 2;

/** Cuts pieces in two so that both sides can still meet the rule. */
export class Splitter {
  private readonly ledger: Ledger;
  private readonly nodes: Int32Array | null;
  private keys: Float64Array = new Float64Array(0);

  constructor(
    private readonly space: Space,
    private readonly rule: Rule,
    /** The seeding order, which cuts rearrange. */
    private readonly points: Int32Array,
  ) {
    this.ledger = ledgerFor(rule, 3);
    this.nodes = hasCoordinates(space) ? space.data.points.nodes : null;
  }

  /** Null if the piece stays one cluster. */
  split(piece: Piece): [Piece, Piece] | null {
    this.ledger.tally(WHOLE, this.points, piece.start, piece.end);
    const quorums = Math.min(Math.floor(this.ledger.quorums(WHOLE)), piece.end - piece.start);
    if (quorums < 2 || piece.parts === 1) return null;
    return (quorums > QUORUMS_FOR_OWN_CUT && piece.parts === 0 && this.followTree(piece)) || this.cut(piece, quorums);
  }

  private followTree({ start, end, node }: Piece): [Piece, Piece] | null {
    if (!this.nodes || node < 0 || this.nodes[node * NODE_WIDTH + 2] === 0) return null;
    const right = node + this.nodes[node * NODE_WIDTH + 2];
    const middle = this.nodes[right * NODE_WIDTH];
    this.ledger.tally(LEFT, this.points, start, middle);
    this.ledger.tally(RIGHT, this.points, middle, end);
    if (!this.isDivisible(LEFT) || !this.isDivisible(RIGHT)) return null;
    return [pieceOf(start, middle, 0, node + 1), pieceOf(middle, end, 0, right)];
  }

  /** Some number of clusters fits the totals. For plain counts that is all it takes. */
  private isDivisible(side: number): boolean {
    return this.ledger.clustersNeeded(side) <= this.ledger.quorums(side);
  }

  private cut({ start, end, parts }: Piece, quorums: number): [Piece, Piece] | null {
    const points = this.points.subarray(start, end);
    if (this.keys.length < points.length) this.keys = new Float64Array(points.length);
    this.space.project(points, 0, points.length, this.keys);
    sortByKey(this.keys, points, 0, points.length);
    const mustSplit = parts > 1 || this.ledger.isOverfull(WHOLE);
    if (!mustSplit && this.keys[0] === this.keys[points.length - 1]) return null;
    const count = Math.min(parts || quorums, quorums);
    const leftParts = parts > 0 ? count >> 1 : 0;
    let middle = this.bestStraightCut(points, count, leftParts);
    if (middle === 0 && mustSplit) middle = this.deal(points, (count >> 1) / count);
    if (middle === 0) middle = this.cutWithinKinds(points);
    if (middle === 0) return null;
    return [pieceOf(start, start + middle, leftParts), pieceOf(start + middle, end, parts > 0 ? count - leftParts : 0)];
  }

  /** The cut of the sorted points that explains most variance and loses fewest clusters, or 0 if none is allowed. */
  private bestStraightCut(points: Int32Array, count: number, leftParts: number): number {
    const { keys, ledger } = this;
    const size = points.length;
    const span = keys[size - 1] - keys[0];
    const scale = span > 0 ? 1 / span : 0;
    let total = 0;
    let squares = 0;
    for (let i = size - 1; i >= 0; i--) {
      // Equal keys are cut by rank.
      keys[i] = span > 0 ? (keys[i] - keys[0]) * scale : i / size;
      total += keys[i];
      squares += keys[i] * keys[i];
    }
    const mean = total / size;
    const variance = squares - total * mean;
    ledger.clear(LEFT);
    ledger.tally(RIGHT, points, 0, size);
    let best = 0;
    let bestScore = -Infinity;
    let offset = 0;
    for (let cut = 1; cut < size; cut++) {
      ledger.add(LEFT, points[cut - 1]);
      ledger.remove(RIGHT, points[cut - 1]);
      offset += keys[cut - 1] - mean;
      const explained = (offset * offset * size) / (cut * (size - cut) * variance);
      if (explained <= bestScore) continue;
      const leftQuorums = ledger.quorums(LEFT);
      if (leftQuorums < 1) continue;
      const rightQuorums = ledger.quorums(RIGHT);
      const left = Math.min(Math.floor(leftQuorums), cut, leftParts || size);
      const right = Math.min(Math.floor(rightQuorums), size - cut, leftParts ? count - leftParts : size);
      if (left < ledger.clustersNeeded(LEFT) || right < ledger.clustersNeeded(RIGHT)) continue;
      if (leftParts > 0 && left + right < count) continue;
      const unevenness = Math.abs(leftQuorums / left - rightQuorums / right);
      const score = explained - (LOST_CLUSTER_PENALTY * (count - left - right)) / count - UNEVEN_PENALTY * unevenness;
      if (score > bestScore) {
        best = cut;
        bestScore = score;
      }
    }
    return best;
  }

  private cutWithinKinds(points: Int32Array): number {
    const { ledger, rule, space } = this;
    if (!rule.diversity || !hasCoordinates(space)) return 0;
    const middle = halveKinds(space, rule.diversity.kinds, points);
    ledger.tally(LEFT, points, 0, middle);
    ledger.tally(RIGHT, points, middle, points.length);
    return ledger.isQuorate(LEFT) && ledger.isQuorate(RIGHT) ? middle : 0;
  }

  /** Where no straight cut will do: gives the left side its share of each measure, taking the leftmost points first. */
  private deal(points: Int32Array, share: number): number {
    const { ledger, rule } = this;
    const { width } = rule;
    const targets = ledger.totals.slice(0, width).map((total) => total * share);
    const fits = (point: number): boolean =>
      targets.every((target, m) => ledger.totals[width + m] + amountOf(rule, point, m) <= Math.ceil(target - 1e-9));
    const isLeft = new Uint8Array(points.length);
    ledger.clear(LEFT);
    for (let m = width - 1; m >= 0; m--) {
      const wanted = targets[m] < 1 ? targets[m] : Math.floor(targets[m] + 1e-9);
      for (let i = 0; i < points.length && ledger.totals[width + m] < wanted; i++) {
        if (isLeft[i] || !ledger.brings(points[i], m) || !fits(points[i])) continue;
        isLeft[i] = 1;
        ledger.add(LEFT, points[i]);
      }
    }
    const left = points.filter((_, i) => isLeft[i]);
    const right = points.filter((_, i) => !isLeft[i]);
    points.set(left);
    points.set(right, left.length);
    return right.length > 0 ? left.length : 0;
  }
}
