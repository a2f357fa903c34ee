// One trial: disturb a patch, anneal it, and keep the outcome only if it is better.

import { LEFT_OUT } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { Annealer, type Schedule } from "./anneal.js";
import type { Carver } from "./carve.js";
import { Patch } from "./patch.js";
import { type Aim, Penalties } from "./penalties.js";
import type { Regions } from "./regions.js";

/**
 * - `mend`: come nearer to the aim.
 * - `count`: meet the aim, whatever it costs or leaves out.
 * - `tighten`: the same, but with `maxRadius` serve no less.
 * - `serve`: meet it and leave out less.
 * - `polish`: meet it and leave out less, or as much at a lower cost.
 */
export type Purpose = "mend" | "count" | "tighten" | "serve" | "polish";

export interface Trial {
  /** The area at the middle of the patch. */
  readonly focus: number;
  readonly purpose: Purpose;
  readonly limit: number;
  /** One region more, one fewer, or as many. */
  readonly change: number;
  /** Whether borders are drawn anew, and do not merely shift. */
  readonly isBold: boolean;
  /** From 1 up. A harder trial has a larger patch and anneals for longer. */
  readonly effort: number;
  /** The patch has at least this many regions. */
  readonly regions?: number;
}

const FEWEST_REGIONS = 3;
const USUAL_REGIONS = 6;
/** A patch grows to this many regions at most, in search of room for its change. */
const MOST_REGIONS = 24;
/** The last two care for a valid outcome and not for its cost. Which of them finds one depends on how narrow the limits are. */
const CLIMATES = {
  gentle: { heat: 0.3, lastHeat: 0.03, price: 1, rise: 1.2 },
  bold: { heat: 0.5, lastHeat: 0.03, price: 1, rise: 1.2 },
  keen: { heat: 0.5, lastHeat: 0.4, price: 1, rise: 1.4 },
  steady: { heat: 0.5, lastHeat: 0.4, price: 8, rise: 1.1 },
};
const SWEEPS = 12;
const PATIENCE = 100;
/** What a link between two regions costs, as a share of the cost of an average area. */
const TENSION = 0.05;
const REDRAW_CHANCE = 0.5;
const FAR_CHANCE = 0.3;
/** Setting a trial up takes as long as this many moves, and more for each area. */
const OVERHEAD = 50;
const OVERHEAD_PER_AREA = 6;

export class Trials {
  readonly patch: Patch;
  private readonly penalties: Penalties;
  private readonly annealer: Annealer;
  private overhead = 0;

  constructor(
    private readonly map: Regions,
    private readonly carver: Carver,
    private readonly random: Random,
    /** Whether compact shapes count beside the cost. */
    private readonly isShapely: boolean,
  ) {
    this.patch = new Patch(map, carver, random);
    this.penalties = new Penalties(map, this.patch);
    this.annealer = new Annealer(map, this.patch, this.penalties, random);
  }

  /** In moves that were weighed. */
  get work(): number {
    return this.overhead + this.annealer.work + this.carver.work + this.map.connectivity.work / 12;
  }

  /** Returns whether the outcome was kept. */
  run(trial: Trial): boolean {
    const { patch, penalties, annealer, map } = this;
    const { purpose, isBold } = trial;
    const donor = this.gather(trial);
    this.overhead += OVERHEAD + patch.areas.length;
    if (purpose !== "mend" && !patch.allows(trial.change)) return false;
    this.overhead += OVERHEAD_PER_AREA * patch.areas.length;
    const loss = patch.leftOut(map.level.losses);
    penalties.takeAim(this.aimOf(trial, loss));
    const tension = this.isShapely ? (TENSION * patch.cost(0)) / patch.areas.length : 0;
    annealer.moves.tension = tension;
    const [fault, cost, count] = [penalties.fault(), patch.cost(tension), map.count];
    let isKept = (!isBold || this.disturb(trial, donor)) && map.count === count + trial.change;
    if (isKept) {
      patch.absorb(map.problem.outliers > 0 ? trial.limit : Infinity);
      isKept = annealer.settle(this.scheduleOf(trial), purpose === "mend");
      if (purpose === "mend" && fault > 0) isKept = penalties.fault() <= fault;
      else if (isKept && (purpose === "polish" || purpose === "mend")) {
        const lossAfter = patch.leftOut(map.level.losses);
        isKept = lossAfter === loss ? patch.cost(tension) < cost : lossAfter < loss;
      }
    }
    if (!isKept) patch.restore();
    return isKept;
  }

  private scheduleOf({ purpose, isBold, effort }: Trial): Schedule {
    const isKeen = purpose === "count" || (purpose === "mend" && effort > 1);
    const [usual, urgent] = [
      isBold ? CLIMATES.bold : CLIMATES.gentle,
      this.random.below(2) === 0 ? CLIMATES.keen : CLIMATES.steady,
    ];
    const { heat, lastHeat, price, rise } = isKeen ? urgent : usual;
    // A handful of areas has few states, and is better disturbed again.
    const size = this.patch.areas.length;
    const sweeps = Math.round(Math.min(SWEEPS * effort, 2 + size / 2));
    return { heat, lastHeat, price, rise, sweeps, patience: Math.min(PATIENCE * effort, 2 * size) };
  }

  /** With `maxRadius` no trial may serve less, once the regions are valid. Otherwise outliers are there to be used. */
  private aimOf({ purpose, limit }: Trial, loss: number): Aim {
    const { outliers, maxRadius } = this.map.problem;
    if (purpose === "serve") return { limit, outliers, loss: loss * (1 - 1e-9) };
    const mayLose = purpose === "mend" || purpose === "count" || (purpose === "tighten" && maxRadius === undefined);
    return { limit, outliers, loss: mayLose ? Infinity : loss };
  }

  /** Returns the region that is to close if one opens at the focus, which may lie far away, or LEFT_OUT. */
  private gather({ focus, change, isBold, effort, regions = 0 }: Trial): number {
    const { patch, map, random } = this;
    const least = isBold ? FEWEST_REGIONS + random.below(USUAL_REGIONS * effort) : 2 * USUAL_REGIONS * effort;
    patch.clear();
    const isFar = isBold && change === 0 && map.count >= map.siteRules.count.most && random.fraction() < FAR_CHANCE;
    patch.gather(focus, Math.max(least, regions), MOST_REGIONS * effort + regions, isFar ? 1 : change);
    const other = random.below(map.level.size);
    if (!isFar || patch.has(other)) return LEFT_OUT;
    patch.gather(other, least, least, 0);
    return map.regionOf[other];
  }

  /** Returns whether it could. */
  private disturb({ focus, change }: Trial, donor: number): boolean {
    const { patch, map, random } = this;
    const home = map.regionOf[focus];
    if (donor === LEFT_OUT && home !== LEFT_OUT && random.fraction() < REDRAW_CHANCE) {
      const count = change === 0 ? 2 + random.below(patch.regions.length) : patch.regions.length;
      patch.redraw(patch.regions.slice(0, count), change);
      return patch.keepRequiredSites();
    }
    const { regions, areas } = patch;
    if (change <= 0 && regions.length > 0) {
      patch.close(donor !== LEFT_OUT ? donor : regions[change < 0 ? 0 : random.below(regions.length)]);
    }
    if (change >= 0 && !patch.sprout(focus) && !patch.sprout(areas[random.below(areas.length)])) return false;
    return patch.keepRequiredSites();
  }
}
