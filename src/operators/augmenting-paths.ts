import { LEFT_OUT } from "../model/problem.js";
import type { Random } from "../random.js";
import type { Ledger } from "../rule/ledger.js";
import type { Space } from "../space/space.js";
import type { Fragment } from "../state/fragment.js";
import type { Partition } from "../state/partition.js";

const ROOT = -2;
const ANY_MEASURE = -1;

/** Fills and relieves the clusters of a fragment along augmenting paths, so that no other cluster becomes invalid. */
export class AugmentingPaths {
  /** The clusters that the last search for a path came to. If it failed, they compete for too few points. */
  readonly visited: number[] = [];
  /** For a visited cluster: the cluster that wants a point from it, and that point. */
  private readonly taker: Int32Array;
  private readonly wanted: Int32Array;
  private readonly stamps: Int32Array;
  private readonly ledger: Ledger;
  private stamp = 0;
  /** The last cluster of the path that `findPath` found, and the point that it takes. */
  private pathEnd = 0;
  private pathPoint = 0;

  constructor(
    private readonly space: Space,
    private readonly partition: Partition,
    private readonly fragment: Fragment,
    /** A search for a path gives up after this many clusters. */
    private readonly horizon: number,
  ) {
    const siteCount = fragment.sites.length;
    this.ledger = partition.ledger;
    this.taker = fragment.arena.takeInts(siteCount);
    this.wanted = fragment.arena.takeInts(siteCount);
    this.stamps = fragment.arena.takeInts(siteCount);
  }

  /** Draws points into a cluster until it is quorate, leaving no other cluster short. False if that fails. */
  fill(site: number): boolean {
    for (let measure = this.ledger.shortage(site); measure >= 0; measure = this.ledger.shortage(site)) {
      this.beginSearch();
      this.visit(site, ROOT, 0);
      const donor = this.findPath(measure);
      if (donor === ROOT) return false;
      this.augment(donor, measure);
    }
    return true;
  }

  /** Takes a random point that a cluster is short of, whatever that does to its owner. Returns the owner, or LEFT_OUT. */
  steal(site: number, random: Random): number {
    const reach = this.fragment.reach(site);
    const measure = this.ledger.shortage(site);
    const first = random.below(reach.length);
    for (let i = 0; i < reach.length; i++) {
      const point = reach[(first + i) % reach.length];
      const donor = this.partition.clusterOf[point];
      if (donor === LEFT_OUT || donor === site || this.partition.isPinned(point)) continue;
      if (!this.ledger.brings(point, measure) || !this.ledger.canTake(site, point)) continue;
      this.partition.move(point, site);
      return donor;
    }
    return LEFT_OUT;
  }

  /** Gives a left-out point to the nearest open site that reaches it and has room, if any. */
  place(point: number): void {
    const { fragment } = this;
    const { open } = this.partition;
    let best = LEFT_OUT;
    let bestDistance = fragment.limits[point];
    for (let i = 0; i < open.size; i++) {
      const distance = fragment.distance(point, open.items[i]);
      if (distance > bestDistance || !this.ledger.canTake(open.items[i], point)) continue;
      best = open.items[i];
      bestDistance = distance;
    }
    this.space.work += open.size;
    if (best !== LEFT_OUT) this.partition.move(point, best);
  }

  /** Serves a left-out point whose clusters are all full, by passing points on to a cluster with room. */
  makeRoom(): boolean {
    this.beginSearch();
    for (let i = 0; i < this.partition.open.size; i++) {
      if (this.ledger.mightTake(this.partition.open.items[i])) this.visit(this.partition.open.items[i], ROOT, 0);
    }
    const donor = this.findPath(ANY_MEASURE);
    if (donor !== ROOT) this.augment(donor, ANY_MEASURE);
    return donor !== ROOT;
  }

  private beginSearch(): void {
    this.stamp++;
    this.visited.length = 0;
  }

  private visit(site: number, taker: number, wanted: number): void {
    this.stamps[site] = this.stamp;
    this.taker[site] = taker;
    this.wanted[site] = wanted;
    this.visited.push(site);
  }

  /**
   * Breadth-first search for a point to spare: a left-out one or, when filling, one whose cluster can do without it.
   * Returns that point's owner, or ROOT if there is none.
   */
  private findPath(measure: number): number {
    const { ledger, visited, stamps, stamp } = this;
    const { clusterOf, home } = this.partition;

    const centers: number[] = [];
    const horizon = measure === ANY_MEASURE ? Infinity : this.horizon;
    for (let next = 0; next < visited.length && next < horizon; next++) {
      const site = visited[next];
      const reach = this.fragment.reach(site);
      this.space.work += reach.length;
      for (let i = 0; i < reach.length; i++) {
        const point = reach[i];
        const donor = clusterOf[point];
        if (donor === site) continue;
        const isSpare = donor === LEFT_OUT || (measure !== ANY_MEASURE && ledger.canSpare(donor, point));
        if (!isSpare && stamps[donor] === stamp) continue;
        if (donor !== LEFT_OUT && home[donor] === point) centers.push(donor);
        else if (this.accepts(site, point, measure)) {
          if (isSpare && (donor === LEFT_OUT || !this.isAbove(donor, site))) {
            this.pathEnd = site;
            this.pathPoint = point;
            return donor;
          }
          if (stamps[donor] !== stamp) this.visit(donor, site, point);
        }
      }
    }
    // A center cannot be taken, but closing its cluster would free it.
    for (const center of centers) if (stamps[center] !== stamp) this.visit(center, ROOT, 0);
    return ROOT;
  }

  /** Whether the path to `site` runs through `donor`. */
  private isAbove(donor: number, site: number): boolean {
    if (this.stamps[donor] !== this.stamp) return false;
    for (let at = site; at !== ROOT; at = this.taker[at]) if (at === donor) return true;
    return false;
  }

  private accepts(site: number, point: number, measure: number): boolean {
    if (this.taker[site] !== ROOT) return this.ledger.canTrade(site, this.wanted[site], point);
    return (measure === ANY_MEASURE || this.ledger.brings(point, measure)) && this.ledger.canTake(site, point);
  }

  /** Shifts points along the path that was found, and then more along the same clusters while the root needs them. */
  private augment(donor: number, measure: number): void {
    const path: number[] = [];
    const moving: number[] = [this.pathPoint];
    for (let site = this.pathEnd; site !== ROOT; site = this.taker[site]) {
      path.push(site);
      moving.push(this.wanted[site]);
    }
    const cursors = path.map(() => 0);
    do {
      for (let hop = 0; hop < path.length; hop++) this.partition.move(moving[hop], path[hop]);
    } while (
      measure !== ANY_MEASURE &&
      this.ledger.shortage(path[path.length - 1]) === measure &&
      this.refillPath(donor, measure, path, moving, cursors)
    );
  }

  /** Finds the next point for each hop, from the root outwards. */
  private refillPath(source: number, measure: number, path: number[], moving: number[], cursors: number[]): boolean {
    const { clusterOf } = this.partition;

    for (let hop = path.length - 1; hop >= 0; hop--) {
      const site = path[hop];
      const donor = hop > 0 ? path[hop - 1] : source;
      const reach = this.fragment.reach(site);
      let i = cursors[hop];
      for (; i < reach.length; i++) {
        const point = reach[i];
        if (clusterOf[point] !== donor || this.partition.isPinned(point) || !this.accepts(site, point, measure))
          continue;
        if (hop > 0 || donor === LEFT_OUT || this.ledger.canSpare(donor, point)) break;
      }
      this.space.work += i - cursors[hop];
      if (i === reach.length) return false;
      cursors[hop] = i + 1;
      moving[hop] = reach[i];
      if (hop > 0) this.wanted[donor] = reach[i];
    }
    return true;
  }
}
