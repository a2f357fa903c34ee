// l-diversity: each point is of some kind, and a cluster needs points of several. That is no total of a measure, so it
// has a ledger of its own, which the seed and the search for the least variance ask.
import { allocate } from "../parallel/memory.js";
import { Ledger } from "./ledger.js";
import type { Diversity, Rule } from "./rule.js";

/** The kind of a point that adds nothing to a cluster's diversity. */
export const NO_KIND = -1;

/** Beyond this many, kinds share a number. That keeps counts short, and can only make a cluster more diverse than it seems. */
const mostKinds = (min: number): number => Math.max(256, 4 * min);

/** For points that stand in the given order: `order[i]` is the input index of point i. */
export function createDiversity({ kinds, min }: Diversity, order: Int32Array): Diversity {
  const numbers = new Map<number, number>();
  const own = allocate(Int32Array, order.length);
  for (let point = 0; point < order.length; point++) {
    const kind = kinds[order[point]];
    if (kind !== NO_KIND && !numbers.has(kind)) numbers.set(kind, numbers.size % mostKinds(min));
    own[point] = numbers.get(kind) ?? NO_KIND;
  }
  return { kinds: own, min };
}

export function ledgerFor(rule: Rule, clusters: number, zeros?: Float64Array): Ledger {
  return rule.diversity ? new DiverseLedger(rule, clusters, rule.diversity, zeros) : new Ledger(rule, clusters, zeros);
}

class DiverseLedger extends Ledger {
  private readonly kinds: Int32Array;
  private readonly least: number;
  /** For each cluster, how many points it has of each kind that it has any of. */
  private readonly counts: (Map<number, number> | undefined)[];

  constructor(rule: Rule, clusters: number, { kinds, min }: Diversity, zeros?: Float64Array) {
    super(rule, clusters, zeros);
    this.kinds = kinds;
    this.least = min;
    this.counts = new Array(clusters).fill(undefined);
  }

  override clear(cluster: number): void {
    super.clear(cluster);
    this.counts[cluster]?.clear();
  }

  override add(cluster: number, point: number): void {
    super.add(cluster, point);
    this.count(cluster, point, 1);
  }

  override remove(cluster: number, point: number): void {
    super.remove(cluster, point);
    this.count(cluster, point, -1);
  }

  override tally(cluster: number, points: Int32Array, start: number, end: number): void {
    this.clear(cluster);
    for (let i = start; i < end; i++) this.add(cluster, points[i]);
  }

  override isQuorate(cluster: number): boolean {
    return super.isQuorate(cluster) && this.countsOf(cluster).size >= this.least;
  }

  /** Kinds are served before the size, or a cluster would fill up with one kind and then need more. */
  override lacks(cluster: number, point: number): boolean {
    return this.countsOf(cluster).size < this.least ? this.isNew(cluster, point) : super.lacks(cluster, point);
  }

  /** m clusters can use at most m points of one kind, and need m × `least` in all. */
  override quorums(cluster: number): number {
    const counts = this.countsOf(cluster);
    let quorums = super.quorums(cluster);
    if (counts.size < this.least) return Math.min(quorums, counts.size / this.least);
    for (;;) {
      let plentiful = 0;
      let others = 0;
      for (const count of counts.values()) {
        if (count >= quorums) plentiful++;
        else others += count;
      }
      const supported = plentiful >= this.least ? quorums : others / (this.least - plentiful);
      if (supported >= quorums) return quorums;
      quorums = supported;
    }
  }

  override canSpare(cluster: number, point: number): boolean {
    return super.canSpare(cluster, point) && !this.needs(cluster, point);
  }

  override canTrade(cluster: number, leaving: number, joining: number): boolean {
    if (!super.canTrade(cluster, leaving, joining)) return false;
    return this.kinds[leaving] === this.kinds[joining] || !this.needs(cluster, leaving) || this.isNew(cluster, joining);
  }

  private needs(cluster: number, point: number): boolean {
    const counts = this.countsOf(cluster);
    return counts.size <= this.least && counts.get(this.kinds[point]) === 1;
  }

  private isNew(cluster: number, point: number): boolean {
    return this.kinds[point] !== NO_KIND && !this.countsOf(cluster).has(this.kinds[point]);
  }

  private countsOf(cluster: number): Map<number, number> {
    this.counts[cluster] ??= new Map();
    return this.counts[cluster];
  }

  private count(cluster: number, point: number, change: number): void {
    const kind = this.kinds[point];
    if (kind === NO_KIND) return;
    const counts = this.countsOf(cluster);
    const count = (counts.get(kind) ?? 0) + change;
    if (count > 0) counts.set(kind, count);
    else counts.delete(kind);
  }
}
