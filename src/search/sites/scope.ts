// Which problems the program over sites suits, and how much work it gets.
import type { Budget } from "../../model/effort.js";
import { BUDGETS, THRESHOLDS } from "../../model/parameters.js";
import { mostOf, type Problem, reachOf } from "../../model/problem.js";
import { Balls } from "./balls.js";

/** Setting up one program may cost this share of all work. */
const SETUP_SHARE = 1 / 12;
const ROWS_PER_OUTLIER = 16;
const MOST_ENTRIES = 6e6;
const SAMPLED_SITES = 16;

/** A tiny input has few choices of sites. */
const WORK_FOR_ANY = 1e6;
const WORK_PER_PAIR = 1500;

export function workFor({ space }: Problem, { method, total }: Budget): number {
  const share = space.size / total;
  return Math.min(share * BUDGETS[method].siteSearch, WORK_FOR_ANY + WORK_PER_PAIR * space.size * space.siteCount);
}

export function hasFewClusters(problem: Problem): boolean {
  return !problem.adjacency && !problem.rule.diversity && mostOf(problem) <= THRESHOLDS.fewClusters;
}

export function isTerritorial(problem: Problem): boolean {
  return hasFewClusters(problem) && problem.space.size >= THRESHOLDS.leastTerritory * mostOf(problem);
}

/** Whether what sets the radius is the choice of all sites together, and not one neighbourhood. */
export function isGlobal(problem: Problem): boolean {
  const { rule, count } = problem;
  const most = mostOf(problem);
  // Many clusters of capped weight are a packing problem first, which flows cannot see and repairs can.
  return most <= THRESHOLDS.fewClusters || (most === count?.most && !(rule.amounts && rule.capped));
}

/** Whether programs at about this limit are worth posing, with so much work in all. */
export function suitsProgram(problem: Problem, limit: number, work: number): boolean {
  return isGlobal(problem) && affordsProgram(problem, limit, work);
}

/** The same for settling the number of clusters, where the problem has the largest number in question. */
export function suitsCounting(problem: Problem, work: number): boolean {
  const { space, rule, maxRadius } = problem;
  // Where every site reaches every point, the program knows no more than the totals, and packs many clusters slowly.
  const isPackingAlone = maxRadius === undefined && space.isMetric && !rule.bySite && !hasFewClusters(problem);
  return !isPackingAlone && suitsProgram(problem, reachOf(problem), work);
}

/** Whether they can be posed at all. */
export function affordsProgram(problem: Problem, limit: number, work: number): boolean {
  const { space, rule, adjacency } = problem;
  if (adjacency || rule.diversity || Math.max(space.size, space.siteCount) > THRESHOLDS.mostPoints) return false;
  if (mostOf(problem) > THRESHOLDS.mostCounted) return false;
  const [balls, none, before] = [new Balls(space, limit), new Float64Array(space.size + 1), space.work];
  const stride = Math.ceil(space.siteCount / SAMPLED_SITES);
  const sampled = Array.from({ length: Math.ceil(space.siteCount / stride) }, (_, i) => i * stride);
  const hasLimits = rule.amounts !== null || rule.capped || rule.min[0] > 1;
  for (const site of hasLimits ? sampled : []) balls.total(site, none);
  if ((space.work - before) * stride > SETUP_SHARE * work) return false;
  if (problem.outliers === 0) return true;
  // The points that may be left out all become rows, and so do many near them.
  const pairs = stride * sampled.reduce((sum, site) => sum + balls.members(site).length, 0);
  return pairs * Math.min(1, (ROWS_PER_OUTLIER * problem.outliers) / space.size) <= MOST_ENTRIES;
}
