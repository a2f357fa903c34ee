// The polish in rounds, for an objective that is a sum. Every round has other seams between its patches.
import { totalCost } from "../../cost/objectives.js";
import type { Pricing } from "../../cost/pair-cost.js";
import { type Budget, priceOfDistance } from "../../model/effort.js";
import { BUDGETS } from "../../model/parameters.js";
import type { Problem } from "../../model/problem.js";
import { leaveOutCostliest } from "../../operators/leave-out.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { MANNERS, polish } from "./polish.js";

/** A small input has few clusterings, so each point gets at most this much work for each other one. */
const MOST_FOR_EACH_PAIR = 200;
/** Each round has to find its neighbours again, so n rounds take n² times this much work for each point. */
const ROUND_WORK = 50;
const MOST_ROUNDS = 16;
/** With less work for each point in a round, the search would not win back what it tolerates. */
const WORK_TO_TOLERATE = 700;
/** The tolerance falls from this to 0, where it stays for the last rounds. */
const FIRST_TOLERANCE = 0.15;
const STRICT_ROUNDS = 2;

/** Works in place, with this share of the method's budget. `centerOf` must come from `allocate`. */
export function* searchInRounds(
  problem: Problem,
  centerOf: Int32Array,
  pricing: Pricing,
  { method, total }: Budget,
  share: number,
): Steps<void> {
  const { space, count } = problem;
  const { each, all } = BUDGETS[method][pricing.hasCentroids ? "centroids" : "sums"];
  const allWork =
    share * Math.min(MOST_FOR_EACH_PAIR * space.size, Math.max(each, all / total / priceOfDistance(space)));
  const rounds = Math.max(1, Math.min(MOST_ROUNDS, Math.floor(Math.sqrt(allWork / ROUND_WORK))));
  const work = allWork / rounds;
  const tolerant = work > WORK_TO_TOLERATE ? Math.max(0, rounds - STRICT_ROUNDS) : 0;
  const manner =
    MANNERS[
      pricing.hasCentroids ? "centroids" : count || problem.rule.capped || work > WORK_TO_TOLERATE ? "bold" : "brisk"
    ];
  const random = new Random(problem.seed);
  let best = { centerOf, cost: Infinity };
  for (let round = 0; round < rounds; round++) {
    leaveOutCostliest(problem, centerOf, pricing);
    if (tolerant > 0) {
      const cost = totalCost(problem, pricing, centerOf);
      if (cost < best.cost) best = { centerOf: centerOf.slice(), cost };
      // Tolerance can end above where it began, so the last round starts from the best there was.
      if (round === rounds - 1) centerOf.set(best.centerOf);
    }
    const tolerance = round < tolerant ? FIRST_TOLERANCE * (1 - round / tolerant) : 0;
    const isWhole = count !== undefined && round % 2 === 0;
    yield* polish(problem, centerOf, { pricing, work, manner, tolerance, isWhole }, random);
  }
}
