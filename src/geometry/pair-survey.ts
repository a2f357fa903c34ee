// Counts and samples the pairs whose distance lies in a range, by walking a kd-tree against itself.
import type { Steps } from "../parallel/steps.js";
import type { Random } from "../random.js";
import { NODE_WIDTH } from "../space/kd-tree.js";
import type { VectorSpace } from "../space/vector-space.js";
import { Boxes, powerBetween, WORK_BETWEEN_PAUSES } from "./vectors.js";

/** Of powers, with both ends included. */
export type PowerRange = readonly [low: number, high: number];

export interface Survey {
  /** How many pairs are below the range, and how many in it. */
  readonly below: number;
  readonly inside: number;
  /** The powers of a uniform sample of the pairs in the range, rising. It has them all if its length is `inside`. */
  readonly sample: Float64Array;
}

const LEAST_CAPACITY = 1024;

/** Takes O(n) memory. Only boxes that straddle an end of the range are opened. */
export function* surveyPairs(space: VectorSpace, range: PowerRange, random: Random): Steps<Survey> {
  const sample = new Sample(Math.max(space.size, LEAST_CAPACITY), random);
  const walk = new DualWalk(space, range, sample);
  const total = (space.size * (space.size - 1)) / 2;
  do yield { stage: "distances", fraction: (walk.below + walk.inside + walk.above) / Math.max(total, 1) };
  while (walk.advance());
  return { below: walk.below, inside: walk.inside, sample: sample.sorted() };
}

/** Keeps each value of a stream with the same chance, which halves whenever the room runs out. */
class Sample {
  /** How many values of the stream to pass over before the next one is kept. */
  skip = 0;
  private readonly values: Float64Array;
  private length = 0;
  private chance = 1;

  constructor(
    capacity: number,
    private readonly random: Random,
  ) {
    this.values = new Float64Array(capacity);
  }

  keep(value: number): void {
    const { values, random } = this;
    values[this.length++] = value;
    while (this.length === values.length) {
      this.length = 0;
      for (let i = 0; i < values.length; i++) if (random.fraction() < 0.5) values[this.length++] = values[i];
      this.chance /= 2;
    }
    this.skip = this.chance === 1 ? 0 : Math.floor(Math.log1p(-random.fraction()) / Math.log1p(-this.chance));
  }

  sorted(): Float64Array {
    return this.values.subarray(0, this.length).sort();
  }
}

class DualWalk {
  below = 0;
  inside = 0;
  above = 0;
  private readonly low: number;
  private readonly high: number;
  private readonly nodes: Int32Array;
  private readonly boxes: Boxes;
  private readonly pending = [0, 0];
  private work = 0;

  constructor(
    private readonly space: VectorSpace,
    range: PowerRange,
    private readonly sample: Sample,
  ) {
    [this.low, this.high] = range;
    this.nodes = space.data.points.nodes;
    this.boxes = new Boxes(space.data.points.boxes, space.dims, space.manhattan);
  }

  /** Works for a while, and returns whether more is left. */
  advance(): boolean {
    const { pending } = this;
    for (this.work = 0; pending.length > 0 && this.work < WORK_BETWEEN_PAUSES; this.work++) {
      const b = pending.pop() as number;
      const a = pending.pop() as number;
      if (a === b) this.visitSelf(a);
      else this.visit(a, b);
    }
    return pending.length > 0;
  }

  private visitSelf(node: number): void {
    const { nodes } = this;
    const right = node + nodes[node * NODE_WIDTH + 2];
    if (right > node) this.pending.push(node + 1, node + 1, right, right, node + 1, right);
    else {
      const end = nodes[node * NODE_WIDTH + 1];
      for (let point = nodes[node * NODE_WIDTH]; point < end; point++) this.visitPoint(point, node, point + 1);
    }
  }

  private visit(a: number, b: number): void {
    const { nodes, boxes } = this;
    const start = nodes[a * NODE_WIDTH];
    const end = nodes[a * NODE_WIDTH + 1];
    boxes.compare(a, b);
    if (this.settle(start, end, nodes[b * NODE_WIDTH], nodes[b * NODE_WIDTH + 1])) return;
    const toRightA = nodes[a * NODE_WIDTH + 2];
    const toRightB = nodes[b * NODE_WIDTH + 2];
    const isWider = boxes.diagonal(a) >= boxes.diagonal(b);
    if (toRightA !== 0 && (isWider || toRightB === 0)) this.pending.push(a + 1, b, a + toRightA, b);
    else if (toRightB !== 0) this.pending.push(a, b + 1, a, b + toRightB);
    else {
      // A crowded leaf is a single position, so each point of the wider leaf settles with all of it at once.
      const wide = isWider ? a : b;
      const narrow = a + b - wide;
      for (let point = nodes[wide * NODE_WIDTH]; point < nodes[wide * NODE_WIDTH + 1]; point++) {
        this.visitPoint(point, narrow, nodes[narrow * NODE_WIDTH]);
      }
    }
  }

  /** The pairs of one point with those of a leaf from `start` on. */
  private visitPoint(point: number, leaf: number, start: number): void {
    const { space, low, high, sample } = this;
    const end = this.nodes[leaf * NODE_WIDTH + 1];
    this.boxes.comparePoint(space.coords, point, leaf);
    if (this.settle(point, point + 1, start, end)) return;
    let below = 0;
    let above = 0;
    for (let other = start; other < end; other++) {
      const power = powerBetween(space, point, other);
      const isBelow = +(power < low);
      const isAbove = +(power > high);
      below += isBelow;
      above += isAbove;
      if (isBelow + isAbove === 0 && sample.skip-- === 0) sample.keep(power);
    }
    this.below += below;
    this.above += above;
    this.inside += end - start - below - above;
    this.work += end - start;
  }

  /** Books all pairs between two runs of points, if the boxes just compared show that they fare alike. */
  private settle(startA: number, endA: number, startB: number, endB: number): boolean {
    const { boxes, sample } = this;
    const width = endB - startB;
    const pairs = (endA - startA) * width;
    if (boxes.farthest < this.low) this.below += pairs;
    else if (boxes.nearest > this.high) this.above += pairs;
    else if (boxes.nearest < this.low || boxes.farthest > this.high) return false;
    else {
      this.inside += pairs;
      let pair = sample.skip;
      for (; pair < pairs; pair += sample.skip + 1) {
        sample.keep(powerBetween(this.space, startA + Math.floor(pair / width), startB + (pair % width)));
      }
      sample.skip = pair - pairs;
    }
    return true;
  }
}
