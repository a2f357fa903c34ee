import FlatQueue from "flatqueue";
import type { Random } from "../random.js";
import { Marks } from "../rule/connected.js";
import { Ledger } from "../rule/ledger.js";
import { LEFT_OUT } from "../solver/problem.js";
import type { Carver } from "./carve.js";
import { NONE, type Plan } from "./plan.js";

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
    private readonly plan: Plan,
    private readonly carver: Carver,
    private readonly random: Random,
  ) {
    this.marks = new Marks(plan.level.size);
    this.ledger = new Ledger(plan.level.rule, 1);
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
    return this.plan.problem.outliers > 0 || count >= this.ledger.clustersNeeded(0);
  }

  /**
   * Spreads out from an area over `least` more regions, and then up to `most` until `allows(change)`. Left-out areas
   * count as regions in proportion to their number.
   */
  gather(focus: number, least: number, most: number, change: number): void {
    const { plan, areas, queue } = this;
    const { offsets, targets } = plan.level.graph;
    const perArea = Math.max(1, plan.count) / plan.level.size;
    queue.clear();
    queue.push(focus, 0);
    for (let taken = 0; queue.length > 0 && taken < most && (taken < least || !this.allows(change)); ) {
      const ring = queue.peekValue() as number;
      const entry = queue.pop() as number;
      if (this.has(entry)) continue;
      const start = areas.length;
      const region = plan.regionOf[entry];
      if (region === LEFT_OUT) this.include(entry);
      else this.includeRegion(region);
      const step = region === LEFT_OUT ? perArea : 1;
      taken += step;
      let last = LEFT_OUT;
      for (let i = start; i < areas.length; i++) {
        for (let link = offsets[areas[i]]; link < offsets[areas[i] + 1]; link++) {
          const other = targets[link];
          if (this.has(other) || (last !== LEFT_OUT && plan.regionOf[other] === last)) continue;
          last = plan.regionOf[other];
          // Left-out areas come early, since a region can only gain those that are in the patch.
          const delay = last === LEFT_OUT ? Math.sqrt(perArea) / 2 : 0.5 + this.random.fraction();
          queue.push(other, ring + delay);
        }
      }
    }
  }

  /** The sum of a value over the areas that are left out. */
  leftOut(values: Float64Array): number {
    const { regionOf, leftOut } = this.plan;
    return leftOut === 0
      ? 0
      : this.areas.reduce((sum, area) => (regionOf[area] === LEFT_OUT ? sum + values[area] : sum), 0);
  }

  /** The cost of its regions, with `tension` for each link that runs between two of them. */
  cost(tension: number): number {
    const { regionOf, reach, cost, level } = this.plan;
    const { offsets, targets } = level.graph;
    let total = 0;
    let ends = 0;
    for (const area of this.areas) {
      const region = regionOf[area];
      if (region !== LEFT_OUT) total += cost.share(area, region, reach[area]);
      for (let link = offsets[area]; tension > 0 && link < offsets[area + 1]; link++)
        ends += +(regionOf[targets[link]] !== region);
    }
    return total + (tension * ends) / 2;
  }

  /** Puts back the regions that were gathered. */
  restore(): void {
    for (const region of this.regions) this.plan.close(region);
    this.regions = this.saved.map(({ site, members }) => this.plan.open(members, site));
  }

  /** Cuts the areas of some regions into `change` more regions. */
  redraw(regions: number[], change: number): void {
    const areas = regions.flatMap((region) => this.close(region));
    for (const piece of this.carver.carve(areas, regions.length + change)) this.regions.push(this.plan.open(piece));
  }

  /** Starts a region from one area, and those that hang on it. Returns false if it cannot leave its own. */
  sprout(area: number): boolean {
    const { plan } = this;
    const { connectivity } = plan;
    const stranded = plan.regionOf[area] === LEFT_OUT ? 0 : connectivity.strandedBy(area, plan.regionOf);
    const members = [area, ...connectivity.stranded.subarray(0, Math.max(0, stranded))];
    if (stranded < 0 || members.some((member) => plan.isPinned(member))) return false;
    for (const member of members) plan.move(member, LEFT_OUT, 0);
    this.regions.push(plan.open(members));
    return true;
  }

  close(region: number): number[] {
    this.regions.splice(this.regions.indexOf(region), 1);
    return this.plan.close(region);
  }

  /** Lets the regions spread over left-out areas, nearest first, up to a distance from their centers. */
  absorb(limit: number): void {
    const { plan, queue } = this;
    const { offsets, targets } = plan.level.graph;
    const { regionOf, centers, cost } = plan;
    // An entry is a link, from an area that is left out to one that is not.
    const sources = new Map<number, number>();
    const offer = (area: number): void => {
      for (let link = offsets[area]; link < offsets[area + 1]; link++) {
        const region = this.has(targets[link]) ? regionOf[targets[link]] : LEFT_OUT;
        if (region === LEFT_OUT || sources.has(link)) continue;
        const reach = plan.reachOf(area, centers[region]);
        sources.set(link, area);
        if (reach <= limit) queue.push(link, cost.hasCenters ? reach : cost.share(area, region, reach));
      }
    };
    queue.clear();
    for (const area of this.areas) if (regionOf[area] === LEFT_OUT) offer(area);
    while (queue.length > 0) {
      const entry = queue.pop() as number;
      const [area, region] = [sources.get(entry) as number, regionOf[targets[entry]]];
      if (regionOf[area] !== LEFT_OUT) continue;
      plan.move(area, region, plan.reachOf(area, centers[region]));
      for (let link = offsets[area]; link < offsets[area + 1]; link++) {
        if (this.has(targets[link]) && regionOf[targets[link]] === LEFT_OUT) offer(targets[link]);
      }
    }
  }

  /** Gives the sites that must open, of those that were gathered, back to some region. Returns whether it could. */
  keepRequiredSites(): boolean {
    const required = this.saved.map(({ site }) => site).filter((site) => !this.plan.siting.mayClose(site));
    return required.every((site) => seatNearest(this.plan, this.regions, site));
  }

  private includeRegion(region: number): void {
    const members = this.plan.membersOf(region);
    for (const area of members) this.include(area);
    this.regions.push(region);
    this.saved.push({ site: this.plan.centers[region], members });
  }

  private include(area: number): void {
    this.marks.add(area);
    this.areas.push(area);
    this.ledger.add(0, area);
  }
}

/** Opens a site, if it is not open, for the nearest region that may give up its own. Returns whether there is one. */
export function seatNearest(plan: Plan, regions: readonly number[], site: number): boolean {
  if (plan.regionAt[site] !== NONE) return true;
  let nearest = NONE;
  let least = Infinity;
  for (const region of regions) {
    if (!plan.siting.mayClose(plan.centers[region])) continue;
    const members = plan.membersOf(region);
    const distance = members.reduce((sum, area) => sum + plan.reachOf(area, site), 0) / members.length;
    if (nearest === NONE || distance < least) [nearest, least] = [region, distance];
  }
  if (nearest !== NONE) plan.seat(nearest, site);
  return nearest !== NONE;
}
