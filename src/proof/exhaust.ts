// Decides a subproblem of a few points by trying every cluster, under the exact rule and whatever its conditions are.
import { amountOf } from "../rule/rule.js";
import {
  admits,
  ballsByPoint,
  infeasible,
  isTooLittle,
  isTooMuch,
  SUM_SLACK,
  type Subproblem,
  UNKNOWN,
  type Verdict,
} from "./subproblem.js";

/** A set of points is the bits of a number. */
export const MOST_POINTS = 30;
/** With so few points the search always ends soon, so it may take many times the steps that it is given. */
const FEW = { points: 12, patience: 100 };

export function exhaust(subproblem: Subproblem, steps: number): Verdict {
  const size = subproblem.required.length;
  if (size > MOST_POINTS) return UNKNOWN;
  const search = new Exhaustion(subproblem, size <= FEW.points ? FEW.patience * steps : steps);
  if (search.place(2 ** size - 1)) return { status: "feasible", ballOf: search.ballOf };
  return search.stepsLeft > 0 ? infeasible(subproblem) : UNKNOWN;
}

/** The first point that is still free joins each cluster that it could, or stays out. */
class Exhaustion {
  readonly ballOf: Int32Array;
  /** Required points first, and of those the ones with the fewest balls. */
  private readonly order: number[];
  private readonly ballsOf: number[][];
  private readonly sets: number[];
  private readonly open: number[] = [];
  private readonly unserved: number[] = [];
  private readonly failed = new Set<string>();

  constructor(
    private readonly subproblem: Subproblem,
    public stepsLeft: number,
  ) {
    const { required, balls } = subproblem;
    this.ballOf = new Int32Array(required.length).fill(-1);
    this.ballsOf = ballsByPoint(subproblem);
    this.sets = balls.map(({ members }) => members.reduce((set, point) => set | (1 << point), 0));
    this.order = [...required.keys()].sort(
      (a, b) => required[b] - required[a] || this.ballsOf[a].length - this.ballsOf[b].length,
    );
  }

  /** Whether the free points can complete an answer. */
  place(free: number): boolean {
    const { subproblem, open, unserved } = this;
    if (this.stepsLeft <= 0 || isTooMuch(subproblem, open.length, unserved)) return false;
    const [first, ...later] = this.order.filter((point) => (free >> point) & 1);
    if (!subproblem.required[first] && this.opensEnough()) return true;
    const state = this.stateOf(free, 1 + later.length);
    if (first === undefined || this.failed.has(state)) return false;
    const rest = free ^ (1 << first);
    const hosts = this.ballsOf[first].filter((ball) => !open.includes(ball));
    if (!isTooMuch(subproblem, open.length + 1, unserved) && this.grow([first], hosts, later, rest)) return true;
    if (subproblem.required[first]) unserved.push(first);
    if (this.place(rest)) return true;
    if (subproblem.required[first]) unserved.pop();
    this.failed.add(state);
    return false;
  }

  private opensEnough(): boolean {
    const { subproblem, open, unserved } = this;
    if (isTooLittle(subproblem, open.length, unserved)) return false;
    return subproblem.balls.every(({ mustOpen }, ball) => !mustOpen || open.includes(ball));
  }

  /** All that the rest of the search depends on. A center that is a point is gone with that point. */
  private stateOf(free: number, freeCount: number): string {
    const { subproblem, open, unserved } = this;
    const tallies = subproblem.conditions.map(({ tally }) => tally?.of(open.length, unserved));
    const taken = open.filter((ball) => subproblem.balls[ball].own < 0).sort((a, b) => a - b);
    const spare = Math.min(subproblem.outliers - unserved.length, freeCount);
    return `${free} ${spare} ${tallies} ${taken}`;
  }

  /** Tries the clusters of `members` and any of `others`, the largest first. Each of `hosts` holds all the members. */
  private grow(members: number[], hosts: number[], others: number[], free: number): boolean {
    const { sets } = this;
    const reach = hosts.reduce((set, ball) => set | sets[ball], 0);
    const pool = others.filter((point) => (reach >> point) & 1);
    this.stepsLeft -= 1 + hosts.length + others.length + members.length;
    if (this.stepsLeft <= 0 || hosts.length === 0 || !this.mayFit(members, pool)) return false;
    for (const [i, point] of pool.entries()) {
      const holders = hosts.filter((ball) => (sets[ball] >> point) & 1);
      if (this.grow([...members, point], holders, pool.slice(i + 1), free ^ (1 << point))) return true;
    }
    return this.seat(members, hosts, free);
  }

  private mayFit(members: number[], pool: number[]): boolean {
    const { rule } = this.subproblem;
    return rule.min.every((min, measure) => {
      const add = (sum: number, point: number) => sum + amountOf(rule, point, measure);
      const total = members.reduce(add, 0);
      return total <= rule.max[measure] * SUM_SLACK && pool.reduce(add, total) * SUM_SLACK >= min;
    });
  }

  /** Gives a cluster each center that could take it, and goes on from there. */
  private seat(members: number[], hosts: number[], free: number): boolean {
    const { subproblem, open, sets } = this;
    for (const [i, ball] of hosts.entries()) {
      const { site, own } = subproblem.balls[ball];
      const isCopy = site < 0 && sets[ball] === sets[hosts[i - 1]];
      if (isCopy || !admits(subproblem, members, subproblem.balls[ball])) continue;
      open.push(ball);
      if (this.place(free)) {
        for (const point of members) this.ballOf[point] = ball;
        return true;
      }
      open.pop();
      if (own >= 0) break;
    }
    return false;
  }
}
