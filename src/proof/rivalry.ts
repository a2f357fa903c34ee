import type { Steps } from "../parallel/steps.js";
import { type Problem, radiusOf, type Solution, strongerBound } from "../solver/problem.js";
import { Tightener } from "../solver/tighten/tightener.js";
import type { News } from "./task.js";

/** The local search runs this long between looks at what the prover has found. */
const TURN_MILLISECONDS = 250;

/** Runs the local search against the prover. After each turn, whichever has the larger radius takes the other's clustering. */
export class Rivalry {
  private readonly searches = new Map<number, { tightener: Tightener; steps?: Steps<void> }>();
  private readonly radii: { centerOf?: Int32Array; radius: number }[];

  /** `best` holds the best solution of each case, and both sides keep it up to date. */
  constructor(
    private readonly problems: readonly Problem[],
    private readonly best: Solution[],
    private readonly send: (news: News) => void,
  ) {
    this.radii = problems.map(() => ({ radius: 0 }));
  }

  radius(index: number): number {
    const { centerOf } = this.best[index];
    if (this.radii[index].centerOf !== centerOf) {
      this.radii[index] = { centerOf, radius: radiusOf(this.problems[index].space, centerOf) };
    }
    return this.radii[index].radius;
  }

  /** Takes news from the prover, which may be older than the search's. */
  hear({ index, solution }: News): void {
    const known = this.best[index];
    const isBetter = radiusOf(this.problems[index].space, solution.centerOf) <= this.radius(index);
    this.best[index] = { ...(isBetter ? solution : known), bound: strongerBound(known.bound, solution.bound) };
  }

  /** Works on the widest case, pausing often. Returns whether the gap is closed. */
  async takeTurn(floor: number, pause: () => Promise<boolean>): Promise<boolean> {
    const index = this.best.reduce((widest, _, i) => (this.radius(i) > this.radius(widest) ? i : widest), 0);
    const bound = this.best.reduce((most, solution) => Math.max(most, solution.bound.distance), floor);
    if (this.radius(index) <= bound) return true;
    const search = this.searchOf(index);
    const { tightener } = search;
    search.steps ??= tightener.tighten(Infinity, Infinity, bound);
    const end = performance.now() + TURN_MILLISECONDS;
    while (search.steps && performance.now() < end && (await pause())) {
      if (search.steps.next().done) search.steps = undefined;
    }
    const { centerOf, stuck } = tightener.solution;
    if (radiusOf(this.problems[index].space, centerOf) < this.radius(index)) {
      this.best[index] = { centerOf: new Int32Array(centerOf), bound: this.best[index].bound, stuck };
      this.send({ index, solution: this.best[index] });
    }
    return false;
  }

  private searchOf(index: number): { tightener: Tightener; steps?: Steps<void> } {
    const problem = this.problems[index];
    const { centerOf, bound } = this.best[index];
    const search = this.searches.get(index) ?? {
      tightener: new Tightener(problem, { centerOf: new Int32Array(centerOf), bound }),
    };
    this.searches.set(index, search);
    const { tightener } = search;
    if (bound.distance > tightener.solution.bound.distance) {
      tightener.raiseBound(bound);
      search.steps = undefined;
    }
    if (this.radius(index) < radiusOf(problem.space, tightener.solution.centerOf)) {
      tightener.adopt(centerOf);
      search.steps = undefined;
    }
    return search;
  }
}
