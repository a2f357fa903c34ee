import type { Space } from "../space/space.js";
import { BUDGETS, type Ration, THRESHOLDS } from "./parameters.js";
import { type Problem, typicalClusterSize } from "./problem.js";

export interface Budget {
  readonly method: "auto" | "fast";
  /** The points of all groups. */
  readonly total: number;
}

/** How much work each stage gets. Work is counted in distances, never by the clock, so results can be repeated. */
export interface Effort extends Budget {
  /** For each point, in each round of polishing before the radius is tightened. */
  readonly polishRounds: readonly number[];
  /** For each point, in the polish after it. */
  readonly finalPolish: number;

  /** For tightening, in all. */
  readonly tighten: number;
  /** How many more times tightening may get that much, while a wide gap keeps closing. */
  readonly moreHelpings: number;
  /** How often a radius that is far from its bound is bisected, where there are outliers to spare. */
  readonly halvings: number;
  readonly topLevel: number;
}

/** A distance in up to this many dimensions costs little more than the bookkeeping around it. */
const CHEAP_DIMS = 12;

/** Less than this would not get once through all clusters, and is not worth the setting up. */
const LEAST_POLISH = 12;
/** From this much on, a second round with other seams gains more than a longer first. */
const POLISH_FOR_TWO_ROUNDS = 100;
/** Larger clusters take longer to settle, and cost more to repair, so they get more work. */
const USUAL_COUNT = 10;
const MOST_BOOST = 2.5;
/** With a maximum, a repair takes longer for the same count of distances. */
const CAPPED_MARKUP = 1.5;
/** Where points may be left out, the bound and the search for whom to serve take their share of the time too. */
const LEFT_OUT_MARKUP = 1.4;
/** More helpings of tightening add up to a few seconds, so the largest inputs get none. */
const MOST_HELPINGS = 12;
/** With points left out, rounds are undone when they fail, and more work gains less. */
const POINTS_FOR_HELPINGS = { servingAll: 6e6, leavingOut: 4e5 };
const HALVINGS = 7;

/**
 * Work grows linearly with the input, from a base that lets small inputs be searched much harder for each point.
 * `total` counts the points of all groups.
 */
export function chooseEffort(method: "auto" | "fast", problem: Problem, total: number): Effort {
  const { space, rule } = problem;
  const price = Math.max(1, space.dims / CHEAP_DIMS);
  const perPoint = ([least, shared, most]: Ration, markup = 1): number =>
    Math.min(most, least + shared / (total * price * markup));
  const rations = BUDGETS[method];
  const count = typicalClusterSize(problem);
  const boost = Math.max(1, Math.sqrt(count / USUAL_COUNT));
  const polish = perPoint(rations.polish) * Math.max(1, Math.min(MOST_BOOST, boost - 1));
  const rounds = polish < LEAST_POLISH ? 0 : polish < POLISH_FOR_TWO_ROUNDS ? 1 : 2;
  const tighten = perPoint(
    rations.tighten,
    (rule.capped ? CAPPED_MARKUP : 1) * (problem.outliers > 0 ? LEFT_OUT_MARKUP : 1),
  );
  const service = problem.outliers > 0 ? "leavingOut" : "servingAll";
  return {
    method,
    total,
    polishRounds: new Array(rounds).fill(polish / rounds),
    finalPolish: rounds > 0 ? perPoint(rations.finalPolish) : 0,

    tighten: 1e5 + space.size * tighten * (count > THRESHOLDS.hugeCluster ? 1 : Math.min(MOST_BOOST, boost)),
    moreHelpings:
      method === "fast" || count > THRESHOLDS.hugeCluster
        ? 0
        : Math.min(MOST_HELPINGS, Math.floor(POINTS_FOR_HELPINGS[service] / total)),
    halvings: method === "fast" || count > THRESHOLDS.hugeCluster ? 0 : HALVINGS,
    topLevel: method === "fast" ? 1 : 3,
  };
}

/** The bookkeeping around a distance costs as much as this many coordinates. */
const OVERHEAD_DIMS = 6;

/** In distances of four coordinates, which is the unit of the budgets for sums. */
export function priceOfDistance({ dims }: Space): number {
  return Math.max(1, (OVERHEAD_DIMS + dims) / (OVERHEAD_DIMS + 4));
}
