// How much effort each subproblem gets. Effort comes in levels, each about three times the one before.
import type { Space } from "../space/space.js";
import { decide, type Solve } from "./decide.js";
import { MOST_POINTS } from "./exhaust.js";
import { pairsOf, type Subproblem, type Verdict } from "./subproblem.js";

/** Decides subproblems, and says when to stop asking. */
export interface Judge {
  /** In distances. No new subproblem is posed once this is 0 or less. */
  readonly workLeft: number;
  decide(subproblem: Subproblem, level: number): Promise<Verdict>;
}

/** Neighbourhoods grow no further, since HiGHS could not hold them. One level more lifts the limits on its search. */
export const TOP_LEVEL = 7;

/** The size of a neighbourhood at a level, in pairs of a candidate and a member. */
export function pairsAt(level: number): number {
  return 1000 * 3 ** Math.min(level, TOP_LEVEL);
}

/** Goes on until its thread is stopped. Unless `isTimed`, it never looks at the clock. */
export function patientJudge(solve: Solve, isTimed: boolean): Judge {
  return {
    workLeft: Infinity,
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

/** Posing and deciding a pair costs about as much as this many distances. */
const WORK_PER_PAIR = 100;
/** Each subproblem takes a few passes over all points. */
const WORK_PER_POINT = 1;

/** Stops when the subproblems, and the spaces' queries for them, have cost `budget` distances. */
export class BriefJudge implements Judge {
  private programs = 0;
  private stopAt: number;
  private readonly size: number;

  constructor(
    private readonly spaces: readonly Space[],
    budget: number,
    private readonly pause: () => Promise<void>,
    private readonly solve?: Solve,
  ) {
    this.stopAt = this.work + budget;
    this.size = spaces.reduce((most, { size }) => Math.max(most, size), 0);
  }

  private get work(): number {
    return this.spaces.reduce((sum, { work }) => sum + work, 0);
  }

  get workLeft(): number {
    return this.stopAt - this.work;
  }

  stop(): void {
    this.stopAt = 0;
  }

  async decide(subproblem: Subproblem, level: number): Promise<Verdict> {
    const { rule } = subproblem;
    const pairs = pairsOf(subproblem);
    this.stopAt -= WORK_PER_PAIR * pairs + WORK_PER_POINT * this.size;
    await this.pause();
    const effort = { steps: BRIEF_STEPS_PER_PAIR * pairsAt(level), nodes: BRIEF_NODES, seconds: Infinity };
    // Under a plain count, HiGHS seldom settles quickly what backtracking has not.
    const isPromising = (rule.amounts !== null || rule.capped) && pairs <= LARGEST_BRIEF_PROGRAM;
    const { solve } = this;
    const rationed: Solve = async (program, limits) =>
      solve && this.programs++ < MOST_BRIEF_PROGRAMS ? solve(program, limits) : { status: "unknown" };
    const verdict = await decide(subproblem, effort, solve && isPromising ? rationed : undefined);
    // Few pairs are cheap, unless all the steps went into trying every cluster of them.
    if (verdict.status === "unknown" && subproblem.required.length <= MOST_POINTS) this.stopAt -= effort.steps / 4;
    return verdict;
  }
}
