import type { Problem } from "../model/problem.js";
import type { Candidate, Catalogue } from "./centers.js";

/** Each round of growth takes this share of the points that could come next. */
const GROWTH = 1 / 8;

/** Queries may compute this many distances for each pair of the budget. Beyond that the place is too crowded. */
const WORK_PER_PAIR = 400;

/**
 * Some required points, every candidate that reaches one of them, and every point that those candidates reach.
 *
 * It grows towards the points that bring the fewest new candidates, since those add a demand and little freedom.
 * That leads it along coasts, into corners and from one remote place to the next, and keeps it out of cities.
 */
export class Neighbourhood {
  readonly required = new Set<number>();
  readonly candidates = new Set<Candidate>();
  /** The required points, and all members of the candidates. */
  readonly points = new Set<number>();
  /** The total of the candidates' members, which is the size of the integer program. */
  pairs = 0;
  /** Points that are not yet required, with their candidates once known. */
  private readonly frontier = new Map<number, Candidate[] | undefined>();
  private readonly workLimit: number;

  constructor(
    private readonly problem: Problem,
    readonly catalogue: Catalogue,
    private readonly budget: number,
    mostWork: number,
  ) {
    this.workLimit = problem.space.work + Math.min(mostWork, WORK_PER_PAIR * budget);
  }

  get isWhole(): boolean {
    return this.required.size === this.problem.space.size;
  }

  /** Returns false, and changes nothing, if the point does not fit in the budget. */
  require(point: number): boolean {
    if (this.required.has(point)) return true;
    const around = this.candidatesOf(point);
    if (!around) return false;
    const fresh = around.filter((candidate) => !this.candidates.has(candidate));
    let pairs = this.pairs;
    for (const candidate of fresh) {
      pairs += candidate.members().length;
      if (pairs > this.budget) return false;
    }
    this.pairs = pairs;
    this.required.add(point);
    this.points.add(point);
    this.frontier.delete(point);
    for (const candidate of fresh) {
      this.candidates.add(candidate);
      for (const member of candidate.members()) {
        if (!this.points.has(member)) this.frontier.set(member, undefined);
        this.points.add(member);
      }
    }
    return true;
  }

  /** Grows until the budget is spent. Whenever nothing more is connected to it, it goes on from the next of `others`. */
  grow(others: Iterable<number> = []): void {
    if (!this.spread()) return;
    for (const point of others) if (!(this.require(point) && this.spread())) return;
  }

  /** Returns whether it ran out of points, and not of budget. */
  private spread(): boolean {
    let isFull = false;
    while (this.frontier.size > 0) {
      const ranked = this.rankFrontier();
      const free = ranked.filter(({ cost }) => cost === 0).length;
      const count: number = isFull ? free : free + Math.ceil(GROWTH * (ranked.length - free));
      const fits = ranked.slice(0, count).every(({ point }) => this.require(point));
      if (isFull) return false;
      isFull = !fits;
    }
    return true;
  }

  private rankFrontier(): { point: number; cost: number }[] {
    const ranked = Array.from(this.frontier.keys(), (point) => {
      const around = this.candidatesOf(point);
      let cost = around ? 0 : Number.MAX_VALUE;
      for (const candidate of around ?? []) cost += Number(!this.candidates.has(candidate));
      return { point, cost };
    });
    return ranked.sort((a, b) => a.cost - b.cost);
  }

  private candidatesOf(point: number): Candidate[] | null {
    const known = this.frontier.get(point);
    if (known || this.problem.space.work > this.workLimit) return known ?? null;
    const around = this.catalogue.around(point, this.budget);
    if (around && this.frontier.has(point)) this.frontier.set(point, around);
    return around;
  }
}
