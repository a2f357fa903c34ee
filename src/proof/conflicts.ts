import { amountOf, type Rule } from "../rule/rule.js";
import { ballsByPoint, SUM_SLACK, type Subproblem } from "./subproblem.js";

/** A point is never split, so it fills one cluster at most, however heavy it is. */
function usefulAmount(rule: Rule, point: number, measure: number): number {
  return Math.min(amountOf(rule, point, measure), rule.min[measure]);
}

/** Two balls *conflict* if together they hold too little for two clusters. At most one of them opens. */
export class Conflicts {
  readonly ballsOf: number[][];
  work = 0;
  private readonly known: (Int32Array | undefined)[];
  private readonly totals: number[][];
  private readonly shared: Float64Array;

  constructor(private readonly subproblem: Subproblem) {
    const { balls, rule } = subproblem;
    this.ballsOf = ballsByPoint(subproblem);
    this.known = balls.map(() => undefined);
    this.totals = Array.from(rule.min, (_, measure) =>
      balls.map(({ members }) => members.reduce((sum, point) => sum + usefulAmount(rule, point, measure), 0)),
    );
    this.shared = new Float64Array(balls.length);
  }

  /** The balls that conflict with this one, the most overlapping first. */
  of(ball: number): Int32Array {
    this.known[ball] ??= this.find(ball);
    return this.known[ball];
  }

  /** Sets of balls that conflict pairwise: a maximal one around each ball, without repeats. */
  cliques(): number[][] {
    const found = new Map<string, number[]>();
    const links = new Int32Array(this.known.length);
    for (let ball = 0; ball < links.length; ball++) {
      const clique = [ball];
      for (const other of this.of(ball)) links[other] = 1;
      for (const other of this.of(ball)) {
        if (links[other] < clique.length) continue;
        clique.push(other);
        for (const third of this.of(other)) links[third]++;
      }
      if (clique.length > 1) found.set(clique.sort((a, b) => a - b).join(), clique);
    }
    return [...found.values()];
  }

  private find(ball: number): Int32Array {
    const { shared, ballsOf } = this;
    const { rule, balls } = this.subproblem;
    const rivals = new Set<number>();
    this.totals.forEach((totals, measure) => {
      const touched: number[] = [];
      for (const point of balls[ball].members) {
        const amount = usefulAmount(rule, point, measure);
        if (amount === 0) continue;
        for (const other of ballsOf[point]) {
          if (shared[other] === 0) touched.push(other);
          shared[other] += amount;
        }
        this.work += ballsOf[point].length;
      }
      const union = (other: number) => totals[ball] + totals[other] - shared[other];
      const short = touched.filter((other) => other !== ball && union(other) * SUM_SLACK < 2 * rule.min[measure]);
      for (const other of short.sort((a, b) => shared[b] - shared[a])) rivals.add(other);
      for (const other of touched) shared[other] = 0;
    });
    return Int32Array.from(rivals);
  }
}
