import type { Conflicts } from "./conflicts.js";
import { Filling } from "./filling.js";
import { isTooLittle, isTooMuch, type Subproblem, UNKNOWN } from "./subproblem.js";

export type Finding =
  { status: "covered"; open: number[]; ballOf: Int32Array } | { status: "infeasible"; core: number[] } | typeof UNKNOWN;

const FIRST_RESTART = 100;

/**
 * Searches for balls that cover the required points and can be filled together. It serves the point with the fewest
 * balls left for the trouble it has caused, and restarts now and then to put the troublesome points first.
 *
 * It knows only conflicts, tallies and `Filling`, which every answer obeys. So "infeasible" is a proof under any rule, in
 * whole numbers, while "covered" answers the subproblem for certain only under a plain count with no maximum.
 */
export class Backtracker {
  private readonly filling: Filling;
  private readonly required: Int32Array;
  /** The required members of each ball. */
  private readonly serves: Int32Array[];
  /** For each point: its balls that are not ruled out, those that are open, and the dead ends that it has caused. */
  private readonly choices: Int32Array;
  private readonly covers: Int32Array;
  private readonly trouble: Float64Array;
  private readonly isRuledOut: Uint8Array;
  private readonly ruledOut: number[] = [];
  /** Required points with no choice left. */
  private readonly lost: number[];
  /** The open balls, and how many balls were ruled out before each opened. */
  private readonly open: number[] = [];
  private readonly marks: number[] = [];
  private steps = 0;

  constructor(
    private readonly subproblem: Subproblem,
    private readonly conflicts: Conflicts,
  ) {
    const { required, balls } = subproblem;
    this.filling = new Filling(subproblem);
    this.required = Int32Array.from(required.keys()).filter((point) => required[point]);
    this.serves = balls.map(({ members }) => members.filter((point) => required[point]));
    this.choices = Int32Array.from(conflicts.ballsOf, (list) => list.length);
    this.covers = new Int32Array(required.length);
    this.trouble = new Float64Array(required.length).fill(1);
    this.isRuledOut = new Uint8Array(balls.length);
    this.lost = Array.from(this.required.filter((point) => this.choices[point] === 0));
  }

  get work(): number {
    return this.steps + this.filling.work + this.conflicts.work;
  }

  private get isFull(): boolean {
    return isTooMuch(this.subproblem, this.open.length + 1, []);
  }

  run(budget: number): Finding {
    for (const [ball, { mustOpen }] of this.subproblem.balls.entries()) {
      if (mustOpen && (this.isRuledOut[ball] || this.isFull || !this.tryOpen(ball)))
        return { status: "infeasible", core: [] };
    }
    const [depth, mark] = [this.open.length, this.ruledOut.length];
    for (let deadEnds = FIRST_RESTART; this.work < budget; deadEnds *= 2) {
      const finding = this.descend(depth, deadEnds, budget);
      if (finding.status !== "unknown") return finding;
      while (this.open.length > depth) this.closeLast();
      this.restore(mark);
    }
    return UNKNOWN;
  }

  /** Each ball is opened, and then ruled out. The points lost at the dead ends are all that a refutation uses. */
  private descend(depth: number, deadEnds: number, budget: number): Finding {
    const { lost, trouble } = this;
    const core = new Set<number>();
    for (let left = deadEnds; ; ) {
      if (isTooMuch(this.subproblem, 0, lost)) {
        const blamed = Math.min(lost.length, this.subproblem.outliers + 1);
        for (let i = 0; i < blamed; i++) core.add(lost[i]);
        if (blamed > 0) trouble[lost[blamed - 1]]++;
        this.steps += blamed;
        if (this.open.length === depth) return { status: "infeasible", core: [...core] };
        if (left-- === 0) return UNKNOWN;
        this.ruleOut(this.closeLast());
        continue;
      }
      const point = this.hardestPoint();
      if (point < 0) return this.topUp();
      if (this.work >= budget) return UNKNOWN;
      if (this.isFull) {
        for (const ball of this.conflicts.ballsOf[point]) if (!this.isRuledOut[ball]) this.ruleOut(ball);
        continue;
      }
      const ball = this.bestBall(point);
      if (!this.tryOpen(ball)) this.ruleOut(ball);
    }
  }

  /** Opens more balls than the cover needs, if more are asked for. */
  private topUp(): Finding {
    const { subproblem, open } = this;
    for (let ball = 0; ball < subproblem.balls.length && isTooLittle(subproblem, open.length, this.lost); ball++) {
      if (!this.isRuledOut[ball] && !open.includes(ball)) this.tryOpen(ball);
    }
    return { status: "covered", open, ballOf: this.filling.ballOf };
  }

  private hardestPoint(): number {
    const { required, covers, choices, trouble } = this;
    let hardest = -1;
    let least = Infinity;
    for (let i = 0; i < required.length; i++) {
      const point = required[i];
      if (covers[point] > 0 || choices[point] === 0) continue;
      const ease = (choices[point] - 1) / trouble[point];
      if (ease >= least) continue;
      hardest = point;
      least = ease;
    }
    this.steps += required.length;
    return hardest;
  }

  /** The one that serves the most unserved points, counting those with few choices for more. */
  private bestBall(point: number): number {
    const { covers, choices, trouble } = this;
    let best = -1;
    let most = -1;
    for (const ball of this.conflicts.ballsOf[point]) {
      if (this.isRuledOut[ball]) continue;
      const served = this.serves[ball];
      let gain = 0;
      for (let i = 0; i < served.length; i++) {
        if (covers[served[i]] === 0) gain += trouble[served[i]] / choices[served[i]];
      }
      this.steps += served.length;
      if (gain <= most) continue;
      best = ball;
      most = gain;
    }
    return best;
  }

  private tryOpen(ball: number): boolean {
    if (!this.filling.open(ball)) return false;
    this.open.push(ball);
    this.marks.push(this.ruledOut.length);
    for (const point of this.serves[ball]) this.covers[point]++;
    const rivals = this.conflicts.of(ball);
    for (let i = 0; i < rivals.length; i++) if (!this.isRuledOut[rivals[i]]) this.ruleOut(rivals[i]);
    this.steps += rivals.length;
    return true;
  }

  private closeLast(): number {
    const ball = this.open.pop() as number;
    this.filling.close(ball);
    for (const point of this.serves[ball]) this.covers[point]--;
    this.restore(this.marks.pop() as number);
    return ball;
  }

  private ruleOut(ball: number): void {
    const served = this.serves[ball];
    this.isRuledOut[ball] = 1;
    this.ruledOut.push(ball);
    for (let i = 0; i < served.length; i++) if (--this.choices[served[i]] === 0) this.lost.push(served[i]);
    this.steps += 2 * served.length;
  }

  private restore(mark: number): void {
    while (this.ruledOut.length > mark) {
      const ball = this.ruledOut.pop() as number;
      const served = this.serves[ball];
      this.isRuledOut[ball] = 0;
      for (let i = 0; i < served.length; i++) if (this.choices[served[i]]++ === 0) this.lost.pop();
    }
  }
}
