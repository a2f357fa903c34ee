import { sumOf } from "../../arrays.js";
import type { Steps } from "../../parallel/steps.js";
import type { Random } from "../../random.js";
import type { Centers } from "./centers.js";
import type { Arrangement, Lloyd } from "./lloyd.js";

/** A run ends after this many fruitless moves, and this many more for each center. */
const PATIENCE = { base: 8, each: 4 };
/** The search ends after this many runs that found nothing better. */
const FRUITLESS_RUNS = 4;
const LEAST_GAIN = 1e-6;

/**
 * Looks for the best places for the centers. A run moves one center at a time to a costly point, and keeps the move if
 * Lloyd's rounds then end lower. The first run starts where the centers are, and the others at random.
 */
export class Exploration {
  /** What each point costs where it is best off, and how much each center would be missed. */
  private readonly costs: Float64Array;
  private readonly uses: Float64Array;

  constructor(
    private readonly lloyd: Lloyd,
    private readonly centers: Centers,
    private readonly random: Random,
    private readonly stopAt: number,
  ) {
    this.costs = new Float64Array(lloyd.demand.points.length);
    this.uses = new Float64Array(centers.sites.length);
  }

  *run(): Steps<Arrangement | null> {
    const { lloyd, stopAt } = this;
    let best = yield* this.improve(yield* lloyd.converge(null, stopAt));
    for (let fruitless = 0; fruitless < FRUITLESS_RUNS && lloyd.work < stopAt && best?.cost !== 0; fruitless++) {
      this.scatter();
      const found = yield* this.improve(yield* lloyd.converge(null, stopAt));
      if (!found || (best && found.cost >= best.cost * (1 - LEAST_GAIN))) continue;
      best = found;
      fruitless = -1;
    }
    return best;
  }

  private *improve(start: Arrangement | null): Steps<Arrangement | null> {
    const { lloyd, centers, stopAt } = this;
    if (!start) return null;
    const patience = PATIENCE.base + PATIENCE.each * centers.sites.length;
    let best = start;
    for (let fruitless = 0; fruitless < patience && lloyd.work < stopAt && best.cost > 0; fruitless++) {
      yield { stage: "centers", fraction: lloyd.work / stopAt };
      centers.restore(best.places);
      if (fruitless === 0) this.appraise(best);
      if (!centers.moveTo(this.drawIdleCenter(), this.drawCostlyPoint(), this.random)) continue;
      const found = yield* lloyd.converge(best.prices, stopAt, best.cost);
      if (!found || found.cost >= best.cost * (1 - LEAST_GAIN)) continue;
      best = found;
      fruitless = -1;
    }
    return best;
  }

  private appraise({ prices }: Arrangement): void {
    const { lloyd, costs, uses } = this;
    const { table, demand } = lloyd;
    const count = uses.length;
    lloyd.measure();
    uses.fill(0);
    for (let i = 0; i < costs.length; i++) {
      // The sink after the centers, if there is one, leaves a point out.
      let first = prices.length > count + 1 ? prices[count] : Infinity;
      let second = Infinity;
      let home = -1;
      for (let center = 0; center < count; center++) {
        const total = table[i * count + center] + prices[center];
        second = Math.min(second, Math.max(first, total));
        if (total >= first) continue;
        first = total;
        home = center;
      }
      costs[i] = home < 0 ? 0 : demand.amounts[i] * table[i * count + home];
      if (home >= 0) uses[home] += demand.amounts[i] * (second - first);
    }
    lloyd.flow.charge(table.length);
  }

  /** Puts each center at a point that those before it serve badly, as k-means++ does. */
  private scatter(): void {
    const { lloyd, centers, costs } = this;
    const { points, weights } = lloyd.demand;
    const column = new Float64Array(points.length);
    costs.set(weights);
    for (let center = 0; center < centers.sites.length; center++) {
      centers.moveTo(center, this.drawCostlyPoint(), this.random);
      centers.measure(center, points, column);
      for (let i = 0; i < points.length; i++)
        costs[i] = Math.min(center > 0 ? costs[i] : Infinity, weights[i] * column[i]);
    }
  }

  private drawIdleCenter(): number {
    const { uses, random } = this;
    let idlest = random.below(uses.length);
    for (let draws = random.below(1 + (uses.length >> 2)); draws > 0; draws--) {
      const center = random.below(uses.length);
      if (uses[center] < uses[idlest]) idlest = center;
    }
    return idlest;
  }

  /** Each as often as its cost deserves. One that nothing serves comes first. */
  private drawCostlyPoint(): number {
    const { costs, random } = this;
    const { points } = this.lloyd.demand;
    let due = random.fraction() * Math.min(sumOf(costs), Number.MAX_VALUE);
    const first = random.below(costs.length);
    for (let step = 0; step < costs.length; step++) {
      due -= costs[(first + step) % costs.length];
      if (due < 0) return points[(first + step) % costs.length];
    }
    return points[first];
  }
}
