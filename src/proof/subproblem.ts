import { Ledger } from "../rule/ledger.js";
import type { Rule } from "../rule/rule.js";
import type { Ball, Condition } from "./conditions/condition.js";
import type { Limits } from "./program.js";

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
  /** All that an answer keeps to. The searches also read `rule`, to give up early. */
  readonly conditions: readonly Condition[];
}

export type Verdict =
  /** `ballOf` gives each point's ball or −1, and has been validated. */
  | { status: "feasible"; ballOf: Int32Array }
  /** Requiring only the points of `core` is infeasible too. */
  | { status: "infeasible"; core: number[] }
  | { status: "unknown" };

export const UNKNOWN = { status: "unknown" } as const;

/** How hard to try: `steps` of each search of our own, and then HiGHS within its limits, unless `nodes` is 0. */
export interface Effort extends Limits {
  readonly steps: number;
}

/** A sum is taken to fall short only if it does so by more than its rounding. */
export const SUM_SLACK = 1 + 1e-12;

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

/** The members of each open ball's cluster. */
export function clustersOf(open: readonly number[], ballOf: Int32Array): Map<number, number[]> {
  const clusters = new Map(open.map((ball): [number, number[]] => [ball, []]));
  for (const [point, ball] of ballOf.entries()) clusters.get(ball)?.push(point);
  return clusters;
}

/** Whether no answer opens at least this many balls and leaves at least these required points unserved. */
export function isTooMuch({ outliers, conditions }: Subproblem, open: number, unserved: readonly number[]): boolean {
  return unserved.length > outliers || conditions.some(({ tally }) => tally && tally.of(open, unserved) > tally.most);
}

export function isTooLittle({ conditions }: Subproblem, open: number, unserved: readonly number[]): boolean {
  return conditions.some(({ tally }) => tally && tally.of(open, unserved) < tally.least);
}

export function admits({ conditions }: Subproblem, members: readonly number[], ball: Ball): boolean {
  if (ball.own >= 0 && !members.includes(ball.own)) return false;
  return conditions.every((condition) => condition.admits?.(members, ball) ?? true);
}

/** The verdict on some open balls and the points that they have claimed: an answer under the exact rule, or unknown. */
export function validate(subproblem: Subproblem, open: readonly number[], claimed: Int32Array): Verdict {
  const { required, balls } = subproblem;
  const ballOf = [handOut(subproblem, open, claimed.slice()), claimed].find((each) => {
    const unserved = [...each.keys()].filter((point) => each[point] < 0 && required[point]);
    if (isTooMuch(subproblem, open.length, unserved) || isTooLittle(subproblem, open.length, unserved)) return false;
    const clusters = clustersOf(open, each);
    return balls.every((ball, i) =>
      clusters.has(i) ? admits(subproblem, clusters.get(i) ?? [], ball) : !ball.mustOpen,
    );
  });
  return ballOf ? { status: "feasible", ballOf } : UNKNOWN;
}

/** Hands unclaimed points to open balls that have room: the required ones, and any that a short cluster can use. */
function handOut({ rule, required, balls }: Subproblem, open: readonly number[], ballOf: Int32Array): Int32Array {
  const ledger = new Ledger(rule, balls.length);
  for (const ball of open) ledger.seat(ball, balls[ball].site);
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
  return ballOf;
}

/** The verdict of a way that cannot tell which of the required points are to blame. */
export function infeasible({ required }: Subproblem): Verdict {
  return { status: "infeasible", core: [...required.keys()].filter((point) => required[point]) };
}
