import { now } from "../clock.js";
import { answers, type Problem, radiusOf, type Solution, strongerBound } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { type LocalSearch, localSearchFor } from "./local-search.js";
import type { News } from "./task.js";

/** The local search runs this long between looks at what the prover has found. */
const TURN_MILLISECONDS = 250;

/** Runs the local search against the prover. After each turn, whichever has the larger radius takes the other's clustering. */
export class Rivalry {
  private readonly searches = new Map<number, { searcher: LocalSearch; steps?: Steps<void> }>();
  private readonly unread = new Map<number, Solution>();
  private readonly radii: { centerOf?: Int32Array; radius: number }[];

  /** `best` holds the best solution of each case, and both sides keep it up to date. */
  constructor(
    private readonly problems: readonly Problem[],
    private readonly best: Solution[],
    private readonly send: (news: News) => void,
  ) {
    this.radii = problems.map(() => ({ radius: 0 }));
  }

  private radius(index: number): number {
    const { centerOf } = this.best[index];
    if (this.radii[index].centerOf !== centerOf) {
      this.radii[index] = { centerOf, radius: radiusOf(this.problems[index].space, centerOf) };
    }
    return this.radii[index].radius;
  }

  /** Takes news from the prover. It is only looked at between turns, so that no flood of it can hold up the thread. */
  hear({ index, solution }: News): void {
    this.unread.set(index, solution);
  }

  /** Brings `best` up to date. The prover's clustering may be older than the search's. */
  catchUp(): void {
    for (const [index, solution] of this.unread) {
      const known = this.best[index];
      const radius = radiusOf(this.problems[index].space, solution.centerOf);
      const better = radius <= this.radius(index) ? solution : known;
      this.best[index] = { ...better, bound: strongerBound(known.bound, solution.bound) };
    }
    this.unread.clear();
  }

  /** Works on the widest case, pausing often. Returns whether the gap is closed. */
  async takeTurn(floor: number, pause: () => Promise<boolean>): Promise<boolean> {
    const index = this.best.reduce((widest, _, i) => (this.radius(i) > this.radius(widest) ? i : widest), 0);
    const bound = this.best.reduce((most, solution) => Math.max(most, solution.bound.distance), floor);
    if (this.radius(index) <= bound) return true;
    const search = this.searchOf(index);
    const { searcher } = search;
    search.steps ??= searcher.tighten(Infinity, Infinity, bound);
    const end = now() + TURN_MILLISECONDS;
    while (search.steps && now() < end && (await pause())) {
      if (search.steps.next().done) search.steps = undefined;
    }
    this.catchUp();
    const { centerOf, stuck } = searcher.solution;
    const problem = this.problems[index];
    this.best[index] = { ...this.best[index], bound: strongerBound(this.best[index].bound, searcher.solution.bound) };
    // In the middle of a round, the search may have too many points left out.
    if (answers(problem, centerOf) && radiusOf(problem.space, centerOf) < this.radius(index)) {
      this.best[index] = { centerOf: new Int32Array(centerOf), bound: this.best[index].bound, stuck };
      this.send({ index, solution: this.best[index] });
    }
    return false;
  }

  private searchOf(index: number): { searcher: LocalSearch; steps?: Steps<void> } {
    const problem = this.problems[index];
    const { centerOf, bound } = this.best[index];
    const search = this.searches.get(index) ?? {
      searcher: localSearchFor(problem, { centerOf: new Int32Array(centerOf), bound }),
    };
    this.searches.set(index, search);
    const { searcher } = search;
    if (bound.distance > searcher.solution.bound.distance) {
      searcher.raiseBound(bound);
      search.steps = undefined;
    }
    if (this.radius(index) < radiusOf(problem.space, searcher.solution.centerOf)) {
      searcher.adopt(centerOf);
      search.steps = undefined;
    }
    return search;
  }
}
