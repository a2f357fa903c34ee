// How much effort each subproblem gets. Effort comes in levels, each about three times the one before.
import { decide, type Solve } from "./decide.js";
import type { Subproblem, Verdict } from "./subproblem.js";

/** Decides subproblems, and says when to stop asking. */
export interface Judge {
  readonly isDone: boolean;
  decide(subproblem: Subproblem, level: number): Promise<Verdict>;
}

/** Neighbourhoods grow no further, since HiGHS could not hold them. One level more lifts the limits on its search. */
export const TOP_LEVEL = 7;

/** The size of a neighbourhood at a level, in pairs of a candidate and a member. */
export function pairsAt(level: number): number {
  return 1000 * 3 ** Math.min(level, TOP_LEVEL);
}

function pairsOf({ balls }: Subproblem): number {
  return balls.reduce((sum, { members }) => sum + members.length, 0);
}

/** Goes on until its thread is stopped. Unless `isTimed`, it never looks at the clock. */
export function patientJudge(solve: Solve, isTimed: boolean): Judge {
  return {
    isDone: false,
    decide(subproblem, level) {
      const isLast = level > TOP_LEVEL;
      const effort = {
        steps: 2000 * pairsAt(level),
        nodes: isLast ? Infinity : 20 * 3 ** level,
        seconds: isTimed && !isLast ? 0.1 * 2 ** level : Infinity,
      };
      return decide(subproblem, effort, solve);
    },
  };
}

const BRIEF_STEPS_PER_PAIR = 100;
const BRIEF_NODES = 20;
const MOST_BRIEF_PROGRAMS = 4;
const LARGEST_BRIEF_PROGRAM = 3000;

/** Stops after subproblems of `budget` pairs in all. Each also costs `overhead`, for its passes over all points. */
export class BriefJudge implements Judge {
  private programs = 0;

  constructor(
    private budget: number,
    private readonly overhead: number,
    private readonly pause: () => Promise<void>,
    private readonly solve?: Solve,
  ) {}

  get isDone(): boolean {
    return this.budget <= 0;
  }

  stop(): void {
    this.budget = 0;
  }

  async decide(subproblem: Subproblem, level: number): Promise<Verdict> {
    const { rule } = subproblem;
    const pairs = pairsOf(subproblem);
    this.budget -= pairs + this.overhead;
    await this.pause();
    const effort = { steps: BRIEF_STEPS_PER_PAIR * pairsAt(level), nodes: BRIEF_NODES, seconds: Infinity };
    // Under a plain count, HiGHS seldom settles quickly what backtracking has not.
    const isPromising = (rule.amounts !== null || rule.capped) && pairs <= LARGEST_BRIEF_PROGRAM;
    const { solve } = this;
    if (!solve || !isPromising) return decide(subproblem, effort);
    return decide(subproblem, effort, async (program, limits) =>
      this.programs++ < MOST_BRIEF_PROGRAMS ? solve(program, limits) : { status: "unknown" },
    );
  }
}
