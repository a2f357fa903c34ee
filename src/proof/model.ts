// A subproblem as an integer program: a variable opens each ball, and another puts a member in its cluster.
import { Random } from "../random.js";
import { amountOf, type Rule } from "../rule/rule.js";
import type { Conflicts } from "./conflicts.js";
import { addRow, addVariable, emptyProgram, type Program, sumOf, type Term } from "./program.js";
import { SUM_SLACK, type Subproblem } from "./subproblem.js";

/**
 * Every coefficient is a whole number no larger than this, so a row that fails does so by at least 1, far beyond the
 * solver's tolerances. Weights are rounded to that grid in the direction that admits more clusters, never fewer.
 */
const GRID = 2 ** 15;

/** Small and unequal. With no costs every vertex ties, and HiGHS takes many times longer to show infeasibility. */
function openingCost(random: Random): number {
  return 0.01 * (1 + random.fraction());
}

export class Model {
  readonly program: Program = emptyProgram();
  private readonly opens: number[];
  /** For each ball, the variable of each member. A center's own is the one that opens the ball. */
  private readonly takes: number[][];

  /** Unless `whole`, points may be shared out in fractions, which is a relaxation. */
  constructor(
    private readonly subproblem: Subproblem,
    conflicts: Conflicts,
    whole: boolean,
  ) {
    const { program } = this;
    const { balls } = subproblem;
    const random = new Random(0);
    this.opens = balls.map(({ mustOpen }) =>
      addVariable(program, { lower: Number(mustOpen), cost: openingCost(random) }),
    );
    this.takes = balls.map(({ members, own }, ball) =>
      Array.from(members, (point) => (point === own ? this.opens[ball] : addVariable(program, { whole }))),
    );
    for (let ball = 0; ball < balls.length; ball++) this.addLimits(ball);
    this.addPoints(conflicts.ballsOf);
    for (const clique of conflicts.cliques()) addRow(program, 0, sumOf(clique.map((ball) => this.opens[ball])), 1);
  }

  read(values: Float64Array): { open: number[]; ballOf: Int32Array } {
    const { balls, required } = this.subproblem;
    const open = [...balls.keys()].filter((ball) => values[this.opens[ball]] > 0.5);
    const ballOf = new Int32Array(required.length).fill(-1);
    for (const ball of open) {
      balls[ball].members.forEach((point, i) => {
        if (values[this.takes[ball][i]] > 0.5) ballOf[point] = ball;
      });
    }
    return { open, ballOf };
  }

  /** Forbids the clusters of a solution that only the rounding of weights let through. Returns whether there were any. */
  forbidInvalid(values: Float64Array): boolean {
    const { rule, balls } = this.subproblem;
    const { open, ballOf } = this.read(values);
    const rows = this.program.rowLower.length;
    for (const ball of open) {
      const members = Array.from(balls[ball].members.filter((point) => ballOf[point] === ball));
      for (let measure = 0; measure < rule.width; measure++) {
        const amount = (point: number) => amountOf(rule, point, measure);
        const total = members.reduce((sum, point) => sum + amount(point), 0);
        if (total < rule.min[measure]) this.forbidLight(members, amount, rule.min[measure] - total);
        else if (total > rule.max[measure]) this.forbidHeavy(members, amount, total - rule.max[measure]);
      }
    }
    return this.program.rowLower.length > rows;
  }

  /** The set stays too light if it gains the lightest other points. Every cluster needs a member outside it. */
  private forbidLight(members: number[], amount: (point: number) => number, shortfall: number): void {
    const { balls, required } = this.subproblem;
    const light = new Set(members);
    const others = [...required.keys()].filter((point) => !light.has(point));
    for (const point of lightestWithin(others, amount, shortfall)) light.add(point);
    balls.forEach((ball, i) => {
      if (!members.every((point) => ball.members.includes(point))) return;
      const outside = this.terms(i, (point) => Number(!light.has(point)));
      addRow(this.program, 0, [...outside, [this.opens[i], -1]], Infinity);
    });
  }

  /** The set stays too heavy if it loses its lightest points. No cluster holds all of the rest. */
  private forbidHeavy(members: number[], amount: (point: number) => number, excess: number): void {
    const heavy = new Set(members);
    for (const point of lightestWithin(members, amount, excess)) heavy.delete(point);
    this.subproblem.balls.forEach((ball, i) => {
      if (![...heavy].every((point) => ball.members.includes(point))) return;
      addRow(
        this.program,
        0,
        this.terms(i, (point) => Number(heavy.has(point))),
        heavy.size - 1,
      );
    });
  }

  private terms(ball: number, coefficientOf: (point: number) => number): Term[] {
    return Array.from(this.subproblem.balls[ball].members, (point, i) => [this.takes[ball][i], coefficientOf(point)]);
  }

  private addLimits(ball: number): void {
    const { program } = this;
    const { rule, balls } = this.subproblem;
    const { members } = balls[ball];
    const open = this.opens[ball];
    for (let measure = 0; measure < rule.width; measure++) {
      if (rule.min[measure] > 0) {
        const { limit, units } = onGrid(rule, members, measure, rule.min[measure], (x) => Math.ceil(x * SUM_SLACK));
        addRow(program, 0, [...this.terms(ball, (point) => Math.min(limit, units(point))), [open, -limit]], Infinity);
      }
      if (rule.max[measure] < Infinity) {
        const { limit, units } = onGrid(rule, members, measure, rule.max[measure], (x) => Math.floor(x / SUM_SLACK));
        addRow(
          program,
          -Infinity,
          [...this.terms(ball, (point) => Math.min(limit + 1, units(point))), [open, -limit]],
          0,
        );
      }
    }
    // With no maximum a closed ball gains nothing by taking points, and an open one can take all that are left.
    if (rule.capped) addRow(program, -Infinity, [...sumOf(this.takes[ball]), [open, -members.length]], 0);
  }

  private addPoints(ballsOf: readonly number[][]): void {
    const { program } = this;
    const { rule, balls, required, outliers } = this.subproblem;
    const takers = ballsOf.map((): number[] => []);
    balls.forEach(({ members }, ball) => {
      for (const [i, point] of members.entries()) takers[point].push(this.takes[ball][i]);
    });
    const excuses: number[] = [];
    takers.forEach((takes, point) => {
      const excuse = required[point] && outliers > 0 ? [addVariable(program, { cost: 1 })] : [];
      excuses.push(...excuse);
      addRow(program, rule.capped ? required[point] : 0, sumOf(rule.capped ? [...takes, ...excuse] : takes), 1);
      if (!required[point]) return;
      addRow(program, 1, sumOf([...ballsOf[point].map((ball) => this.opens[ball]), ...excuse]), Infinity);
    });
    if (outliers > 0) addRow(program, 0, sumOf(excuses), outliers);
  }
}

/** A limit and the members' amounts in whole units: as they are if they fit the grid, and otherwise rounded. */
function onGrid(rule: Rule, members: Int32Array, measure: number, limit: number, round: (units: number) => number) {
  const amount = (point: number) => amountOf(rule, point, measure);
  if (limit <= GRID && Number.isInteger(limit) && members.every((point) => Number.isInteger(amount(point)))) {
    return { limit, units: amount };
  }
  return { limit: GRID, units: (point: number) => round((amount(point) / limit) * GRID) };
}

/** The lightest points, as far as their total is clearly less than `room`. */
function lightestWithin(points: number[], amount: (point: number) => number, room: number): number[] {
  let total = 0;
  return points
    .toSorted((a, b) => amount(a) - amount(b))
    .filter((point) => {
      total += amount(point);
      return total < 0.99 * room;
    });
}
