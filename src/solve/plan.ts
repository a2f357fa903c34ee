// Which requests get which stages. docs/solver.md shows the same as a table.
import { chooseEffort, type Effort } from "../model/effort.js";
import { hasQuorum, type Problem } from "../model/problem.js";
import { isPlanar } from "../proof/disks.js";
import { isTerritorial, suitsProgram, workFor } from "../search/sites/scope.js";
import type { Objective } from "../types.js";
import type { Incumbent, Settings, Stage } from "./incumbent.js";
import { type EffortOf, firstPolish, guaranteeStage, lastPolish, serve, tighten } from "./stages/local.js";
import { freeCentersStage, proveRadiusStage, proveRanks } from "./stages/proofs.js";
import { moreRegions, regionsStage, relaxation } from "./stages/regions.js";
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
import { anySites, countStage, leaveAllOut, publishedStage, repair, seedStage, witness } from "./stages/start.js";
import { descend, lineStage, lloyd, radiusBound } from "./stages/sums.js";

/** The stages for a problem, in order. Each may still find that the ones before it have left it nothing to do. */
export function plan(problem: Problem, settings: Settings): Stage[] {
  const { objective, published, localEffort, hasFreeCenters, session } = settings;
  if (localEffort) return [seedStage, ...localSearch(problem, () => localEffort)];
  const isProved = session !== undefined && objective === "radius";
  return [
    ...(!hasQuorum(problem) ? [leaveAllOut] : published ? [publishedStage] : search(problem, settings)),
    ...(isProved ? [proveRanks] : []),
    ...(hasFreeCenters ? [freeCentersStage] : []),
    ...(isProved && (!hasFreeCenters || isPlanar(problem.space)) ? [proveRadiusStage] : []),
  ];
}

function search(problem: Problem, { objective, method }: Settings): Stage[] {
  if (problem.adjacency) {
    return objective === "radius" && method === "auto" ? [regionsStage, moreRegions, relaxation] : [regionsStage];
  }
  const stages = objective === "radius" ? [seedStage, ...forRadius(problem), spreadBound] : forSum(problem, objective);
  return [...(problem.count?.goal ? [countStage] : []), ...only(({ isFinal }) => !isFinal, stages)];
}

/** The local search, and then, where clusters are few or counted and a gap is left, a search over all sites. */
function forRadius(problem: Problem): Stage[] {
  return [
    ...localSearch(problem, firstEffort),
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

/** Any valid clustering will do for a start, unless it takes a search for the radius to choose whom to serve. */
function forSum(problem: Problem, objective: Objective): Stage[] {
  const start = [
    ...only(choosesWhomToServe, forRadius(problem)),
    ...only(({ isComplete }) => !isComplete, [witness, repair, anySites]),
  ];
  const sum = [seedStage, ...start, lloyd, descend, radiusBound];
  return objective === "variance" ? [lineStage, ...only(({ isFinal }) => !isFinal, sum)] : sum;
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
