import type { Random } from "../../random.js";
import { minAt } from "../../rule/rule.js";
import { Siting } from "../../rule/siting.js";
import { LEAST_GAIN } from "../../solver/polish/exchange.js";
import type { Problem } from "../../solver/problem.js";
import { Neighbours } from "../../space/neighbours.js";
import { maxSizeAt } from "../../transport/transport.js";
import type { Centers, Share } from "../placement/centers.js";
import { priceOfDistance } from "../rounds.js";

/** A center looks at this many sites in the middle of its cluster, and at this many around itself. */
const CENTRAL_SITES = 4;
const NEARBY_SITES = 5;
/** Sites may differ in their limits, so a center that moves to a point takes one of this many near it. */
const CHOICES = 3;

/** Centers at sites, where a point costs its distance. */
export class Medians implements Centers {
  work = 0;
  /** One more than the center at each site; 0 if it is closed. */
  private readonly tenants: Int32Array;
  private readonly weightOf: Float64Array;
  private readonly siting: Siting;
  private readonly limit: number;
  private readonly found = new Neighbours();
  private readonly scratch = new Neighbours();

  constructor(
    private readonly problem: Problem,
    readonly sites: Int32Array,
  ) {
    this.tenants = new Int32Array(problem.space.siteCount);
    for (const [center, site] of sites.entries()) this.tenants[site] = center + 1;
    this.weightOf = new Float64Array(problem.space.size);
    this.siting = new Siting(problem);
    this.limit = problem.maxRadius ?? Infinity;
  }

  costOf(point: number, center: number): number {
    const distance = this.problem.space.distance(point, this.sites[center]);
    return distance <= this.limit ? distance : Infinity;
  }

  measure(center: number, points: Int32Array, into: Float64Array): void {
    this.measureFrom(this.sites[center], points, into);
  }

  seatOf(point: number): number {
    return this.problem.space.selfCentered ? this.tenants[point] - 1 : -1;
  }

  recenter(center: number, share: Share): void {
    if (!this.siting.mayClose(this.sites[center])) return;
    let least = this.totalAt(this.sites[center], share);
    for (const site of this.listCandidates(this.sites[center], share)) {
      const total = this.tenants[site] === 0 && this.suits(site, share.size) ? this.totalAt(site, share) : Infinity;
      if (total >= least * (1 - LEAST_GAIN)) continue;
      least = total;
      this.settle(center, site);
    }
  }

  moveTo(center: number, point: number, random: Random): boolean {
    const { found } = this;
    const { space } = this.problem;
    if (!this.siting.mayClose(this.sites[center])) return false;
    space.nearestSites(point, this.limit, this.sites.length + CHOICES, found);
    found.sort();
    this.work += 8 * found.length;
    const closed = found.ids.subarray(0, found.length).filter((site) => this.tenants[site] === 0);
    if (closed.length === 0) return false;
    this.settle(center, closed[space.selfCentered ? 0 : random.below(Math.min(CHOICES, closed.length))]);
    return true;
  }

  siteFor(center: number): number {
    return this.sites[center];
  }

  placeOf(center: number): number {
    return this.sites[center];
  }

  restore(places: readonly number[]): void {
    for (const site of this.sites) this.tenants[site] = 0;
    this.sites.set(places);
    for (const [center, site] of places.entries()) this.tenants[site] = center + 1;
  }

  private listCandidates(current: number, { points, weights }: Share): Set<number> {
    const { found, weightOf } = this;
    const { space } = this.problem;
    const before = space.work;
    for (let i = 0; i < points.length; i++) weightOf[points[i]] = weights[i];
    space.centralSites(points, 0, points.length, CENTRAL_SITES, found, weightOf);
    const candidates = new Set(found.ids.subarray(0, found.length));
    space.nearestPoints(current, Infinity, 1, found);
    if (found.length > 0) space.nearestSites(found.ids[0], Infinity, NEARBY_SITES, found);
    for (let i = 0; i < found.length; i++) candidates.add(found.ids[i]);
    this.work += (space.work - before) * priceOfDistance(space);
    return candidates;
  }

  private suits(site: number, size: number): boolean {
    const { rule } = this.problem;
    const slack = LEAST_GAIN * size;
    return !rule.bySite || (size + slack >= minAt(rule, site, 0) && size - slack <= maxSizeAt(rule, site));
  }

  private totalAt(site: number, { points, weights }: Share): number {
    this.scratch.reserve(points.length);
    const { distances } = this.scratch;
    this.measureFrom(site, points, distances);
    let total = 0;
    for (let i = 0; i < points.length; i++) total += weights[i] * distances[i];
    return total;
  }

  private measureFrom(site: number, points: Int32Array, into: Float64Array): void {
    const { limit } = this;
    const { space } = this.problem;
    space.distancesTo(site, points, 0, points.length, into);
    for (let i = 0; limit < Infinity && i < points.length; i++) if (into[i] > limit) into[i] = Infinity;
    this.work += points.length * priceOfDistance(space);
  }

  private settle(center: number, site: number): void {
    this.tenants[this.sites[center]] = 0;
    this.tenants[site] = center + 1;
    this.sites[center] = site;
  }
}
