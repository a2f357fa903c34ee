// The price of breaking a limit. It rises wherever a limit stays broken, which pushes the fault on until it finds room.
import { LEFT_OUT, NONE } from "../../model/problem.js";
import { amountOf } from "../../rule/rule.js";
import type { Patch } from "./patch.js";
import type { Regions } from "./regions.js";

/** What a trial must achieve, besides valid regions. */
export interface Aim {
  /** No area is farther from its center. */
  readonly limit: number;
  /** The most points that are left out in all, and the most loss within the patch. */
  readonly outliers: number;
  readonly loss: number;
}

/** Prices start at this many typical changes of the cost. Where a size is met, its price falls by a factor in each sweep. */
const FIRST_PRESSURE = 1;
const FIRST_URGENCY = 3;
const FALL = 0.97;
const CEILING = 1e6;
/** However narrowly a size misses its limit, that counts as this many areas. */
const LEAST_MISFIT = 0.2;
/** An area beyond the limit counts as 1, and up to this much more the farther it is. */
const STEEPNESS = 6;
/** Leaving an area out is a little better than keeping it beyond the limit. */
const LEAVING = 0.9;
const LEAST_STAKE = 0.1;

export class Penalties {
  /** For each region, its price for missing the sizes, and by how many typical areas it does. */
  readonly pressures: Float64Array;
  readonly misfits: Float64Array;
  /** For each area, its price for being too far or left out. */
  private readonly urgencies: Float64Array;
  /** One over the typical amount of each measure. */
  private readonly worths: Float64Array;
  private aim: Aim = { limit: Infinity, outliers: 0, loss: Infinity };
  private limit = Infinity;
  private unit = Infinity;
  private lossWorth = Infinity;

  constructor(
    private readonly map: Regions,
    private readonly patch: Patch,
  ) {
    const { size, rule } = map.level;
    this.pressures = new Float64Array(size);
    this.misfits = new Float64Array(size);
    this.urgencies = new Float64Array(size);
    this.worths = new Float64Array(rule.width);
  }

  /** Sets the aim for a newly gathered patch, and the units in which its faults are measured. */
  takeAim(aim: Aim): void {
    const { rule, losses } = this.map.level;
    const { areas } = this.patch;
    this.aim = aim;
    this.limit = aim.limit;
    for (let m = 0; m < rule.width; m++) {
      let total = 0;
      let holders = 0;
      for (const area of areas) {
        const amount = amountOf(rule, area, m);
        total += amount;
        holders += +(amount > 0);
      }
      this.worths[m] = total > 0 ? holders / total : 1 / (rule.min[m] || 1);
    }
    const loss = areas.reduce((sum, area) => sum + losses[area], 0);
    this.lossWorth = loss > 0 ? areas.length / loss : 0;
  }

  /** Starts all prices afresh. `unit` is a typical change of the cost. */
  reset(unit: number): void {
    this.unit = unit;
    for (const area of this.patch.areas) this.urgencies[area] = FIRST_URGENCY * unit;
    for (const region of this.patch.regions) {
      this.pressures[region] = FIRST_PRESSURE * unit;
      this.review(region);
    }
  }

  /** Must follow each change to a region. */
  review(region: number): void {
    this.misfits[region] = this.misfit(region, NONE, NONE);
  }

  /** By how many typical areas a region would miss its limits if one area left and one joined. Either may be NONE. */
  misfit(region: number, leaving: number, joining: number): number {
    const { ledger, level } = this.map;
    const { width } = level.rule;
    let misfit = 0;
    for (let m = 0; m < width; m++) {
      let total = ledger.totals[region * width + m];
      if (leaving !== NONE) total -= amountOf(level.rule, leaving, m);
      if (joining !== NONE) total += amountOf(level.rule, joining, m);
      const miss = Math.max(ledger.minOf(region, m) - total, total - ledger.maxOf(region, m));
      if (miss > 0) misfit += LEAST_MISFIT + miss * this.worths[m];
    }
    return misfit;
  }

  /** What it costs for an area to be in a region at this distance, or left out. */
  strain(area: number, region: number, reach: number): number {
    if (region !== LEFT_OUT && reach <= this.limit) return 0;
    const stake = LEAST_STAKE + this.map.level.losses[area] * this.lossWorth;
    return this.urgencies[area] * stake * (region === LEFT_OUT ? LEAVING : this.excess(reach));
  }

  /** Adjusts the prices of sizes. Returns whether any is missed. */
  pressRegions(rise: number): boolean {
    const { pressures, misfits, unit } = this;
    let isMissed = false;
    for (const region of this.patch.regions) {
      isMissed ||= misfits[region] > 0;
      const pressure = pressures[region] * (misfits[region] > 0 ? rise : FALL);
      pressures[region] = Math.min(CEILING * unit, Math.max(FIRST_PRESSURE * unit, pressure));
    }
    return isMissed;
  }

  /** Raises the prices of areas that are too far, or left out beyond the aim. Returns whether any is. */
  urgeAreas(rise: number): boolean {
    const { regionOf, reach } = this.map;
    const isOverdrawn = this.overdraft() > 0;
    let isMissed = false;
    for (const area of this.patch.areas) {
      if (regionOf[area] === LEFT_OUT ? !isOverdrawn : reach[area] <= this.limit) continue;
      this.urgencies[area] = Math.min(CEILING * this.unit, this.urgencies[area] * rise);
      isMissed = true;
    }
    return isMissed;
  }

  /** How far the patch is from its aim, in typical areas; 0 just if it meets it. */
  fault(): number {
    const { map } = this;
    let fault = this.overdraft();
    for (const region of this.patch.regions) {
      fault += this.misfit(region, NONE, NONE);
      for (let slot = 0; slot < map.partition.size[region]; slot++) {
        const area = map.partition.memberAt(region, slot);
        if (map.reach[area] > this.limit) fault += this.excess(map.reach[area]);
      }
    }
    return fault;
  }

  private excess(reach: number): number {
    return 1 + STEEPNESS * (1 - this.limit / reach);
  }

  /** How many areas too many the patch leaves out. */
  private overdraft(): number {
    const { map, patch, aim } = this;
    if (map.leftOut === 0) return 0;
    const beyond = map.leftOut > aim.outliers ? patch.leftOut(map.level.counts) : 0;
    const isLossy = aim.loss < Infinity && patch.leftOut(map.level.losses) > aim.loss;
    return Math.max(+isLossy, Math.min(beyond, map.leftOut - aim.outliers));
  }
}
