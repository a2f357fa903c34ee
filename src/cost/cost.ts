import type { Neighbours } from "../space/neighbours.js";
import { FRESH_MEMORY } from "../state/arena.js";
import { IndexSet } from "../state/index-set.js";
import type { Observer, Partition } from "../state/partition.js";
/** A gain below this share of the costs involved may be rounding, and could make moves go round in circles. */
export const LEAST_GAIN = 1e-9;

/** The centers of some clusters, indexed. Queries give positions in that list of clusters, in no order. */
export interface CenterIndex {
  nearCenter(cluster: number, count: number, found: Neighbours): void;
  nearPoint(point: number, count: number, found: Neighbours): void;
}

/**
 * Prices the moves of one partition, and follows its changes. Operators are written against this alone. The two kinds are
 * `SiteCost`, whose centers stay where they are put, and `CentroidCost`, whose centers follow their members.
 *
 * Questions about one point are answered for the partition as it is. Those about a cluster need a `refresh` after moves.
 */
export abstract class Cost implements Observer {
  abstract readonly hasSites: boolean;
  /** Of each cluster: what its members cost, and how far the farthest is from the center. */
  readonly totals: Float64Array;
  readonly radii: Float64Array;
  /** How much the sum of `totals` has fallen since a caller last set this to 0. */
  saving = 0;
  private readonly stale: IndexSet;
  private scratch = new Float64Array(64);

  constructor(protected readonly partition: Partition) {
    partition.observer = this;
    this.totals = new Float64Array(partition.capacity);
    this.radii = new Float64Array(partition.capacity);
    this.stale = new IndexSet(FRESH_MEMORY, partition.capacity);
  }

  /** What a point would cost at a cluster's center, if that stayed where it is. Infinity if it may not go there. */
  abstract at(point: number, cluster: number): number;
  /** The same in its own cluster. */
  abstract shareOf(point: number): number;
  /** How much the total rises if a point joins a cluster, and how much it falls if one leaves its own. */
  abstract priceOfJoining(point: number, cluster: number): number;
  abstract gainOfLeaving(point: number): number;
  /** How much a cluster's total rises if `joining` takes the place of its member `leaving`. */
  abstract priceOfTrade(leaving: number, joining: number): number;

  /**
   * For each member of `from`, by slot: what moving to `to` gains, and a score. Swapping two points gains no more than
   * the sum of their scores. Returns the scores, which may be the gains themselves.
   */
  abstract rateMoves(from: number, to: number, gains: Float64Array, scores: Float64Array): Float64Array;
  /** No gain or score of `rateMoves` is above this. */
  abstract mostGain(from: number, to: number): number;
  /**
   * For each member of `donor`, by slot: how much the total rises if it moves to `gap`, which `leaving` has left unless
   * that is NONE. Null if none can be below `ceiling`. The next call reuses the array.
   */
  abstract priceFillers(donor: number, gap: number, leaving: number, ceiling: number): Float64Array | null;
  abstract indexCenters(clusters: Int32Array): CenterIndex;
  abstract farthestOf(cluster: number): number;
  /** The site that stands for a cluster in a solution. */
  abstract siteOf(cluster: number): number;

  abstract onLeave(point: number, cluster: number): void;
  abstract onJoin(point: number, cluster: number): void;
  abstract onSeat(cluster: number): void;
  /** Sets the cluster's radius, and returns its total. */
  protected abstract measure(cluster: number): number;

  refresh(): void {
    const { stale, totals } = this;
    while (stale.size > 0) {
      const cluster = stale.items[stale.size - 1];
      const total = this.measure(cluster);
      this.saving += totals[cluster] - total;
      totals[cluster] = total;
      stale.delete(cluster);
    }
  }

  protected markStale(cluster: number): void {
    if (!this.stale.has(cluster)) this.stale.add(cluster);
  }

  protected scratchFor(cluster: number): Float64Array {
    const size = this.partition.size[cluster];
    if (size > this.scratch.length) this.scratch = new Float64Array(2 * size);
    return this.scratch;
  }
}
