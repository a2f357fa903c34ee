// Simulated annealing within a patch.
import { LEFT_OUT, NONE } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { Marks } from "../../rule/connected.js";
import { Centering } from "./centering.js";
import { Moves } from "./moves.js";
import type { Patch } from "./patch.js";
import type { Penalties } from "./penalties.js";
import type { Regions } from "./regions.js";

export interface Schedule {
  /** The first and the last temperature, in typical changes of the cost. */
  readonly heat: number;
  readonly lastHeat: number;
  /** What a fault costs at first, in the same unit. In each sweep that it stays, its price rises by a factor. */
  readonly price: number;
  readonly rise: number;
  /** How many sweeps along the borders it takes to cool, and how many more may go to meeting the aim. */
  readonly sweeps: number;
  readonly patience: number;
}

/** How many trades a region may make in a round of quenching. */
const QUENCH_TRADES = 4;
/** A price of faults beside which the cost no longer matters. */
const LEVEL_PRICE = 1000;
const MOST_QUENCHES = 12;
/** A change of this many times the temperature is never taken. */
const HOPELESS = 12;
/** Centers and far areas take a pass over the whole patch, which waits until the borders have had this share of it. */
const BORDER_SHARE = 0.3;
/** How often an area tries to be left out, where some may be. */
const LEAVING_CHANCE = 0.2;

export class Annealer {
  readonly moves: Moves;
  private changes = 0;
  private visits = 0;
  private readonly centering: Centering;
  /** The areas that may lie at a border. */
  private readonly active: Int32Array;
  private activeCount = 0;
  private readonly isActive: Marks;

  constructor(
    private readonly map: Regions,
    private readonly patch: Patch,
    private readonly penalties: Penalties,
    private readonly random: Random,
  ) {
    this.centering = new Centering(map, patch, penalties, random);
    this.moves = new Moves(map, patch, penalties, this);
    this.active = new Int32Array(map.level.size);
    this.isActive = new Marks(map.level.size);
  }

  get work(): number {
    return this.visits + this.centering.work + this.moves.work;
  }

  /** Returns whether the patch meets its aim. If not, and it `isLenient`, the patch is left as near as can be. */
  settle({ heat, lastHeat, price, rise, sweeps, patience }: Schedule, isLenient: boolean): boolean {
    const { patch, penalties, map } = this;
    this.activateAll();
    const unit = this.typicalChange();
    penalties.reset(price * unit);
    this.moves.isStrict = false;
    const cooling = (lastHeat / heat) ** (1 / sweeps);
    let temperature = heat * unit;
    let isMet = false;
    for (let sweep = 1, waited = 1, seen = 0; !isMet && sweep <= sweeps + patience; sweep++, waited++) {
      seen += this.sweep(temperature) + patch.regions.length;
      if (sweep <= sweeps) temperature *= cooling;
      const areSizesMet = !penalties.pressRegions(rise);
      if (seen < BORDER_SHARE * patch.areas.length && !(areSizesMet && sweep >= sweeps && waited > 2)) continue;
      isMet = !penalties.urgeAreas(rise ** Math.min(waited, 4)) && areSizesMet && sweep >= sweeps;
      if (map.cost.hasSites && !isMet) {
        for (const region of patch.regions) this.centering.shake(region, this.slackAt(temperature));
      }
      if (sweep > sweeps) {
        for (const region of patch.regions) if (penalties.misfits[region] > 0) this.moves.trade(region);
      }
      if (map.problem.outliers > 0) this.activateAll();
      this.visits += patch.areas.length >> 3;
      [waited, seen] = [0, 0];
    }
    if (!isMet && isLenient) this.level();
    if (penalties.fault() > 0) return false;
    this.quench();
    // Sums of fractions depend on their order, and a trade could land a rounding beyond a limit.
    return penalties.fault() === 0;
  }

  /** Uneven prices trade a fault for larger ones. With even ones, what is left of them shrinks as far as it can. */
  private level(): void {
    const { patch, penalties } = this;
    penalties.reset(this.typicalChange() * LEVEL_PRICE);
    for (let round = 0, before = -1; round < MOST_QUENCHES && this.changes !== before; round++) {
      before = this.changes;
      this.sweep(0);
      for (const region of patch.regions) if (penalties.misfits[region] > 0 && this.moves.trade(region)) this.changes++;
    }
  }

  /** Takes every move that gains and keeps the aim. */
  private quench(): void {
    this.moves.isStrict = true;
    for (let round = 0, before = -1; round < MOST_QUENCHES && this.changes !== before; round++) {
      before = this.changes;
      if (this.map.cost.hasSites && round % 4 === 0) {
        for (const region of this.patch.regions) this.centering.descend(region);
      }
      this.sweep(0);
      this.sweep(0);
      if (!this.map.level.rule.capped) continue;
      for (const region of this.patch.regions)
        for (let i = 0; i < QUENCH_TRADES && this.moves.trade(region); i++) this.changes++;
    }
  }

  private activateAll(): void {
    this.isActive.clear();
    this.activeCount = 0;
    for (const area of this.patch.areas) this.activate(area);
  }

  private activate(area: number): void {
    if (this.isActive.has(area) || !this.patch.has(area)) return;
    this.isActive.add(area);
    this.active[this.activeCount++] = area;
  }

  private typicalChange(): number {
    const { map } = this;
    const { cost, regionOf } = map;
    let [changes, count, shares] = [0, 0, 0];
    for (const area of this.patch.areas) {
      const [from, to] = [regionOf[area], this.neighbourOf(area)];
      if (from === LEFT_OUT) continue;
      const leaving = cost.gainOfLeaving(area);
      shares += leaving;
      if (to === NONE) continue;
      changes += Math.abs(cost.priceOfJoining(area, to) - leaving);
      count++;
    }
    this.visits += this.patch.areas.length;
    return changes / count || shares / this.patch.areas.length || 1;
  }

  /** Another region of the patch that the area touches, at random, or NONE. */
  private neighbourOf(area: number): number {
    const { regionOf, level } = this.map;
    const { offsets, targets } = level.graph;
    const start = offsets[area];
    const end = offsets[area + 1];
    for (let left = end - start, link = start + this.random.below(left); left > 0; left--) {
      const region = regionOf[targets[link]];
      if (region !== regionOf[area] && region !== LEFT_OUT && this.patch.has(targets[link])) return region;
      if (++link === end) link = start;
    }
    return NONE;
  }

  /** Offers each area at a border one move. Returns how many it visited. */
  private sweep(temperature: number): number {
    const { active, map, random } = this;
    const mayLeave = map.problem.outliers > 0 && !this.moves.isStrict;
    const count = this.activeCount;
    for (let i = count - 1; i >= 0; i--) {
      const area = active[i];
      const to = this.neighbourOf(area);
      if (to !== NONE) this.offer(area, to, temperature);
      else {
        active[i] = active[--this.activeCount];
        this.isActive.delete(area);
      }
      const from = map.regionOf[area];
      if (!mayLeave || from === LEFT_OUT) continue;
      const isStrained = this.penalties.strain(area, from, map.reach[area]) > 0;
      if (isStrained || (map.ledger.isOverfull(from) && random.fraction() < LEAVING_CHANCE))
        this.offer(area, LEFT_OUT, 0);
    }
    this.visits += count;
    return count;
  }

  private offer(area: number, to: number, temperature: number): void {
    if (this.map.isPinned(area)) return;
    const price = this.moves.change(area, to);
    if (price >= HOPELESS * temperature) return;
    const slack = this.slackAt(temperature);
    if (price < slack && this.moves.shift(area, to, price, slack)) this.changes++;
  }

  /** How much worse a change may be, by Metropolis's rule. */
  private slackAt(temperature: number): number {
    return -temperature * Math.log(1 - this.random.fraction());
  }

  onMove(area: number): void {
    const { offsets, targets } = this.map.level.graph;
    this.activate(area);
    for (let link = offsets[area]; link < offsets[area + 1]; link++) this.activate(targets[link]);
  }
}
