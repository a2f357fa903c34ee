import { type Cost, LEAST_GAIN } from "../cost/cost.js";
import type { Pricing } from "../cost/pair-cost.js";
import { SiteCost } from "../cost/site-cost.js";
import { NONE } from "../model/problem.js";
import type { SiteRules } from "../rule/site-rules.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import type { Partition } from "../state/partition.js";

const CENTERS_TRIED = 4;
const CENTERS_TRIED_BEYOND_LIMIT = 8;
const SITES_TRIED = 4;

/** Chooses where centers go. A centroid has no choice to make, and a new one starts at its founder. */
export class SiteChoice {
  private readonly found = new Neighbours();

  constructor(
    private readonly space: Space,
    private readonly partition: Partition,
    private readonly cost: Cost,
    readonly rules: SiteRules,
    private readonly pricing: Pricing,
  ) {}

  mayClose(cluster: number): boolean {
    return this.rules.mayClose(this.partition.site[cluster]);
  }

  /** Moves a center to the best of a few central sites. */
  recenter(cluster: number): void {
    const { partition, cost, found } = this;
    if (!(cost instanceof SiteCost) || cost.radii[cluster] === 0 || !this.mayClose(cluster)) return;
    const start = partition.start[cluster];
    const tried = cost.radii[cluster] > this.pricing.limit ? CENTERS_TRIED_BEYOND_LIMIT : CENTERS_TRIED;
    this.space.centralSites(
      partition.members,
      start,
      start + partition.size[cluster],
      tried,
      found,
      this.pricing.weights,
    );
    let best = NONE;
    let bestGain = LEAST_GAIN * cost.totals[cluster];
    for (let i = 0; i < found.length; i++) {
      const site = found.ids[i];
      if (site === partition.site[cluster] || !this.isFree(site) || !partition.ledger.suits(cluster, site)) continue;
      const gain = cost.gainOfSite(cluster, site);
      if (!(gain > bestGain)) continue;
      best = site;
      bestGain = gain;
    }
    if (best !== NONE) this.moveCenter(cluster, best);
  }

  moveCenter(cluster: number, site: number): void {
    this.partition.seat(cluster, site);
    this.cost.refresh();
  }

  /** A free site that is nearer to a point than its center is, or NONE. */
  nearerSite(point: number): number {
    if (this.space.selfCentered) return this.cost.shareOf(point) > 0 ? point : NONE;
    const { site, clusterOf } = this.partition;
    return this.firstFree(point, this.space.distance(point, site[clusterOf[point]]), SITES_TRIED);
  }

  /** The nearest free site, or NONE. */
  anySite(point: number): number {
    if (this.space.selfCentered) return this.partition.isPinned(point) ? NONE : point;
    return this.firstFree(point, Infinity, this.partition.open.size + 1);
  }

  private firstFree(point: number, limit: number, count: number): number {
    const { found } = this;
    this.space.nearestSites(point, limit, count, found);
    found.sort();
    return found.ids.subarray(0, found.length).find((site) => this.isFree(site)) ?? NONE;
  }

  /** Where points are the sites, only members are offered, and those are no other cluster's center. */
  private isFree(site: number): boolean {
    return (this.space.selfCentered || this.partition.clusterAt(site) === NONE) && this.rules.mayOpen(site);
  }
}
