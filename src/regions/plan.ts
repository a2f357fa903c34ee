import { Connectivity } from "../rule/connected.js";
import { Ledger } from "../rule/ledger.js";
import { Siting } from "../rule/siting.js";
import { LEFT_OUT, type Problem } from "../solver/problem.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import type { Cost } from "./cost.js";
import type { Level } from "./level.js";

export const NONE = -1;

/** The regions of one level while they are searched. Each is connected at all times, but may break any other limit. */
export class Plan {
  readonly space: Space;
  readonly ledger: Ledger;
  readonly siting: Siting;
  readonly connectivity: Connectivity;
  /** For each area: its region or LEFT_OUT, and its distance from that region's center. */
  readonly regionOf: Int32Array;
  readonly reach: Float64Array;
  /** The site of each region and the region at each site, or NONE. */
  readonly centers: Int32Array;
  readonly regionAt: Int32Array;
  /** Each region's areas form a list, which ends with NONE. */
  readonly first: Int32Array;
  readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** How many regions there are, and how many points are in none. */
  count = 0;
  leftOut: number;
  private readonly unused: number[] = [];
  private readonly found = new Neighbours();

  constructor(
    readonly problem: Problem,
    readonly level: Level,
    readonly cost: Cost,
  ) {
    const { size } = level;
    const blank = (length: number): Int32Array => new Int32Array(length).fill(NONE);
    this.space = problem.space;
    this.ledger = new Ledger(level.rule, size);
    this.siting = new Siting(problem);
    this.connectivity = new Connectivity(level.graph);
    this.regionOf = new Int32Array(size).fill(LEFT_OUT);
    this.reach = new Float64Array(size);
    this.centers = blank(size);
    this.regionAt = blank(this.space.siteCount);
    this.first = blank(size);
    this.next = blank(size);
    this.previous = blank(size);
    this.leftOut = this.space.size;
  }

  reachOf(area: number, site: number): number {
    return site === NONE ? 0 : this.space.distance(this.level.points[area], site) + this.level.margins[area];
  }

  /** Whether an area must stay in its region, as its center or its last member. */
  isPinned(area: number): boolean {
    const region = this.regionOf[area];
    if (region === LEFT_OUT) return false;
    const site = this.centers[region];
    if (site !== NONE && this.space.selfCentered) return this.level.areaOf[site] === area;
    return this.first[region] === area && this.next[area] === NONE;
  }

  isValid(region: number): boolean {
    return this.ledger.isQuorate(region) && !this.ledger.isOverfull(region);
  }

  membersOf(region: number): number[] {
    const members: number[] = [];
    for (let area = this.first[region]; area !== NONE; area = this.next[area]) members.push(area);
    return members;
  }

  /** The member that is farthest from the center. */
  edgeOf(region: number): number {
    let edge = this.first[region];
    for (let area = edge; area !== NONE; area = this.next[area]) if (this.reach[area] > this.reach[edge]) edge = area;
    return edge;
  }

  regions(): number[] {
    const regions: number[] = [];
    for (let region = 0; regions.length < this.count; region++) if (this.first[region] !== NONE) regions.push(region);
    return regions;
  }

  /** Makes a region of connected areas that are left out. Some site must be free. */
  open(areas: readonly number[], site = this.centralSite(areas)): number {
    const region = this.unused.pop() ?? this.count;
    this.count++;
    this.ledger.clear(region);
    this.seat(region, site);
    for (const area of areas) this.move(area, region, this.reachOf(area, site));
    return region;
  }

  /** Leaves a region's areas out, and returns them. */
  close(region: number): number[] {
    const members = this.membersOf(region);
    for (const area of members) this.move(area, LEFT_OUT, 0);
    this.seat(region, NONE);
    this.unused.push(region);
    this.count--;
    return members;
  }

  /** Gives a region a new center. If that is another's, the other must be seated next. */
  seat(region: number, site: number): void {
    const old = this.centers[region];
    if (old !== NONE && this.regionAt[old] === region) this.regionAt[old] = NONE;
    if (site !== NONE) this.regionAt[site] = region;
    this.centers[region] = site;
    this.ledger.seat(region, site);
    for (let area = this.first[region]; area !== NONE; area = this.next[area])
      this.reach[area] = this.reachOf(area, site);
  }

  /** The caller sees to it that both regions end up connected. */
  move(area: number, to: number, reach: number): void {
    const { first, next, previous } = this;
    const from = this.regionOf[area];
    if (from === LEFT_OUT) this.leftOut -= this.level.counts[area];
    else {
      if (previous[area] === NONE) first[from] = next[area];
      else next[previous[area]] = next[area];
      if (next[area] !== NONE) previous[next[area]] = previous[area];
      this.ledger.remove(from, area);
      this.cost.book(area, from, -1);
    }
    if (to === LEFT_OUT) this.leftOut += this.level.counts[area];
    else {
      if (first[to] !== NONE) previous[first[to]] = area;
      next[area] = first[to];
      previous[area] = NONE;
      first[to] = area;
      this.ledger.add(to, area);
      this.cost.book(area, to, 1);
    }
    this.regionOf[area] = to;
    this.reach[area] = reach;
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
      this.open(main, this.cost.hasCenters && keepsSite ? site : undefined);
    }
  }

  /** The clustering of the points. A region without a center is named after a member. */
  toCenters(): Int32Array {
    const { areaOf, points } = this.level;
    return areaOf.map((area) => {
      const region = this.regionOf[area];
      if (region === LEFT_OUT) return LEFT_OUT;
      return this.cost.hasCenters ? this.centers[region] : points[this.first[region]];
    });
  }

  private centralSite(areas: readonly number[]): number {
    const { space, found, regionAt } = this;
    if (!this.cost.hasCenters) return NONE;
    const points = new Int32Array(areas.length);
    for (let i = 0; i < areas.length; i++) points[i] = this.level.points[areas[i]];
    for (let count = 1; count < 4 * space.siteCount; count *= 4) {
      space.centralSites(points, 0, points.length, count, found);
      if (count > 1) found.sort();
      for (let i = 0; i < found.length; i++) if (regionAt[found.ids[i]] === NONE) return found.ids[i];
    }
    return regionAt.indexOf(NONE);
  }
}
