// Finds rows that a choice of sites breaks. A choice may be fractional: `shares[i]` of `sites[i]` is open.
import { sumOf } from "../../arrays.js";
import { Cells } from "../../assign/cells.js";
import { MaxFlow } from "../../assign/max-flow.js";
import { Neighbours } from "../../space/neighbours.js";
import { mayLeaveOut, mustServe } from "./gauges.js";
import type { Line, Program } from "./program.js";

export interface Choice {
  readonly sites: readonly number[];
  readonly shares: readonly number[];
}

/** A row that is broken by less than this is met. A fractional choice is not worth a new row for so little either. */
export const TOLERANCE = 1e-9;
const LEAST_FRACTIONAL_BREACH = 0.02;
const MOST_SETS = 4;

export function breachOf({ values, need }: Line, { sites, shares }: Choice): number {
  let breach = need;
  for (let i = 0; i < sites.length; i++) breach -= shares[i] * (values as Float64Array)[sites[i]];
  return breach;
}

function isWhole({ shares }: Choice): boolean {
  return shares.every((share) => share === 1);
}

/** How much of an open site reaches each point. */
function coverage({ balls, problem: { space } }: Program, { sites, shares }: Choice): Float64Array {
  const covered = new Float64Array(space.size);
  for (const [i, site] of sites.entries()) {
    const members = balls.members(site);
    for (let at = 0; at < members.length; at++) covered[members[at]] += shares[i];
    space.work += 8 + (members.length >> 2);
  }
  space.work += space.size >> 1;
  return covered;
}

/**
 * Adds points that are not reached, worst first and spread out: one for each patch of them. With `isSoft`, also those
 * that may be left out. Returns how many.
 */
export function addUnreached(program: Program, choice: Choice, isSoft: boolean): number {
  const { problem, balls } = program;
  const { space } = problem;
  const covered = coverage(program, choice);
  const enough = isWhole(choice) ? 1 : 1 - LEAST_FRACTIONAL_BREACH;
  const [unreached, found] = [new Neighbours(), new Neighbours()];
  const index = choice.sites.length > 0 ? space.indexSites(Int32Array.from(choice.sites)) : null;
  const nearestOf = new Map<number, number>();
  for (let point = 0; point < space.size; point++) {
    if (covered[point] >= enough || program.hasPoint(point) || (!isSoft && mayLeaveOut(problem, point))) continue;
    found.length = 0;
    index?.nearest(point, Infinity, 1, found);
    nearestOf.set(point, found.length > 0 ? found.ids[0] : -1);
    const remoteness = found.length > 0 ? found.distances[0] / (found.distances[0] + balls.limit || 1) : 1;
    unreached.push(point, covered[point] - remoteness / 4);
  }
  unreached.sort();
  space.work += 16 * unreached.length;
  const isDone = new Set<number | undefined>();
  const most = isSoft && problem.outliers > 0 ? Math.max(program.most, 2 * problem.outliers) : program.most;
  let added = 0;
  for (const point of unreached.ids.subarray(0, unreached.length)) {
    if (added >= most) break;
    if (mayLeaveOut(problem, point) ? false : isDone.has(nearestOf.get(point))) continue;
    if (nearestOf.get(point) !== -1) isDone.add(nearestOf.get(point));
    program.reach(point);
    added++;
  }
  return added;
}

/** Adds the rows of the sets that a flow shows to be starved or crowded, and returns those that are broken. */
export function addSets(program: Program, choice: Choice): Line[] {
  const { problem, facts, balls } = program;
  const { space } = problem;
  const { sites, shares } = choice;
  const least = isWhole(choice) ? TOLERANCE : LEAST_FRACTIONAL_BREACH;
  const mayLose = problem.outliers > 0;
  const lines: (Line | null)[] = [];
  const served = facts.gauges[facts.gauges.length - 1];
  if (mayLose) {
    const covered = coverage(program, choice);
    const points = Array.from(covered.keys()).filter((point) => covered[point] < 1 - TOLERANCE);
    const reached = points.reduce((sum, point) => sum + covered[point] * served.amounts[point], 0);
    if (reached < mustServe(problem, served, points) * (1 - least / 10)) lines.push(program.weigh(served, points));
  }
  const gauges = lines.length > 0 ? [] : facts.gauges.slice(0, -1);
  const cells =
    gauges.length > 0
      ? new Cells(
          space,
          sites.map((site) => balls.members(site)),
        )
      : null;
  for (const gauge of gauges) {
    if (!cells || lines.length > 0) break;
    const flow = new MaxFlow(space, cells, gauge.amounts, shares);
    const limits = sites.map((site) => gauge.limitAt(site));
    flow.fill((ball) => shares[ball] * limits[ball]);
    const scale = limits.reduce((most, limit) => (limit < Infinity ? Math.max(most, limit) : most), 0);
    let sets = flow.starvedSets(least * scale);
    if (gauge.kind === "demand") {
      const lost = sumOf(flow.left);
      const all = sumOf(gauge.amounts);
      const spare = mayLose ? all - mustServe(problem, gauge, Array.from(gauge.amounts.keys())) : 0;
      sets = lost > spare + least * scale ? flow.crowdedSets(mayLose) : [];
    }
    for (const set of sets) if (lines.push(program.weigh(gauge, cells.pointsIn(set))) === MOST_SETS) break;
  }
  return lines.filter((line): line is Line => line !== null && breachOf(line, choice) > TOLERANCE);
}
