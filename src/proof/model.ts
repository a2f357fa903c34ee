// A subproblem as an integer program: a variable opens each ball, and another puts a member in its cluster.
import { Random } from "../random.js";
import type { Ball, SharedClustering } from "./conditions/condition.js";
import type { Conflicts } from "./conflicts.js";
import { addRow, addVariable, emptyProgram, type Program, sumOf } from "./program.js";
import { clustersOf, type Subproblem } from "./subproblem.js";

/** Small and unequal. With no costs every vertex ties, and HiGHS takes many times longer to show infeasibility. */
function openingCost(random: Random): number {
  return 0.01 * (1 + random.fraction());
}

export class Model implements SharedClustering {
  readonly program: Program = emptyProgram();
  readonly balls: readonly Ball[];
  readonly opens: number[];
  readonly takes: number[][];
  readonly excuses = new Map<number, number>();

  /** Unless `whole`, points may be shared out in fractions, which is a relaxation. */
  constructor(
    private readonly subproblem: Subproblem,
    conflicts: Conflicts,
    whole: boolean,
  ) {
    const { program } = this;
    const { balls } = subproblem;
    this.balls = balls;
    const random = new Random(0);
    this.opens = balls.map(({ mustOpen }) =>
      addVariable(program, { lower: Number(mustOpen), cost: openingCost(random) }),
    );
    this.takes = balls.map(({ members, own }, ball) =>
      Array.from(members, (point) => (point === own ? this.opens[ball] : addVariable(program, { whole }))),
    );
    this.addPoints(conflicts.ballsOf);
    for (const condition of subproblem.conditions) condition.addRows(this);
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

  /** Forbids what only the rows let through in a solution. Returns whether there was any such thing. */
  forbidInvalid(values: Float64Array): boolean {
    const { open, ballOf } = this.read(values);
    const rows = this.program.rowLower.length;
    for (const condition of this.subproblem.conditions) condition.forbid?.(this, clustersOf(open, ballOf), values);
    return this.program.rowLower.length > rows;
  }

  private addPoints(ballsOf: readonly number[][]): void {
    const { program, balls, excuses } = this;
    const { conditions, required, outliers } = this.subproblem;
    // Otherwise a closed ball gains nothing by taking points, and an open one can take all that are left.
    const isChoosy = conditions.some((condition) => condition.isChoosy);
    const takers = ballsOf.map((): number[] => []);
    balls.forEach(({ members }, ball) => {
      for (const [i, point] of members.entries()) takers[point].push(this.takes[ball][i]);
      if (isChoosy) addRow(program, -Infinity, [...sumOf(this.takes[ball]), [this.opens[ball], -members.length]], 0);
    });
    takers.forEach((takes, point) => {
      const excuse = required[point] && outliers > 0 ? [addVariable(program, { cost: 1 })] : [];
      if (excuse.length > 0) excuses.set(point, excuse[0]);
      addRow(program, isChoosy ? required[point] : 0, sumOf(isChoosy ? [...takes, ...excuse] : takes), 1);
      if (!required[point]) return;
      addRow(program, 1, sumOf([...ballsOf[point].map((ball) => this.opens[ball]), ...excuse]), Infinity);
    });
    if (outliers > 0) addRow(program, 0, sumOf([...excuses.values()]), outliers);
  }
}
