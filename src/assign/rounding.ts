import FlatQueue from "flatqueue";
import { NONE } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import type { Ledger } from "../rule/ledger.js";
import type { Rule } from "../rule/rule.js";
import { Partition } from "../state/partition.js";
import { listMoves, type Move, type Moves } from "./crossings.js";
import type { Offers } from "./transport-problem.js";

const FIRST_DEPTH = 48;
const DEEPENING = 4;
/** A search goes on from one sink with at most this many different points, and offers each neighbour as many. */
const TRIES_AT_SINK = 3;
/** Passing a breach on to another cluster is no gain, although rounding may make it look like one. */
const LEAST_SHARE_MENDED = 1e-4;

/** A chain of moves, by its last one. `sink` has yet to make up for that move. */
interface Chain {
  readonly move: Move;
  readonly before: Chain | null;
  readonly sink: number;
  readonly first: number;
  readonly regret: number;
}

/**
 * Makes whole points meet a rule, by chains of moves across borders. A chain starts at a cluster that breaks the rule,
 * leaves none on its way worse off, and ends where there is room or something to spare, or where it began.
 */
export class Rounding {
  work = 0;
  private readonly partition: Partition;
  private readonly ledger: Ledger;
  private moves!: Moves;
  private readonly chains: Chain[] = [];
  private readonly frontier = new FlatQueue<number>();
  private readonly visits: Int32Array;
  private readonly offered: Int32Array;
  /** The cluster being mended, and whether it has too much and sends points out, or else draws them in. */
  private origin = NONE;
  private isOutward = false;

  /** Sink i is the cluster at `sites[i]`. `sinkOf` is changed in place, if the run succeeds. */
  constructor(
    private readonly transport: Offers,
    rule: Rule,
    sites: Int32Array,
    private readonly sinkOf: Int32Array,
  ) {
    this.partition = Partition.blank(rule, { points: sinkOf.length, clusters: sites.length });
    this.ledger = this.partition.ledger;
    for (const [sink, site] of sites.entries()) this.partition.seat(sink, site);
    for (let point = 0; point < sinkOf.length; point++) this.partition.move(point, sinkOf[point]);
    this.visits = new Int32Array(sites.length);
    this.offered = new Int32Array(sites.length);
  }

  /** Returns whether every cluster is valid before the work reaches `stopAt`. */
  *run(prices: Float64Array, stopAt: number): Steps<boolean> {
    const sinks = [...this.visits.keys()];
    const isBroken = (sink: number): boolean => this.ledger.breach(sink, NONE, NONE) > 0;
    for (let depth = FIRST_DEPTH; sinks.some(isBroken); ) {
      if (this.work >= stopAt) return false;
      yield { stage: "transport", fraction: this.work / stopAt };
      this.moves = listMoves(this.transport, prices, this.partition.clusterOf, depth);
      this.work += this.moves.work;
      let chains = 0;
      for (const sink of sinks) while (isBroken(sink) && this.work < stopAt && this.mend(sink)) chains++;
      if (chains === 0 && this.moves.areAll) return false;
      if (!this.moves.areAll) depth *= DEEPENING;
    }
    this.sinkOf.set(this.partition.clusterOf);
    return true;
  }

  private mend(origin: number): boolean {
    const { chains, frontier, visits, ledger } = this;
    this.origin = origin;
    this.isOutward = ledger.isOverfull(origin);
    chains.length = 0;
    frontier.clear();
    visits.fill(0);
    let best = this.extend(null);
    while (frontier.length > 0 && !(best && best.regret <= frontier.values[0])) {
      const chain = chains[frontier.pop() as number];
      if (visits[chain.sink]++ < TRIES_AT_SINK) best = this.extend(chain, best?.regret) ?? best;
    }
    for (let chain = best; chain; chain = chain.before) this.partition.move(chain.move.point, chain.move.to);
    return best !== null;
  }

  /** Queues the ways to go on from a chain, and returns the cheapest that ends it for less than `ceiling`. */
  private extend(before: Chain | null, ceiling = Infinity): Chain | null {
    const { origin, isOutward, offered } = this;
    const here = before?.sink ?? origin;
    offered.fill(0);
    for (const move of (isOutward ? this.moves.leaving : this.moves.joining)[here]) {
      const { point } = move;
      const regret = (before?.regret ?? 0) + move.regret;
      if (regret >= ceiling) break;
      this.work += 8;
      const sink = isOutward ? move.to : move.from;
      if (this.partition.clusterOf[point] !== move.from || passesThrough(before, sink)) continue;
      if (before ? this.worsening(here, before.move.point, point) > 0 : !this.mightHelp(point)) continue;
      const chain = { move, before, sink, first: before?.first ?? point, regret };
      if (this.ends(chain)) return chain;
      if (sink !== origin && offered[sink]++ < TRIES_AT_SINK) this.frontier.push(this.chains.push(chain) - 1, regret);
    }
    return null;
  }

  private mightHelp(point: number): boolean {
    const { ledger, origin } = this;
    return this.isOutward ? ledger.burdens(origin, point) : ledger.lacks(origin, point);
  }

  private ends({ move, sink, first }: Chain): boolean {
    const { origin } = this;
    if (sink === origin) return this.worsening(origin, move.point, first) < 0;
    const mended = -this.worsening(origin, NONE, first);
    return mended > 0 && this.worsening(sink, move.point, NONE) < (1 - LEAST_SHARE_MENDED) * mended;
  }

  /** How much a cluster's breach grows by the move that brings the chain to it and the one that takes it on. */
  private worsening(sink: number, inbound: number, onward: number): number {
    const { ledger } = this;
    const after = this.isOutward ? ledger.breach(sink, onward, inbound) : ledger.breach(sink, inbound, onward);
    return after - ledger.breach(sink, NONE, NONE);
  }
}

function passesThrough(chain: Chain | null, sink: number): boolean {
  let link = chain;
  while (link && link.sink !== sink) link = link.before;
  return link !== null;
}
