import type { Effort } from "../../model/effort.js";
import type { Problem } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import type { Tightener } from "./tightener.js";

/** A gap gets more helpings of tightening for as long as each closes this share of it; with outliers, only a wide one. */
const WIDE_GAP = 1.02;
const WORTHWHILE_SHARE = 0.08;
const GAP_FOR_BISECTING = 1.05;

export function* tightenWhileWorthwhile(
  problem: Problem,
  tightener: Tightener,
  effort: Effort,
  floor: number,
): Steps<void> {
  const goal = Math.max(floor, tightener.solution.bound.distance);
  for (let helping = 0; helping <= effort.moreHelpings; helping++) {
    const before = tightener.radius;
    yield* tightener.tighten(effort.tighten, effort.topLevel, floor);
    if (effort.halvings > 0 && problem.outliers > 0 && tightener.radius > GAP_FOR_BISECTING * goal) {
      yield* tightener.tightenServed(2 * effort.tighten, effort.topLevel, floor);
      if (helping === 0) yield* tightener.bisect(effort.halvings, effort.tighten / 2, floor);
    }
    const { radius } = tightener;
    if (radius <= (problem.outliers > 0 ? WIDE_GAP : 1) * goal) return;
    if (before - radius < WORTHWHILE_SHARE * (before - goal)) return;
  }
}
