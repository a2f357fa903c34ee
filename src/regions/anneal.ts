// Simulated annealing within a patch. Areas cross borders one at a time, together with those that hang on them.
import type { Random } from "../random.js";
import { Marks } from "../rule/connected.js";
import { LEFT_OUT } from "../solver/problem.js";
import { Centering } from "./centering.js";
import type { Patch } from "./patch.js";
import type { Penalties } from "./penalties.js";
import { NONE, type Plan } from "./plan.js";

export interface Schedule {
  /** The first and the last temperature, in typical changes of the cost. */
  readonly heat: number;
  readonly lastHeat: number;
  /** In each sweep, the price of a fault that stays rises by this factor. */
  readonly rise: number;
  /** How many sweeps along the borders it takes to cool, and how many more may go to meeting the aim. */
  readonly sweeps: number;
  readonly patience: number;
}

const MOST_QUENCHES = 12;
/** A change of this many times the temperature is never taken. */
const HOPELESS = 12;
/** Centers and far areas take a pass over the whole patch, which waits until the borders have had this share of it. */
const BORDER_SHARE = 0.3;
/** How often an area tries to be left out, where some may be. */
const LEAVING_CHANCE = 0.2;

export class Annealer {
  /** What a link between two regions costs. It keeps shapes compact. */
  tension = Number.MIN_VALUE;
  /** A typical change of the cost when an area crosses a border. */
  unit = Infinity;
  private moves = 0;
  private visits = 0;
  private readonly centering: Centering;
  /** The areas that may lie at a border. */
  private readonly active: Int32Array;
  private activeCount = 0;
  private readonly isActive: Marks;
  private isStrict = false;
  /** Set by `change`: the part of it that is penalties, and the area's new distance. */
  private strain = Infinity;
  private reach = Infinity;

  constructor(
    private readonly plan: Plan,
    private readonly patch: Patch,
    private readonly penalties: Penalties,
    private readonly random: Random,
  ) {
    this.centering = new Centering(plan, patch, penalties, random);
    this.active = new Int32Array(plan.level.size);
    this.isActive = new Marks(plan.level.size);
  }

  get work(): number {
    return this.visits + this.centering.work;
  }

  /** Returns whether the patch meets its aim. If so, no single move improves it. */
  settle({ heat, lastHeat, rise, sweeps, patience }: Schedule): boolean {
    const { patch, penalties, plan, random } = this;
    this.activateAll();
    this.unit = this.typicalChange();
    penalties.reset(this.unit);
    this.isStrict = false;
    const cooling = (lastHeat / heat) ** (1 / sweeps);
    let temperature = heat * this.unit;
    let isMet = false;
    for (let sweep = 1, waited = 1, seen = 0; !isMet && sweep <= sweeps + patience; sweep++, waited++) {
      seen += this.sweep(temperature) + patch.regions.length;
      if (sweep <= sweeps) temperature *= cooling;
      const areSizesMet = !penalties.pressRegions(rise);
      if (seen < BORDER_SHARE * patch.areas.length && !(areSizesMet && sweep >= sweeps && waited > 2)) continue;
      isMet = !penalties.urgeAreas(rise ** Math.min(waited, 4)) && areSizesMet && sweep >= sweeps;
      if (plan.cost.hasCenters && !isMet) {
        for (const region of patch.regions)
          this.centering.shake(region, -temperature * Math.log(1 - random.fraction()));
      }
      if (plan.problem.outliers > 0) this.activateAll();
      this.visits += patch.areas.length / 8;
      [waited, seen] = [0, 0];
    }
    if (penalties.fault() > 0) return false;
    this.quench();
    return true;
  }

  /** Takes every move that gains and keeps the aim. */
  private quench(): void {
    this.isStrict = true;
    for (let round = 0, before = -1; round < MOST_QUENCHES && this.moves !== before; round++) {
      before = this.moves;
      if (this.plan.cost.hasCenters && round % 4 === 0) {
        for (const region of this.patch.regions) this.centering.descend(region);
      }
      this.sweep(0);
      this.sweep(0);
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
    const { plan } = this;
    const { cost, regionOf, reach } = plan;
    let [changes, count, shares] = [0, 0, 0];
    for (const area of this.patch.areas) {
      const [from, to] = [regionOf[area], this.neighbourOf(area)];
      if (from === LEFT_OUT) continue;
      const leaving = cost.marginal(area, from, reach[area], -1);
      shares += leaving;
      if (to === NONE) continue;
      changes += Math.abs(cost.marginal(area, to, plan.reachOf(area, plan.centers[to]), 1) - leaving);
      count++;
    }
    this.visits += this.patch.areas.length;
    return changes / count || shares / this.patch.areas.length || 1;
  }

  /** Another region of the patch that the area touches, at random, or NONE. */
  private neighbourOf(area: number): number {
    const { regionOf, level } = this.plan;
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
    const { active, plan, random } = this;
    const mayLeave = plan.problem.outliers > 0 && !this.isStrict;
    const count = this.activeCount;
    for (let i = count - 1; i >= 0; i--) {
      const area = active[i];
      const to = this.neighbourOf(area);
      if (to !== NONE) this.offer(area, to, temperature);
      else {
        active[i] = active[--this.activeCount];
        this.isActive.delete(area);
      }
      const from = plan.regionOf[area];
      if (!mayLeave || from === LEFT_OUT) continue;
      const isStrained = this.penalties.strain(area, from, plan.reach[area]) > 0;
      if (isStrained || (plan.ledger.isOverfull(from) && random.fraction() < LEAVING_CHANCE))
        this.offer(area, LEFT_OUT, 0);
    }
    this.visits += count;
    return count;
  }

  private offer(area: number, to: number, temperature: number): void {
    const { plan } = this;
    if (plan.isPinned(area)) return;
    let change = this.change(area, to);
    if (change >= HOPELESS * temperature || (this.isStrict && this.strain > 0)) return;
    const slack = -temperature * Math.log(1 - this.random.fraction());
    if (!(change < slack)) return;
    const from = plan.regionOf[area];
    const { stranded } = plan.connectivity;
    const count = from === LEFT_OUT ? 0 : plan.connectivity.strandedBy(area, plan.regionOf);
    if (count < 0) return;
    for (let i = 0; i < count; i++) if (plan.isPinned(stranded[i])) return;
    this.move(area, to, this.reach);
    let isStrained = false;
    for (let i = 0; i < count; i++) {
      change += this.change(stranded[i], to);
      isStrained ||= this.strain > 0;
      this.move(stranded[i], to, this.reach);
    }
    this.visits += 1 + 2 * count;
    if (change < slack && !(this.isStrict && isStrained)) {
      this.moves++;
      return;
    }
    for (let i = 0; i < count; i++) this.move(stranded[i], from, plan.reachOf(stranded[i], plan.centers[from]));
    this.move(area, from, plan.reachOf(area, plan.centers[from]));
  }

  /** What a move adds to the cost and the penalties. Being left out has no cost, so leaving is priced by strain alone. */
  private change(area: number, to: number): number {
    const { plan, penalties } = this;
    const { cost, regionOf } = plan;
    const { pressures, misfits } = penalties;
    const from = regionOf[area];
    const before = plan.reach[area];
    const reach = to === LEFT_OUT ? 0 : plan.reachOf(area, plan.centers[to]);
    let strain = penalties.strain(area, to, reach) - penalties.strain(area, from, before);
    const fromStrain = from === LEFT_OUT ? 0 : pressures[from] * (penalties.misfit(from, area, -1) - misfits[from]);
    const toStrain = to === LEFT_OUT ? 0 : pressures[to] * (penalties.misfit(to, area, 1) - misfits[to]);
    strain += fromStrain + toStrain;
    this.reach = reach;
    this.strain = Math.max(fromStrain, toStrain, penalties.strain(area, to, reach));
    if (from === LEFT_OUT || to === LEFT_OUT) return strain;
    const { offsets, targets } = plan.level.graph;
    let cut = 0;
    for (let link = offsets[area]; link < offsets[area + 1]; link++) {
      const region = regionOf[targets[link]];
      cut += +(region === from) - +(region === to);
    }
    return strain + this.tension * cut + cost.marginal(area, to, reach, 1) - cost.marginal(area, from, before, -1);
  }

  private move(area: number, to: number, reach: number): void {
    const { plan, penalties } = this;
    const { offsets, targets } = plan.level.graph;
    const from = plan.regionOf[area];
    plan.move(area, to, reach);
    if (from !== LEFT_OUT) penalties.misfits[from] = penalties.misfit(from, 0, 0);
    if (to !== LEFT_OUT) penalties.misfits[to] = penalties.misfit(to, 0, 0);
    this.activate(area);
    for (let link = offsets[area]; link < offsets[area + 1]; link++) this.activate(targets[link]);
  }
}
