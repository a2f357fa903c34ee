import { maxSizeAt } from "../../assign/transport.js";
import { LEAST_GAIN } from "../../cost/cost.js";
import { DistanceCost, type PairCost, type Pricing } from "../../cost/pair-cost.js";
import { priceOfDistance } from "../../model/effort.js";
import type { Problem } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { minAt } from "../../rule/rule.js";
import { SiteRules } from "../../rule/site-rules.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Centers, Share } from "./centers.js";

/** A center looks at this many sites in the middle of its cluster, and at this many around itself. */
const CENTRAL_SITES = 4;
const NEARBY_SITES = 5;
/** Sites may differ in their limits, so a center that moves to a point takes one of this many near it. */
const CHOICES = 3;

/** Centers at sites. */
export class Medians implements Centers {
  work = 0;
  /** One more than the center at each site; 0 if it is closed. */
  private readonly tenants: Int32Array;
  private readonly weightOf: Float64Array;
  private readonly siteRules: SiteRules;
  private readonly limit: number;
  /** Without weights, which a `Share` brings. */
  private readonly pair: PairCost;
  private readonly found = new Neighbours();
  private readonly scratch = new Neighbours();

  constructor(
    private readonly problem: Problem,
    readonly sites: Int32Array,
    pricing: Pricing,
  ) {
    this.pair = new DistanceCost({ ...pricing, weights: undefined });
    this.tenants = new Int32Array(problem.space.siteCount);
    for (const [center, site] of sites.entries()) this.tenants[site] = center + 1;
    this.weightOf = new Float64Array(problem.space.size);
    this.siteRules = new SiteRules(problem);
    this.limit = problem.maxRadius ?? Infinity;
  }

  costOf(point: number, center: number): number {
    const site = this.sites[center];
    return this.pair.of(point, site, this.problem.space.distance(point, site));
  }

  measure(center: number, points: Int32Array, into: Float64Array): void {
    this.measureFrom(this.sites[center], points, into);
  }

  seatOf(point: number): number {
    return this.problem.space.selfCentered ? this.tenants[point] - 1 : -1;
  }

  recenter(center: number, share: Share): void {
    if (!this.siteRules.mayClose(this.sites[center])) return;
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
    if (!this.siteRules.mayClose(this.sites[center])) return false;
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
    const { space } = this.problem;
    space.distancesTo(site, points, 0, points.length, into);
    for (let i = 0; i < points.length; i++) into[i] = this.pair.of(points[i], site, into[i]);
    this.work += points.length * priceOfDistance(space);
  }

  private settle(center: number, site: number): void {
    this.tenants[this.sites[center]] = 0;
    this.tenants[site] = center + 1;
    this.sites[center] = site;
  }
}
