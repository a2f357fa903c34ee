// Moves the center of a region, for less cost and less strain.
import { NONE } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Patch } from "./patch.js";
import type { Penalties } from "./penalties.js";
import type { Regions } from "./regions.js";

/** How many sites near a member are candidates. */
const NEAR_SITES = 4;
const JUMP_CHANCE = 0.25;
const LONGEST_WALK = 3;

export class Centering {
  work = 0;
  private readonly found = new Neighbours();

  constructor(
    private readonly map: Regions,
    private readonly patch: Patch,
    private readonly penalties: Penalties,
    private readonly random: Random,
  ) {}

  /** Tries one other center, and takes it if it is worse by less than `slack`. */
  shake(region: number, slack: number): void {
    const site = this.map.space.selfCentered ? this.nearbyMember(region) : this.nearbySite(region);
    if (site !== NONE) this.offer(region, site, slack, false);
  }

  /** Moves a valid region's center for as long as that lowers the cost and strains nothing. */
  descend(region: number): void {
    const { map } = this;
    for (let start = NONE; start !== map.centers[region]; ) {
      start = map.centers[region];
      for (const site of this.sitesAround(region)) this.offer(region, site, 0, true);
    }
  }

  private sitesAround(region: number): number[] {
    const { space, level, centers, regionOf } = this.map;
    const { found } = this;
    if (!space.selfCentered) {
      const points = Int32Array.from(this.map.membersOf(region), (area) => level.points[area]);
      space.centralSites(points, 0, points.length, NEAR_SITES, found);
      return Array.from(found.ids.subarray(0, found.length));
    }
    const { offsets, targets } = level.graph;
    const home = level.areaOf[centers[region]];
    const sites: number[] = [];
    for (let link = offsets[home]; link < offsets[home + 1]; link++) {
      if (regionOf[targets[link]] === region) sites.push(level.points[targets[link]]);
    }
    return sites;
  }

  private nearbyMember(region: number): number {
    const { level, centers, regionOf } = this.map;
    const { offsets, targets } = level.graph;
    if (this.random.fraction() < JUMP_CHANCE) return level.points[this.anyMember(region)];
    let area = level.areaOf[centers[region]];
    for (let steps = 2 + this.random.below(LONGEST_WALK); steps > 0 && offsets[area] < offsets[area + 1]; steps--) {
      const other = targets[offsets[area] + this.random.below(offsets[area + 1] - offsets[area])];
      if (regionOf[other] === region) area = other;
    }
    return level.points[area];
  }

  private nearbySite(region: number): number {
    const { map, found, random } = this;
    map.space.nearestSites(map.level.points[this.anyMember(region)], Infinity, NEAR_SITES, found);
    this.work += 2 * NEAR_SITES;
    return found.length > 0 ? found.ids[random.below(found.length)] : NONE;
  }

  private anyMember(region: number): number {
    return this.map.partition.anyMember(region, this.random);
  }

  /** A site that is another region's is traded for this one's. */
  private offer(region: number, site: number, slack: number, isStrict: boolean): void {
    const { map, penalties } = this;
    const own = map.centers[region];
    const owner = map.partition.clusterAt(site);
    if (
      site === own ||
      (owner === NONE ? !map.siteRules.mayClose(own) : !this.patch.has(map.partition.memberAt(owner, 0)))
    )
      return;
    const change = this.changeAt(region, site, isStrict) + (owner === NONE ? 0 : this.changeAt(owner, own, isStrict));
    if (!(change < slack)) return;
    map.partition.seat(region, site);
    penalties.review(region);
    if (owner === NONE) return;
    map.partition.seat(owner, own);
    penalties.review(owner);
  }

  private changeAt(region: number, site: number, isStrict: boolean): number {
    const { map, penalties } = this;
    const { cost, pair, reach, ledger } = map;
    const { members, start, size } = map.partition;
    ledger.seat(region, site);
    let strain = penalties.pressures[region] * (penalties.misfit(region, NONE, NONE) - penalties.misfits[region]);
    ledger.seat(region, map.centers[region]);
    let before = 0;
    let after = 0;
    for (let i = start[region], end = i + size[region]; i < end; i++) {
      const area = members[i];
      const distance = map.reachOf(area, site);
      before += cost.shareOf(area);
      after += pair.of(area, site, distance);
      strain += penalties.strain(area, region, distance) - penalties.strain(area, region, reach[area]);
    }
    this.work += 1 + (size[region] >> 1);
    // A gain within rounding is none, or two centers could replace each other for ever.
    return isStrict && strain > 0 ? Infinity : after - before * (1 - 1e-12) + strain;
  }
}
