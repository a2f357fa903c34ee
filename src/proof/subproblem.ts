import { Ledger } from "../rule/ledger.js";
import { amountOf, type Rule } from "../rule/rule.js";
import type { Limits } from "./program.js";

/** A possible cluster: a center, with the points that it may take. */
export interface Ball {
  readonly members: Int32Array;
  /** The member that is the center itself, and so belongs to the cluster; or −1. */
  readonly own: number;
  readonly mustOpen: boolean;
}

/**
 * A question with no distances left in it: can some of the balls open, each with a valid cluster of its members, so
 * that all required points but `outliers` are served? Other points may join a cluster or stay out for free.
 */
export interface Subproblem {
  readonly rule: Rule;
  /** A flag for each point. */
  readonly required: Uint8Array;
  readonly outliers: number;
  readonly balls: readonly Ball[];
}

export type Verdict =
  /** `ballOf` gives each point's ball or −1, and has been validated. */
  | { status: "feasible"; ballOf: Int32Array }
  /** Requiring only the points of `core` is infeasible too. */
  | { status: "infeasible"; core: number[] }
  | { status: "unknown" };

export const UNKNOWN = { status: "unknown" } as const;

/** How hard to try: `steps` of backtracking, and then HiGHS within its limits, unless `nodes` is 0. */
export interface Effort extends Limits {
  readonly steps: number;
}

/** A sum is taken to fall short only if it does so by more than its rounding. */
export const SUM_SLACK = 1 + 1e-12;

/** A point is never split, so it fills one cluster at most, however heavy it is. */
export function usefulAmount(rule: Rule, point: number, measure: number): number {
  return Math.min(amountOf(rule, point, measure), rule.min[measure]);
}

export function usefulTotal(rule: Rule, points: Int32Array, measure: number): number {
  if (!rule.amounts) return points.length;
  return points.reduce((sum, point) => sum + usefulAmount(rule, point, measure), 0);
}

/** No more valid clusters than this can be made of these points. */
export function mostClusters(rule: Rule, points: Int32Array): number {
  let most = points.length;
  rule.min.forEach((min, measure) => {
    if (min > 0) most = Math.min(most, Math.floor((usefulTotal(rule, points, measure) * SUM_SLACK) / min));
  });
  return most;
}

/** The size of a subproblem: its pairs of a ball and a member. */
export function pairsOf({ balls }: Subproblem): number {
  return balls.reduce((sum, { members }) => sum + members.length, 0);
}

/** For each point, the balls that hold it. */
export function ballsByPoint({ required, balls }: Subproblem): number[][] {
  const lists = Array.from(required, (): number[] => []);
  balls.forEach(({ members }, ball) => {
    for (const point of members) lists[point].push(ball);
  });
  return lists;
}

/**
 * Hands the points that no open ball has claimed to one that has room, in place: the required ones, and any that a
 * short cluster can use. Returns whether the result answers the subproblem under the exact rule.
 */
export function complete(subproblem: Subproblem, open: readonly number[], ballOf: Int32Array): boolean {
  const { rule, required, balls, outliers } = subproblem;
  const ledger = new Ledger(rule, balls.length);
  ballOf.forEach((ball, point) => {
    if (ball >= 0) ledger.add(ball, point);
  });
  const offer = (wants: (ball: number, point: number) => boolean) => {
    for (const ball of open) {
      for (const point of balls[ball].members) {
        if (ballOf[point] >= 0 || !wants(ball, point) || !ledger.canTake(ball, point)) continue;
        ballOf[point] = ball;
        ledger.add(ball, point);
      }
    }
  };
  offer((ball, point) => !ledger.isQuorate(ball) && ledger.brings(point, ledger.shortage(ball)));
  offer((_, point) => required[point] === 1);
  const isOpen = new Set(open);
  return (
    ballOf.filter((ball, point) => ball < 0 && required[point]).length <= outliers &&
    balls.every(({ own, mustOpen }, ball) =>
      isOpen.has(ball)
        ? ledger.isQuorate(ball) && !ledger.isOverfull(ball) && (own < 0 || ballOf[own] === ball)
        : !mustOpen,
    )
  );
}
