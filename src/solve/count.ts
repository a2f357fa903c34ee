// "fewest" and "most": the search for the number of clusters.
import { boundOf, packGreedily } from "../bounds/spread.js";
import { coverGreedily } from "../construct/greedy-cover.js";
import { chooseEffort } from "../model/effort.js";
import {
  type Bound,
  isComplete,
  mostOf,
  NO_BOUND,
  type Problem,
  radiusOf,
  reachOf,
  type Solution,
  sitesOf,
} from "../model/problem.js";
import { type Bracket, searchTargets } from "../model/target-search.js";
import { sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Random } from "../random.js";
import { exactly } from "../rule/count.js";
import { fewestClusters } from "../rule/totals.js";
import { polishToCount } from "../search/descent/polish.js";
import { seed } from "../search/seed.js";
import { bestCount, findAnySites } from "../search/sites/aims.js";
import { suitsCounting, workFor } from "../search/sites/scope.js";
import { SiteSearch } from "../search/sites/site-search.js";
import { Tightener } from "../search/tighten/tightener.js";
import type { Incumbent } from "./incumbent.js";

/** A greedy cover has about a third too many clusters. */
const FIRST_FEWER = 0.8;
const LATER_FEWER = 0.93;
const FEWER_TRIED = 3;
const PACKING_SHARE = 0.4;
const PACKING_PATIENCE = 200;

/** A clustering with the best number of clusters that it finds, and a bound on that number. It may be incomplete. */
export function* settleCount(incumbent: Incumbent): Steps<Solution> {
  const { problem, settings } = incumbent;
  const { space, rule, outliers, openSites, maxRadius, count } = problem;
  const goal = count?.goal === "most" ? "most" : "fewest";
  const sign = goal === "fewest" ? 1 : -1;
  let clusters =
    goal === "most" ? mostOf(problem) : Math.max(fewestClusters(rule, space.size, outliers), openSites.length);
  let proof: Bound | undefined;
  const start = yield* maxRadius === undefined ? gallop(incumbent, clusters, sign) : withinReach(incumbent, clusters);
  if (!isComplete(problem, start)) return start;
  if (goal === "fewest" && maxRadius !== undefined && outliers === 0) {
    const packing = yield* packGreedily(problem, maxRadius);
    if (packing.clusters >= clusters) [clusters, proof] = [packing.clusters + 1, boundOf(problem, maxRadius, packing)];
  }
  const work = workFor(problem, settings);
  if (rule.amounts) yield* packCloser(problem, start.centerOf, clusters, PACKING_SHARE * work);
  const search = new SiteSearch(bestCount(problem, goal), start.centerOf, sign * clusters);
  const posed = { ...problem, count: exactly(Math.max(clusters, sign * search.value)) };
  if (!search.isClosed && suitsCounting(posed, work)) yield* search.climb(work);
  else if (goal === "fewest" && maxRadius !== undefined && settings.method === "auto")
    yield* tryFewer(incumbent, search);
  if (search.proof !== NO_BOUND) proof = search.proof;
  return { centerOf: search.centerOf, bound: NO_BOUND, countBound: { clusters: Math.abs(search.bound), proof } };
}

/** Seeds with numbers of clusters at growing steps from their bound, and then with those in between. */
function* gallop(incumbent: Incumbent, bound: number, sign: number): Steps<Solution> {
  const { problem } = incumbent;
  const end = sign > 0 ? mostOf(problem) : Math.max(1, problem.openSites.length);
  const guess = ({ missed, met, tries, isAnyMet }: Bracket) =>
    isAnyMet ? undefined : Math.min(missed + 2 ** tries, met - 1);
  let best: Solution | undefined;
  yield* searchTargets({ missed: -1, met: sign * (end - bound) + 1, precision: "whole", guess }, function* (step) {
    const posed = { ...problem, count: exactly(bound + sign * step) };
    const seeded = { centerOf: yield* seed(posed), bound: NO_BOUND };
    if (!isComplete(posed, seeded)) return undefined;
    best = seeded;
    return step;
  });
  return best ?? (yield* anyClustering(incumbent));
}

/** A clustering within `maxRadius`, with as many clusters dissolved, or created, as the polish can manage. */
function* withinReach(incumbent: Incumbent, bound: number): Steps<Solution> {
  const { problem } = incumbent;
  const isFewest = problem.count?.goal === "fewest";
  const cover = isFewest ? { centerOf: yield* coverGreedily(problem, reachOf(problem)), bound: NO_BOUND } : undefined;
  const first = cover && isComplete(problem, cover) ? cover : yield* anyClustering(incumbent);
  if (!isComplete(problem, first)) return first;
  const centerOf = sharedCopy(first.centerOf);
  yield* polishToCount({ ...problem, count: exactly(bound) }, centerOf, reachOf(problem), new Random(problem.seed + 9));
  return { centerOf, bound: NO_BOUND };
}

function* anyClustering({ problem, settings, solve }: Incumbent): Steps<Solution> {
  const { least = 0, most = Infinity } = problem.count ?? {};
  const posed = { ...problem, count: most === Infinity ? undefined : { least, most } };
  const found = yield* solve(posed, { localEffort: chooseEffort("fast", posed, settings.total), floor: 0 });
  const isSettled = isComplete(posed, found) || found.bound.distance > reachOf(posed);
  return isSettled ? found : yield* findAnySites(posed, found, settings);
}

/** With weights the number of clusters is a matter of packing. Tries the bound first. Works in place. */
function* packCloser(problem: Problem, centerOf: Int32Array, bound: number, work: number): Steps<void> {
  // Then what is served ranks first, and packing would give it up.
  if (problem.maxRadius !== undefined && problem.outliers > 0) return;
  const gap = sitesOf(problem.space, centerOf).length - bound;
  const packing = { limit: reachOf(problem), work: work / Math.log2(2 * Math.abs(gap)), patience: PACKING_PATIENCE };
  const guess = ({ tries }: Bracket) => (tries === 0 ? 0 : undefined);
  yield* searchTargets({ missed: -1, met: Math.abs(gap), precision: "whole", guess }, function* (step) {
    const posed = { ...problem, count: exactly(bound + Math.sign(gap) * step) };
    return (yield* new Tightener(posed, { centerOf, bound: NO_BOUND }).pack(packing)) ? step : undefined;
  });
}

/** Solves for the radius with a few smaller numbers of clusters, each guessed from the radius of the last. */
function* tryFewer({ problem, solve }: Incumbent, search: SiteSearch): Steps<void> {
  const maxRadius = reachOf(problem);
  let next = FIRST_FEWER * search.value;
  const guess = ({ missed, met }: Bracket) => Math.max(missed + 1, Math.min(met - 1, Math.ceil(next)));
  const range = {
    missed: search.bound - 1,
    met: search.value,
    precision: "whole",
    mostTries: FEWER_TRIED,
    guess,
  } as const;
  yield* searchTargets(range, function* (clusters) {
    const posed = { ...problem, maxRadius: undefined, spareWeight: undefined, count: exactly(clusters) };
    const { centerOf } = yield* solve(posed, { floor: maxRadius });
    search.offer(centerOf);
    // In the plane, the clusters that it takes rise with the square of the radius.
    const shortfall = (radiusOf(problem.space, centerOf) / maxRadius) ** 2;
    next = clusters * (search.value === clusters ? LATER_FEWER : Math.max(1.02, shortfall));
    return search.value === clusters ? clusters : undefined;
  });
}
