// What must hold of any answer to a tiny request, whatever the constraints are.
import { clusterAsync, InfeasibleError, verifyAsync } from "quorate";
import { rounding, survey } from "./brute-force.js";

/** Clusters a tiny case, and returns `{ faults, isFeasible, isSettled, isBest }`. Settled is proved optimal or impossible. */
export async function judge({ input, options }, extra = {}) {
  const { best, lossOf, rivalRadius } = survey(input, options);
  const asked = { ...options, ...extra };
  const result = await clusterAsync(input, asked).catch((error) => error);
  // A clustering that serves nobody may be called impossible.
  const isFeasible = best !== null && best.centers.length > 0;
  if (result instanceof InfeasibleError) {
    const faults = result.proved && isFeasible ? [`It is wrongly called impossible: ${result.message}`] : [];
    return { faults, isFeasible, isSettled: result.proved };
  }
  if (result instanceof Error) return { faults: [result.stack], isFeasible };
  const verdict = await verifyAsync(input, result, asked);
  const { problems, boundChecked, countChecked = true, optimalChecked } = verdict;
  if (problems.length > 0) return { faults: problems, isFeasible };
  if (!best) return { faults: ["verify accepts a clustering that brute force does not."], isFeasible };

  const { objective = "radius", metric } = options;
  const isSquared = objective === "inertia" || objective === "variance";
  const exceeds = (value, limit) => value > limit + (isSquared ? 1e-7 * limit + 1e-18 : rounding(limit, metric));
  const [count, bestCount] = [result.centers.length, best.centers.length];
  const hasGoal = result.countBound !== undefined;
  const isBest =
    !(hasGoal && count !== bestCount) &&
    lossOf(result.labels) <= lossOf(best.labels) * (1 + 1e-9) &&
    !exceeds(result.objectiveValue, best.radius);
  const isCountBeyond = options.clusters === "most" ? result.countBound < bestCount : result.countBound > bestCount;
  const faults = [
    !(boundChecked && countChecked) && "verify leaves a bound unchecked.",
    result.optimal && !optimalChecked && "verify cannot confirm that it is optimal.",
    objective !== "radius" && verdict.objectiveBound === undefined && "verify leaves the objective unchecked.",
    exceeds(result.objectiveBound, rivalRadius(result)) &&
      `The bound ${result.objectiveBound} is above ${rivalRadius(result)}.`,
    isCountBeyond && `The countBound is ${result.countBound}, but ${bestCount} clusters are possible.`,
    result.optimal && !isBest && `It is wrongly called optimal: the best is ${JSON.stringify(best)}.`,
  ];
  return { faults: faults.filter(Boolean), isFeasible, isSettled: result.optimal, isBest };
}
