// Which requests get which stages. docs/solver.md shows the same as a table.
import { chooseEffort, type Effort } from "../model/effort.js";
import { hasQuorum, type Problem } from "../model/problem.js";
import { isPlanar } from "../proof/disks.js";
import { isTerritorial, suitsProgram, workFor } from "../search/sites/scope.js";
import type { Incumbent, Settings, Stage } from "./incumbent.js";
import { type EffortOf, firstPolish, guaranteeStage, lastPolish, serve, tighten } from "./stages/local.js";
import { moreTime } from "./stages/more-time.js";
import { branchStage, cellsStage, neighboursStage, pricesStage } from "./stages/prices.js";
import { freeCentersStage, proveRadiusStage, proveRanks } from "./stages/proofs.js";
import { connectStage, moreRegions, regionsByRadius, regionsStage, relaxation } from "./stages/regions.js";
import {
  greedyCover,
  modes,
  multilevel,
  redrawStage,
  sampleBound,
  serveBySites,
  siteSearch,
  spreadBound,
} from "./stages/sites.js";
import {
  anySites,
  countStage,
  leaveAllOut,
  publishedStage,
  quotaWitness,
  repair,
  seedStage,
  witness,
} from "./stages/start.js";
import { descend, interchangeStage, lineStage, lloyd, radiusBound, viaRadius } from "./stages/sums.js";

/** The stages for a problem, in order. Each may still find that the ones before it have left it nothing to do. */
export function plan(problem: Problem, settings: Settings): Stage[] {
  const { objective, published, localEffort } = settings;
  if (localEffort) return [seedStage, ...localSearch(problem, () => localEffort)];
  const start = !hasQuorum(problem) ? [leaveAllOut] : published ? [publishedStage] : undefined;
  return objective === "radius" ? planForRadius(problem, settings, start) : planForSum(problem, settings, start);
}

function planForRadius(problem: Problem, { method, hasFreeCenters, session }: Settings, start?: Stage[]): Stage[] {
  const search = problem.adjacency
    ? [regionsStage, ...(method === "auto" ? [moreRegions, relaxation] : [])]
    : afterCount(problem, [seedStage, ...forRadius(problem), spreadBound]);
  return [
    ...(start ?? search),
    ...(session ? [proveRanks] : []),
    ...(hasFreeCenters ? [freeCentersStage] : []),
    ...(session && (!hasFreeCenters || isPlanar(problem.space)) ? [proveRadiusStage] : []),
  ];
}

/** First any valid clustering with the right count and service, by all the means that the radius has. Then the sum. */
function planForSum(problem: Problem, { objective, session, isUnbounded }: Settings, start?: Stage[]): Stage[] {
  const valid = problem.adjacency
    ? [regionsStage, regionsByRadius]
    : afterCount(problem, [...(objective === "variance" ? [lineStage] : []), ...anyClustering(problem)]);
  const search = problem.adjacency ? [connectStage] : [interchangeStage, lloyd, descend];
  const bounded = isUnbounded ? [] : [pricesStage, branchStage, cellsStage, neighboursStage, viaRadius];
  return [
    ...(start ?? valid),
    // The prover knows nothing of diversity.
    ...(session && !problem.rule.diversity ? [proveRanks] : []),
    ...only(({ isFinal, isComplete }) => isComplete && !isFinal, [...search, ...bounded, radiusBound]),
    ...(session?.isPatient ? [moreTime] : []),
  ];
}

function afterCount(problem: Problem, stages: Stage[]): Stage[] {
  return [...(problem.count?.goal ? [countStage] : []), ...only(({ isFinal }) => !isFinal, stages)];
}

/** The local search, and then, where clusters are few or counted and a gap is left, a search over all sites. */
function forRadius(problem: Problem): Stage[] {
  return [
    ...localSearch(problem, firstEffort),
    quotaWitness,
    ...only(isLargeMap, [multilevel]),
    ...only(({ source }) => source === "coarse cells", [sampleBound]),
    ...only(needsThoroughSearch, [...localSearch(problem, ({ effort }) => effort), modes]),
    ...only(({ source }) => source !== "coarse cells", [anySites, serveBySites, siteSearch, greedyCover, redrawStage]),
  ];
}

function localSearch(problem: Problem, effortOf: EffortOf): Stage[] {
  const start = problem.maxRadius === undefined ? [witness, repair, firstPolish(effortOf)] : [serve(effortOf), repair];
  return [...start, tighten(effortOf), guaranteeStage(effortOf), lastPolish(effortOf)];
}

/** The seed will do, unless it falls short or it takes a search for the radius to choose whom to serve. */
function anyClustering(problem: Problem): Stage[] {
  return [
    seedStage,
    ...only(choosesWhomToServe, forRadius(problem)),
    ...only(({ isComplete }) => !isComplete, [witness, repair, anySites]),
  ];
}

function only(when: NonNullable<Stage["when"]>, stages: readonly Stage[]): Stage[] {
  return stages.map((stage) => ({
    ...stage,
    when: (incumbent) => when(incumbent) && (stage.when?.(incumbent) ?? true),
  }));
}

/** Repairs move large clusters slowly, so for territories they only make a start. */
function firstEffort({ problem, settings, effort }: Incumbent): Effort {
  return isTerritorial(problem) ? chooseEffort("fast", problem, settings.total) : effort;
}

/** Territories of too many points for a search over all sites. It is decided once, on the first clustering. */
function isLargeMap(incumbent: Incumbent): boolean {
  const { problem, settings } = incumbent;
  if (settings.method !== "auto" || !isTerritorial(problem)) return false;
  incumbent.isLargeMap ??= !suitsProgram(problem, incumbent.radius, workFor(problem, settings));
  return incumbent.isLargeMap;
}

function needsThoroughSearch(incumbent: Incumbent): boolean {
  return isLargeMap(incumbent) && incumbent.source !== "coarse cells";
}

/** Lloyd's rounds choose outliers by themselves. Among many small clusters, a search for the radius finds likely ones. */
function choosesWhomToServe({ problem }: Incumbent): boolean {
  return problem.maxRadius !== undefined || (problem.outliers > 0 && !isTerritorial(problem));
}
