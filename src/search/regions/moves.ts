// The changes that keep regions connected: an area crosses a border with those that hang on it, or two areas trade places.
import { LEFT_OUT, NONE } from "../../model/problem.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Patch } from "./patch.js";
import type { Penalties } from "./penalties.js";
import type { Regions } from "./regions.js";

/** A trade is looked for among this many of the cheapest crossings each way, and so many of the best are tried. */
const CROSSINGS = 24;
const TRADES_TRIED = 4;

export class Moves {
  /** What a link between two regions costs. It keeps shapes compact. */
  tension = Number.NaN;
  /** No move may break a limit, whatever it gains. */
  isStrict = false;
  work = 0;
  /** Set by `change`: the area's new distance, the part of the change that is about sizes, and whether it breaks a limit. */
  private reach = Infinity;
  private sizeStrain = Infinity;
  private isStrained = false;
  /** The crossings out of a region and into it. Each is a link from the area that crosses. */
  private readonly exits = new Neighbours();
  private readonly entries = new Neighbours();
  private readonly pairs = new Neighbours();
  /** The area at which each link starts. */
  private readonly sources: Int32Array;

  constructor(
    private readonly map: Regions,
    private readonly patch: Patch,
    private readonly penalties: Penalties,
    /** Hears of each area that has moved. */
    private readonly listener: { onMove(area: number): void },
  ) {
    const { offsets, targets } = map.level.graph;
    this.sources = new Int32Array(targets.length);
    for (let area = 0; area < map.level.size; area++) this.sources.fill(area, offsets[area], offsets[area + 1]);
  }

  /** What a move adds to the cost and the penalties. Being left out has no cost, so it is priced by penalties alone. */
  change(area: number, to: number): number {
    const { map, penalties } = this;
    const { cost, regionOf } = map;
    const { pressures, misfits } = penalties;
    const from = regionOf[area];
    const before = map.reach[area];
    const reach = to === LEFT_OUT ? 0 : map.reachOf(area, map.centers[to]);
    const areaStrain = penalties.strain(area, to, reach);
    const fromStrain = from === LEFT_OUT ? 0 : pressures[from] * (penalties.misfit(from, area, NONE) - misfits[from]);
    const toStrain = to === LEFT_OUT ? 0 : pressures[to] * (penalties.misfit(to, NONE, area) - misfits[to]);
    const strain = fromStrain + toStrain + areaStrain - penalties.strain(area, from, before);
    this.reach = reach;
    this.sizeStrain = fromStrain + toStrain;
    this.isStrained = fromStrain > 0 || toStrain > 0 || areaStrain > 0;
    if (from === LEFT_OUT || to === LEFT_OUT) return strain;
    const { offsets, targets } = map.level.graph;
    let cut = 0;
    for (let link = offsets[area]; link < offsets[area + 1]; link++) {
      const region = regionOf[targets[link]];
      cut += +(region === from) - +(region === to);
    }
    return strain + this.tension * cut + cost.priceOfJoining(area, to) - cost.gainOfLeaving(area);
  }

  /** Makes the move that `change` has just priced at `price`, if with the areas that hang on it that is below `slack`. */
  shift(area: number, to: number, price: number, slack: number): boolean {
    const { map } = this;
    if (this.isStrict && this.isStrained) return false;
    const from = map.regionOf[area];
    const { stranded } = map.connectivity;
    const count = from === LEFT_OUT ? 0 : map.connectivity.strandedBy(area, map.regionOf);
    if (count < 0) return false;
    for (let i = 0; i < count; i++) if (map.isPinned(stranded[i])) return false;
    this.move(area, to);
    let total = price;
    let isStrained = false;
    for (let i = 0; i < count; i++) {
      total += this.change(stranded[i], to);
      isStrained ||= this.isStrained;
      this.move(stranded[i], to);
    }
    this.work += 1 + 2 * count;
    if (total < slack && !(this.isStrict && isStrained)) return true;
    for (let i = 0; i < count; i++) this.move(stranded[i], from);
    this.move(area, from);
    return false;
  }

  /**
   * Makes the best trade of a region with a neighbour, if it gains. Sizes then change by the difference of two areas,
   * which meets limits that are too narrow for any one.
   */
  trade(region: number): boolean {
    const { map, penalties, exits, entries, pairs, sources } = this;
    const { targets } = map.level.graph;
    const { pressures, misfits } = penalties;
    this.listCrossings(region);
    pairs.length = 0;
    for (let i = 0; i < exits.length; i++) {
      const leaving = sources[exits.ids[i]];
      const other = map.regionOf[targets[exits.ids[i]]];
      for (let j = 0; j < entries.length; j++) {
        const joining = targets[entries.ids[j]];
        if (map.regionOf[joining] !== other) continue;
        const strain =
          pressures[region] * (penalties.misfit(region, leaving, joining) - misfits[region]) +
          pressures[other] * (penalties.misfit(other, joining, leaving) - misfits[other]);
        const price = strain + exits.distances[i] + entries.distances[j];
        if (price < 0 && !(this.isStrict && strain > 0)) pairs.push(i * CROSSINGS + j, price);
      }
    }
    this.work += (exits.length * entries.length) >> 3;
    if (pairs.length > TRADES_TRIED) pairs.keepNearest(TRADES_TRIED);
    pairs.sort();
    for (let i = 0; i < pairs.length; i++) {
      const [exit, entry] = [exits.ids[Math.floor(pairs.ids[i] / CROSSINGS)], entries.ids[pairs.ids[i] % CROSSINGS]];
      if (this.exchange(sources[exit], targets[entry])) return true;
    }
    return false;
  }

  /** Each with its price apart from sizes. Both kinds are given as links that start in the region. */
  private listCrossings(region: number): void {
    const { map, exits, entries } = this;
    const { offsets, targets } = map.level.graph;
    exits.length = entries.length = 0;
    const { members, start, size } = map.partition;
    for (let i = start[region], end = i + size[region]; i < end; i++) {
      const area = members[i];
      for (let link = offsets[area]; link < offsets[area + 1]; link++) {
        const neighbour = targets[link];
        const other = map.regionOf[neighbour];
        if (other === region || other === LEFT_OUT || !this.patch.has(neighbour)) continue;
        if (this.firstNeighbourIn(area, other) === neighbour) this.list(exits, link, area, other);
        if (this.firstNeighbourIn(neighbour, region) === area) this.list(entries, link, neighbour, region);
      }
    }
    this.work += size[region] >> 2;
    if (exits.length > CROSSINGS) exits.keepNearest(CROSSINGS);
    if (entries.length > CROSSINGS) entries.keepNearest(CROSSINGS);
  }

  private list(crossings: Neighbours, link: number, area: number, to: number): void {
    if (this.map.isPinned(area)) return;
    const price = this.change(area, to) - this.sizeStrain;
    if (!this.isStrict || this.penalties.strain(area, to, this.reach) === 0) crossings.push(link, price);
    this.work++;
  }

  private firstNeighbourIn(area: number, region: number): number {
    const { offsets, targets } = this.map.level.graph;
    for (let link = offsets[area]; link < offsets[area + 1]; link++) {
      if (this.map.regionOf[targets[link]] === region) return targets[link];
    }
    return NONE;
  }

  private exchange(a: number, b: number): boolean {
    const { connectivity, regionOf } = this.map;
    const [from, to] = [regionOf[a], regionOf[b]];
    if (connectivity.strandedBy(a, regionOf) !== 0) return false;
    const first = this.change(a, to);
    this.move(a, to);
    this.work += 4;
    const isConnected = this.firstNeighbourIn(b, from) !== NONE && connectivity.strandedBy(b, regionOf) === 0;
    if (isConnected && first + this.change(b, from) < 0) {
      this.move(b, from);
      return true;
    }
    this.move(a, from);
    return false;
  }

  private move(area: number, to: number): void {
    const { map, penalties } = this;
    const from = map.regionOf[area];
    map.move(area, to);
    if (from !== LEFT_OUT) penalties.review(from);
    if (to !== LEFT_OUT) penalties.review(to);
    this.listener.onMove(area);
  }
}
