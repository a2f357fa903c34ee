import { CentroidCost } from "../../cost/centroid-cost.js";
import type { Cost } from "../../cost/cost.js";
import { DistanceCost, type Pricing, within } from "../../cost/pair-cost.js";
import { type Ruler, SiteCost } from "../../cost/site-cost.js";
import { LEFT_OUT, NONE, type Problem } from "../../model/problem.js";
import { Connectivity } from "../../rule/connected.js";
import type { Ledger } from "../../rule/ledger.js";
import { SiteRules } from "../../rule/site-rules.js";
import { identity } from "../../space/kd-build.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Space } from "../../space/space.js";
import { hasCoordinates } from "../../space/vector-space.js";
import { Partition } from "../../state/partition.js";
import { RimCost, rulerOf, vectorsOf } from "./cost.js";
import type { Level } from "./level.js";

/** The partition of one level's areas while it is searched. Each region is connected at all times, but may break any other limit. */
export class Regions {
  readonly space: Space;
  readonly partition: Partition;
  readonly ledger: Ledger;
  readonly cost: Cost;
  readonly pair: RimCost;
  readonly siteRules: SiteRules;
  readonly connectivity: Connectivity;
  /** For each area: its region or LEFT_OUT, and its distance from that region's site; 0 with centroids. */
  readonly regionOf: Int32Array;
  readonly reach: Float64Array;
  /** The site of each region; NONE with centroids. */
  readonly centers: Int32Array;
  /** How many points are in no region. */
  leftOut: number;
  private readonly ruler: Ruler;
  private readonly found = new Neighbours();

  constructor(
    readonly problem: Problem,
    readonly level: Level,
    { hasCentroids, isSquared }: Pricing,
  ) {
    const { size, rule, areaOf, masses } = level;
    const { space } = problem;
    const homeOf = space.selfCentered && !hasCentroids ? (site: number) => areaOf[site] : undefined;
    this.space = space;
    this.partition = Partition.blank(rule, { points: size, clusters: size, homeOf });
    this.ledger = this.partition.ledger;
    this.regionOf = this.partition.clusterOf;
    this.centers = this.partition.site;
    this.reach = new Float64Array(size);
    this.ruler = rulerOf(space, level);
    this.pair = new RimCost(new DistanceCost({ ...within(), isSquared, weights: masses }));
    this.cost =
      hasCentroids && hasCoordinates(space)
        ? new CentroidCost(this.partition, vectorsOf(space, level), this.ruler, new Float64Array(size))
        : new SiteCost(this.partition, this.ruler, this.pair, this.reach);
    this.siteRules = new SiteRules(problem);
    this.connectivity = new Connectivity(level.graph);
    this.leftOut = space.size;
  }

  get count(): number {
    return this.partition.open.size;
  }

  reachOf(area: number, site: number): number {
    return site === NONE ? 0 : this.ruler.distance(area, site);
  }

  /** Whether an area must stay in its region, as its center or its last member. */
  isPinned(area: number): boolean {
    const region = this.regionOf[area];
    return region !== LEFT_OUT && (this.partition.home[region] === area || this.partition.size[region] === 1);
  }

  isValid(region: number): boolean {
    return this.ledger.isQuorate(region) && !this.ledger.isOverfull(region);
  }

  membersOf(region: number): number[] {
    const { members, start, size } = this.partition;
    const areas: number[] = [];
    for (let i = start[region] + size[region] - 1; i >= start[region]; i--) areas.push(members[i]);
    return areas;
  }

  /** The member that is farthest from the center. */
  edgeOf(region: number): number {
    return this.cost.farthestOf(region);
  }

  regions(): number[] {
    return Array.from(this.partition.open.items.subarray(0, this.count));
  }

  /** Makes a region of connected areas that are left out. Some site must be free. */
  open(areas: readonly number[], site = this.centralSite(areas)): number {
    const region = this.partition.openAt(site);
    for (const area of areas) this.move(area, region);
    return region;
  }

  /** Leaves a region's areas out, and returns them. */
  close(region: number): number[] {
    const members = this.membersOf(region);
    for (const area of members) this.move(area, LEFT_OUT);
    this.partition.close(region);
    return members;
  }

  /** The caller sees to it that both regions end up connected. */
  move(area: number, to: number): void {
    this.leftOut += this.level.counts[area] * (+(to === LEFT_OUT) - +(this.regionOf[area] === LEFT_OUT));
    this.partition.move(area, to);
    if (to === LEFT_OUT) this.reach[area] = 0;
  }

  /** Takes over a clustering of the points, whose clusters are made of whole areas. Of a cluster in pieces, only one is kept. */
  load(centerOf: Int32Array): void {
    const clusters = new Map<number, number[]>();
    for (const [area, point] of this.level.points.entries()) {
      const site = centerOf[point];
      if (site !== LEFT_OUT && !clusters.get(site)?.push(area)) clusters.set(site, [area]);
    }
    for (const [site, areas] of clusters) {
      const pieces = this.connectivity.piecesOf(areas).sort((a, b) => b.length - a.length);
      const [main] = pieces;
      const keepsSite = !this.space.selfCentered || main.includes(this.level.areaOf[site]);
      this.open(main, this.cost.hasSites && keepsSite ? site : undefined);
    }
  }

  /** The clustering of the points. A region without a center is named after a member. */
  toCenters(): Int32Array {
    const { areaOf, points } = this.level;
    return areaOf.map((area) => {
      const region = this.regionOf[area];
      if (region === LEFT_OUT) return LEFT_OUT;
      return this.cost.hasSites ? this.centers[region] : points[this.partition.memberAt(region, 0)];
    });
  }

  private centralSite(areas: readonly number[]): number {
    const { space, found, partition } = this;
    if (!this.cost.hasSites) return NONE;
    const points = new Int32Array(areas.length);
    for (let i = 0; i < areas.length; i++) points[i] = this.level.points[areas[i]];
    for (let count = 1; count < 4 * space.siteCount; count *= 4) {
      space.centralSites(points, 0, points.length, count, found);
      if (count > 1) found.sort();
      for (let i = 0; i < found.length; i++) if (partition.clusterAt(found.ids[i]) === NONE) return found.ids[i];
    }
    return identity(new Int32Array(space.siteCount)).find((site) => partition.clusterAt(site) === NONE) ?? NONE;
  }
}
