import type { Steps } from "../../parallel/steps.js";
import type { Random } from "../../random.js";
import type { Refutation } from "../../types.js";
import { assign } from "./assign.js";
import { BranchAndCut } from "./branch-and-cut.js";
import type { Program } from "./program.js";
import { SwapSearch } from "./swap-search.js";

export type Verdict = { centerOf: Int32Array } | { refutation: Refutation } | undefined;

/** The two searches take turns of at most this much work. */
const TURN = 2e6;

/** Decides a program: swaps look for a clustering, and cases for a proof that there is none. Both can go on later. */
export class Decision {
  private readonly swaps: SwapSearch;
  private readonly cases: BranchAndCut;
  private readonly proving: ReturnType<BranchAndCut["search"]>;
  /** Nothing is left to try. */
  private isExhausted = false;

  constructor(
    readonly program: Program,
    start: Iterable<number>,
    random: Random,
  ) {
    this.swaps = new SwapSearch(program, start, random);
    this.cases = new BranchAndCut(program, random);
    this.proving = this.cases.search();
  }

  /** Spends about `work`, of which `swapShare` goes to the swaps. */
  *advance(work: number, swapShare: number): Steps<Verdict> {
    const { space } = this.program.problem;
    const stopAt = space.work + work;
    for (let turn = Math.min(TURN, work / 2); space.work < stopAt; ) {
      const verdict = this.swap(space.work + turn * swapShare) ?? this.prove(space.work + turn * (1 - swapShare));
      if (verdict) return verdict;
      if (this.isExhausted && swapShare === 0) break;
      yield { stage: "territory", fraction: 0 };
    }
    return undefined;
  }

  private swap(stopAt: number): Verdict {
    while (this.swaps.run(stopAt)) {
      const verdict = this.tryOut(this.swaps.open);
      if (verdict) return verdict;
      this.swaps.stir();
    }
    return undefined;
  }

  private prove(stopAt: number): Verdict {
    const { space } = this.program.problem;
    while (space.work < stopAt && !this.isExhausted) {
      const { done, value } = this.proving.next();
      this.isExhausted = done === true;
      const verdict = value && this.tryOut(value);
      if (verdict) return verdict;
    }
    const { refutation } = this.cases;
    return refutation && { refutation };
  }

  private tryOut(sites: readonly number[]): Verdict {
    const { problem, facts, balls } = this.program;
    problem.space.work += 1000;
    const centerOf = assign(problem, facts.gauges, balls, [...sites]);
    return centerOf ? { centerOf } : undefined;
  }
}
