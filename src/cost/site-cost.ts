import type { Space } from "../space/space.js";
import type { Partition } from "../state/partition.js";
import { type CenterIndex, Cost } from "./cost.js";
import type { PairCost } from "./pair-cost.js";
/** What a cost asks of a space. A coarse map answers for its areas as a space does for its points. */
export type Ruler = Pick<Space, "distance" | "distancesTo" | "indexSites" | "isMetric" | "selfCentered" | "work">;

/** The cost of clusters whose centers are at sites: the sum of a `PairCost`. */
export class SiteCost extends Cost {
  readonly hasSites = true;
  /** The triangle inequality holds between centers too, so their distance rules out most pairs of clusters. */
  private readonly prunes: boolean;

  constructor(
    partition: Partition,
    private readonly space: Ruler,
    private readonly pair: PairCost,
    /** From each point to its center. It is kept up to date here. */
    readonly distances: Float64Array,
  ) {
    super(partition);
    this.prunes = space.isMetric && space.selfCentered;
  }

  at(point: number, cluster: number): number {
    const site = this.partition.site[cluster];
    return this.pair.of(point, site, this.space.distance(point, site));
  }

  shareOf(point: number): number {
    const { site, clusterOf } = this.partition;
    return this.pair.of(point, site[clusterOf[point]], this.distances[point]);
  }

  priceOfJoining(point: number, cluster: number): number {
    return this.at(point, cluster);
  }

  gainOfLeaving(point: number): number {
    return this.shareOf(point);
  }

  priceOfTrade(leaving: number, joining: number): number {
    return this.at(joining, this.partition.clusterOf[leaving]) - this.shareOf(leaving);
  }

  /** What a cluster would gain with its center at another site. */
  gainOfSite(cluster: number, site: number): number {
    const gains = this.gainsAt(cluster, site, this.scratchFor(cluster));
    let gain = 0;
    for (let slot = 0; slot < this.partition.size[cluster]; slot++) gain += gains[slot];
    return gain;
  }

  rateMoves(from: number, to: number, gains: Float64Array): Float64Array {
    return this.gainsAt(from, this.partition.site[to], gains);
  }

  mostGain(from: number, to: number): number {
    if (!this.prunes) return Infinity;
    const { site } = this.partition;
    const radius = this.radii[from];
    return this.pair.mostGain(radius, Math.max(0, this.space.distance(site[from], site[to]) - radius));
  }

  priceFillers(donor: number, gap: number, _leaving: number, ceiling: number): Float64Array | null {
    if (-this.mostGain(donor, gap) >= ceiling) return null;
    const prices = this.gainsAt(donor, this.partition.site[gap], this.scratchFor(donor));
    for (let slot = 0, size = this.partition.size[donor]; slot < size; slot++) prices[slot] = -prices[slot];
    return prices;
  }

  /** Distances run from points to sites, so the member that is nearest to a center asks in its place. */
  indexCenters(clusters: Int32Array): CenterIndex {
    const index = this.space.indexSites(clusters.map((cluster) => this.partition.site[cluster]));
    return {
      nearCenter: (cluster, count, found) => index.nearest(this.extremeOf(cluster, -1), Infinity, count, found),
      nearPoint: (point, count, found) => index.nearest(point, Infinity, count, found),
    };
  }

  farthestOf(cluster: number): number {
    return this.extremeOf(cluster, 1);
  }

  siteOf(cluster: number): number {
    return this.partition.site[cluster];
  }

  onLeave(_point: number, cluster: number): void {
    this.markStale(cluster);
  }

  onJoin(point: number, cluster: number): void {
    this.distances[point] = this.space.distance(point, this.partition.site[cluster]);
    this.markStale(cluster);
  }

  onSeat(cluster: number): void {
    const { members, start, size } = this.partition;
    for (let i = start[cluster], end = i + size[cluster]; i < end; i++) this.onJoin(members[i], cluster);
  }

  protected measure(cluster: number): number {
    const { distances, pair } = this;
    const { members, start, size, site } = this.partition;
    let total = 0;
    let radius = 0;
    for (let i = start[cluster], end = i + size[cluster]; i < end; i++) {
      const distance = distances[members[i]];
      total += pair.of(members[i], site[cluster], distance);
      if (distance > radius) radius = distance;
    }
    this.radii[cluster] = radius;
    return total;
  }

  /** What each member of a cluster would gain at a site, by slot. */
  private gainsAt(cluster: number, other: number, gains: Float64Array): Float64Array {
    const { distances, pair, partition } = this;
    const { members } = partition;
    const start = partition.start[cluster];
    const size = partition.size[cluster];
    const site = partition.site[cluster];
    this.space.distancesTo(other, members, start, start + size, gains);
    this.space.work += size;
    const plain = pair.plainUpTo ?? -1;
    for (let slot = 0; slot < size; slot++) {
      const point = members[start + slot];
      const now = distances[point];
      const then = gains[slot];
      gains[slot] =
        now <= plain && then <= plain ? now - then : pair.of(point, site, now) - pair.of(point, other, then);
    }
    return gains;
  }

  private extremeOf(cluster: number, sign: 1 | -1): number {
    const { distances } = this;
    const { members, start, size } = this.partition;
    let extreme = members[start[cluster]];
    for (let i = start[cluster] + 1, end = start[cluster] + size[cluster]; i < end; i++) {
      if (sign * distances[members[i]] > sign * distances[extreme]) extreme = members[i];
    }
    return extreme;
  }
}
