import type { Random } from "../../random.js";
import { Ledger } from "../../rule/ledger.js";
import { type Rule, restrictRule } from "../../rule/rule.js";
import type { Space } from "../../space/space.js";
import { IndexSet } from "./index-set.js";
import type { Region } from "./region.js";

export const FREE = -1;
const ROOT = -2;
const ANY_MEASURE = -1;

/** Which open site serves each point of a region, kept valid by augmenting paths. */
export class Assignment {
  readonly owner: Int32Array;
  readonly free: IndexSet;
  readonly open: IndexSet;
  readonly ledger: Ledger;
  /** The clusters that the last search for a path came to. If it failed, they compete for too few points. */
  readonly visited: number[] = [];
  /** For a visited cluster: the cluster that wants a point from it, and that point. */
  private readonly taker: Int32Array;
  private readonly wanted: Int32Array;
  private readonly stamps: Int32Array;
  private stamp = 0;
  /** The last cluster of the path that `findPath` found, and the point that it takes. */
  private pathEnd = 0;
  private pathPoint = 0;

  constructor(
    private readonly space: Space,
    rule: Rule,
    private readonly region: Region,
    /** A search for a path gives up after this many clusters. */
    private readonly horizon: number,
  ) {
    const siteCount = region.sites.length;
    this.owner = region.arena.takeInts(region.points.length).fill(FREE);
    this.free = new IndexSet(region.arena, region.points.length);
    for (let point = 0; point < region.points.length; point++) this.free.add(point);
    this.open = new IndexSet(region.arena, siteCount);
    const totals = region.arena.takeFloats((siteCount + 1) * rule.width);
    this.ledger = new Ledger(restrictRule(rule, region.points, region.arena), siteCount + 1, totals);
    this.taker = region.arena.takeInts(siteCount);
    this.wanted = region.arena.takeInts(siteCount);
    this.stamps = region.arena.takeInts(siteCount);
  }

  give(point: number, site: number): void {
    const former = this.owner[point];
    if (former === FREE) this.free.delete(point);
    else this.ledger.remove(former, point);
    if (site === FREE) this.free.add(point);
    else this.ledger.add(site, point);
    this.owner[point] = site;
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

  /** Takes a random point that a cluster is short of, whatever that does to its owner. Returns the owner, or FREE. */
  steal(site: number, random: Random): number {
    const reach = this.region.reach(site);
    const measure = this.ledger.shortage(site);
    const first = random.below(reach.length);
    for (let i = 0; i < reach.length; i++) {
      const point = reach[(first + i) % reach.length];
      const donor = this.owner[point];
      if (donor === FREE || donor === site || (this.space.selfCentered && donor === point)) continue;
      if (!this.ledger.brings(point, measure) || !this.ledger.canTake(site, point)) continue;
      this.give(point, site);
      return donor;
    }
    return FREE;
  }

  /** Gives a free point to the nearest open site that reaches it and has room, if any. */
  place(point: number): void {
    const { open, region } = this;
    let best = FREE;
    let bestDistance = region.limits[point];
    for (let i = 0; i < open.size; i++) {
      const distance = region.distance(point, open.items[i]);
      if (distance > bestDistance || !this.ledger.canTake(open.items[i], point)) continue;
      best = open.items[i];
      bestDistance = distance;
    }
    this.space.work += open.size;
    if (best !== FREE) this.give(point, best);
  }

  /** Serves a free point whose clusters are all full, by passing points on to a cluster with room. */
  makeRoom(): boolean {
    this.beginSearch();
    for (let i = 0; i < this.open.size; i++) {
      if (this.ledger.mightTake(this.open.items[i])) this.visit(this.open.items[i], ROOT, 0);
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
   * Breadth-first search for a point to spare: a free one or, when filling, one whose cluster can do without it.
   * Returns that point's owner, or ROOT if there is none.
   */
  private findPath(measure: number): number {
    const { owner, ledger, visited, stamps, stamp } = this;
    const isSelfCentered = this.space.selfCentered;
    const centers: number[] = [];
    const horizon = measure === ANY_MEASURE ? Infinity : this.horizon;
    for (let next = 0; next < visited.length && next < horizon; next++) {
      const site = visited[next];
      const reach = this.region.reach(site);
      this.space.work += reach.length;
      for (let i = 0; i < reach.length; i++) {
        const point = reach[i];
        const donor = owner[point];
        if (donor === site) continue;
        const isSpare = donor === FREE || (measure !== ANY_MEASURE && ledger.canSpare(donor, point));
        if (!isSpare && stamps[donor] === stamp) continue;
        if (isSelfCentered && point === donor) centers.push(donor);
        else if (this.accepts(site, point, measure)) {
          if (isSpare && (donor === FREE || !this.isAbove(donor, site))) {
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
      for (let hop = 0; hop < path.length; hop++) this.give(moving[hop], path[hop]);
    } while (
      measure !== ANY_MEASURE &&
      this.ledger.shortage(path[path.length - 1]) === measure &&
      this.refillPath(donor, measure, path, moving, cursors)
    );
  }

  /** Finds the next point for each hop, from the root outwards. */
  private refillPath(source: number, measure: number, path: number[], moving: number[], cursors: number[]): boolean {
    const { owner } = this;
    const isSelfCentered = this.space.selfCentered;
    for (let hop = path.length - 1; hop >= 0; hop--) {
      const site = path[hop];
      const donor = hop > 0 ? path[hop - 1] : source;
      const reach = this.region.reach(site);
      let i = cursors[hop];
      for (; i < reach.length; i++) {
        const point = reach[i];
        if (owner[point] !== donor || (isSelfCentered && point === donor) || !this.accepts(site, point, measure))
          continue;
        if (hop > 0 || donor === FREE || this.ledger.canSpare(donor, point)) break;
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
