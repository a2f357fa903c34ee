import FlatQueue from "flatqueue";
import { LEFT_OUT, NONE } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { Marks } from "../../rule/connected.js";
import { Ledger } from "../../rule/ledger.js";
import type { Carver } from "./carve.js";
import type { Regions } from "./regions.js";

/** The few neighbouring regions, and left-out areas among them, that one trial may change and can put back. */
export class Patch {
  areas: number[] = [];
  regions: number[] = [];
  private readonly marks: Marks;
  /** Row 0 holds the totals of all its areas. */
  private readonly ledger: Ledger;
  private saved: { site: number; members: number[] }[] = [];
  private readonly queue = new FlatQueue<number>();

  constructor(
    private readonly map: Regions,
    private readonly carver: Carver,
    private readonly random: Random,
  ) {
    this.marks = new Marks(map.level.size);
    this.ledger = new Ledger(map.level.rule, 1);
  }

  has(area: number): boolean {
    return this.marks.has(area);
  }

  clear(): void {
    this.areas = [];
    this.regions = [];
    this.saved = [];
    this.marks.clear();
    this.ledger.clear(0);
  }

  /** Whether the totals allow this many more regions, or fewer. */
  allows(change: number): boolean {
    const count = this.regions.length + change;
    if (count > this.areas.length || count > this.ledger.quorums(0)) return false;
    return this.map.problem.outliers > 0 || count >= this.ledger.clustersNeeded(0);
  }

  /**
   * Spreads out from an area over `least` more regions, and then up to `most` until `allows(change)`. Left-out areas
   * count as regions in proportion to their number.
   */
  gather(focus: number, least: number, most: number, change: number): void {
    const { map, areas, queue } = this;
    const { offsets, targets } = map.level.graph;
    const perArea = Math.max(1, map.count) / map.level.size;
    queue.clear();
    queue.push(focus, 0);
    for (let taken = 0; queue.length > 0 && taken < most && (taken < least || !this.allows(change)); ) {
      const ring = queue.peekValue() as number;
      const entry = queue.pop() as number;
      if (this.has(entry)) continue;
      const start = areas.length;
      const region = map.regionOf[entry];
      if (region === LEFT_OUT) this.include(entry);
      else this.includeRegion(region);
      const step = region === LEFT_OUT ? perArea : 1;
      taken += step;
      let last = LEFT_OUT;
      for (let i = start; i < areas.length; i++) {
        for (let link = offsets[areas[i]]; link < offsets[areas[i] + 1]; link++) {
          const other = targets[link];
          if (this.has(other) || (last !== LEFT_OUT && map.regionOf[other] === last)) continue;
          last = map.regionOf[other];
          // Left-out areas come early, since a region can only gain those that are in the patch.
          const delay = last === LEFT_OUT ? Math.sqrt(perArea) / 2 : 0.5 + this.random.fraction();
          queue.push(other, ring + delay);
        }
      }
    }
  }

  /** The sum of a value over the areas that are left out. */
  leftOut(values: Float64Array): number {
    const { regionOf, leftOut } = this.map;
    return leftOut === 0
      ? 0
      : this.areas.reduce((sum, area) => (regionOf[area] === LEFT_OUT ? sum + values[area] : sum), 0);
  }

  /** The cost of its regions, with `tension` for each link that runs between two of them. */
  cost(tension: number): number {
    const { regionOf, cost, level } = this.map;
    const { offsets, targets } = level.graph;
    let total = 0;
    let ends = 0;
    for (const area of this.areas) {
      const region = regionOf[area];
      if (region !== LEFT_OUT) total += cost.shareOf(area);
      for (let link = offsets[area]; tension > 0 && link < offsets[area + 1]; link++)
        ends += +(regionOf[targets[link]] !== region);
    }
    return total + (tension * ends) / 2;
  }

  /** Puts back the regions that were gathered. */
  restore(): void {
    for (const region of this.regions) this.map.close(region);
    this.regions = this.saved.map(({ site, members }) => this.map.open(members, site));
  }

  /** Cuts the areas of some regions into `change` more regions. */
  redraw(regions: number[], change: number): void {
    const areas = regions.flatMap((region) => this.close(region));
    for (const piece of this.carver.carve(areas, regions.length + change)) this.regions.push(this.map.open(piece));
  }

  /** Starts a region from one area, and those that hang on it. Returns false if it cannot leave its own. */
  sprout(area: number): boolean {
    const { map } = this;
    const { connectivity } = map;
    const stranded = map.regionOf[area] === LEFT_OUT ? 0 : connectivity.strandedBy(area, map.regionOf);
    const members = [area, ...connectivity.stranded.subarray(0, Math.max(0, stranded))];
    if (stranded < 0 || members.some((member) => map.isPinned(member))) return false;
    for (const member of members) map.move(member, LEFT_OUT);
    this.regions.push(map.open(members));
    return true;
  }

  close(region: number): number[] {
    this.regions.splice(this.regions.indexOf(region), 1);
    return this.map.close(region);
  }

  /** Lets the regions spread over left-out areas, nearest first, up to a distance from their centers. */
  absorb(limit: number): void {
    const { map, queue } = this;
    const { offsets, targets } = map.level.graph;
    const { regionOf, centers, cost } = map;
    // An entry is a link, from an area that is left out to one that is not.
    const sources = new Map<number, number>();
    const offer = (area: number): void => {
      for (let link = offsets[area]; link < offsets[area + 1]; link++) {
        const region = this.has(targets[link]) ? regionOf[targets[link]] : LEFT_OUT;
        if (region === LEFT_OUT || sources.has(link)) continue;
        const reach = map.reachOf(area, centers[region]);
        sources.set(link, area);
        if (reach <= limit) queue.push(link, cost.hasSites ? reach : cost.at(area, region));
      }
    };
    queue.clear();
    for (const area of this.areas) if (regionOf[area] === LEFT_OUT) offer(area);
    while (queue.length > 0) {
      const entry = queue.pop() as number;
      const [area, region] = [sources.get(entry) as number, regionOf[targets[entry]]];
      if (regionOf[area] !== LEFT_OUT) continue;
      map.move(area, region);
      for (let link = offsets[area]; link < offsets[area + 1]; link++) {
        if (this.has(targets[link]) && regionOf[targets[link]] === LEFT_OUT) offer(targets[link]);
      }
    }
  }

  /** Gives the sites that must open, of those that were gathered, back to some region. Returns whether it could. */
  keepRequiredSites(): boolean {
    const required = this.saved.map(({ site }) => site).filter((site) => !this.map.siteRules.mayClose(site));
    return required.every((site) => seatNearest(this.map, this.regions, site));
  }

  private includeRegion(region: number): void {
    const members = this.map.membersOf(region);
    for (const area of members) this.include(area);
    this.regions.push(region);
    this.saved.push({ site: this.map.centers[region], members });
  }

  private include(area: number): void {
    this.marks.add(area);
    this.areas.push(area);
    this.ledger.add(0, area);
  }
}

/** Opens a site, if it is not open, for the nearest region that may give up its own. Returns whether there is one. */
export function seatNearest(map: Regions, regions: readonly number[], site: number): boolean {
  if (map.partition.clusterAt(site) !== NONE) return true;
  let nearest = NONE;
  let least = Infinity;
  for (const region of regions) {
    if (!map.siteRules.mayClose(map.centers[region])) continue;
    const members = map.membersOf(region);
    const distance = members.reduce((sum, area) => sum + map.reachOf(area, site), 0) / members.length;
    if (nearest === NONE || distance < least) [nearest, least] = [region, distance];
  }
  if (nearest !== NONE) map.partition.seat(nearest, site);
  return nearest !== NONE;
}
