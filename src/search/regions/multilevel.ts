// Draws connected regions: on the coarsest level first, and then on each finer one from the regions of the last.
import { type Census, takeCensus } from "../../bounds/census.js";
import { Quorums } from "../../bounds/quorums.js";
import { findBound } from "../../bounds/witness.js";
import { pricingOf } from "../../cost/objectives.js";
import type { Pricing } from "../../cost/pair-cost.js";
import { BUDGETS } from "../../model/parameters.js";
import { type Problem, radiusOf } from "../../model/problem.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import type { Graph } from "../../rule/connected.js";
import { ANY_COUNT, type Count } from "../../rule/count.js";
import { fewestClusters } from "../../rule/totals.js";
import type { Objective } from "../../types.js";
import { Carver, loadsOf } from "./carve.js";
import { finestLevel, type Gap, gapIn, type Level, levelsFor } from "./level.js";
import { Regions } from "./regions.js";
import { Search } from "./search.js";
import { firstCount, salvage, seed, spread } from "./seed.js";

export interface Terms {
  readonly objective: Objective;
  readonly method: "auto" | "fast";
  /** The points of all groups. */
  readonly total: number;
  /** No smaller radius is worth having. */
  readonly floor: number;
  /** Ends the search early. Without it, work alone decides. */
  readonly isOver?: () => boolean;
}

/** A level that only refines gets this share of the work for all. */
const REFINING_SHARE = 0.15;
/** The coarsest level decides where regions lie, so it also gets this share of the work for the areas that it hides. */
const LAYOUT_SHARE = 0.5;
/** Failing to find any regions is worse than being slow, so every method tries this hard. */
const MENDING = { each: 1500, all: 1e7, most: 1e5 };
/** Limits that bind less than this leave the first regions to the radius. */
const SLACK_LIMITS = 0.25;

interface Attempt {
  readonly map: Regions;
  readonly search: Search;
  readonly isBold: boolean;
}

export class Drawing {
  readonly census: Census;
  /** The numbers of regions that are asked for and that counting does not rule out. */
  readonly count: Count;
  private readonly random: Random;
  private readonly gap: Gap;
  private readonly pricing: Pricing;
  private readonly finest: Level;
  /** How many regions to expect. */
  private regions: number;

  constructor(
    private readonly problem: Problem,
    private readonly terms: Terms,
  ) {
    const { space, rule, outliers, openSites, count = ANY_COUNT } = problem;
    this.census = takeCensus(problem.adjacency as Graph, rule);
    this.count = {
      least: Math.max(
        count.least,
        openSites.length,
        outliers === 0 ? this.census.fewest : fewestClusters(rule, space.size, outliers),
      ),
      most: Math.min(count.most, this.census.most, space.siteCount),
      goal: count.goal,
    };
    this.regions = firstCount(this.census, this.count);
    this.random = new Random(problem.seed);
    this.gap = gapIn(space);
    this.pricing = pricingOf(problem, terms.objective);
    this.finest = finestLevel(problem, this.pricing);
  }

  /** Every cluster is valid and connected, but they may be too few or leave too much out. */
  *afresh(): Steps<Int32Array> {
    // How many regions a radius takes is known only by trying.
    if (this.problem.maxRadius !== undefined) this.regions = this.start(this.finest, true).map.count;
    const levels = levelsFor(this.finest, Math.max(1, this.regions), this.gap, this.random);
    let centerOf: Int32Array | undefined;
    for (const level of levels) {
      const attempt = this.start(level, !centerOf, centerOf);
      yield* attempt.search.smooth();
      centerOf = yield* this.finish(attempt, this.budget(level, !centerOf));
    }
    return centerOf as Int32Array;
  }

  /** Searches on from a complete clustering. */
  *further(centerOf: Int32Array): Steps<Int32Array> {
    const { map, search } = this.start(this.finest, true, centerOf);
    yield* search.improve(this.budget(this.finest, true));
    return map.toCenters();
  }

  /** Lowers the cost of a complete clustering, whose radius is at most the floor. */
  *polish(centerOf: Int32Array): Steps<Int32Array> {
    const { map, search } = this.start(this.finest, false, centerOf);
    yield* search.lighten(this.budget(this.finest, false));
    return map.toCenters();
  }

  /** Turns clusters that may be in pieces into regions, with the same radius if it can. */
  *connect(centerOf: Int32Array): Steps<Int32Array> {
    const { problem, finest } = this;
    const attempt = this.start(finest, false, centerOf);
    if (problem.outliers === 0) spread(attempt.map, () => true);
    yield* attempt.search.mendWithin(radiusOf(problem.space, centerOf), this.budget(finest, false));
    return yield* this.finish(attempt, this.budget(finest, true) / 2);
  }

  private *finish({ map, search, isBold }: Attempt, budget: number): Steps<Int32Array> {
    const isFinest = map.level === this.finest;
    const isValid = yield* search.mend(isFinest ? this.workOf(MENDING, map.level, 1) : budget);
    if (!isValid && isFinest) salvage(map, this.count.most);
    if (isValid || (isFinest && map.leftOut <= this.problem.outliers)) {
      yield* search.improve(budget, isBold && isFinest ? yield* this.floorFor(map) : undefined);
    }
    return map.toCenters();
  }

  /** With many small regions the plain bound is cheap and often met, which saves the work of trying to beat it. */
  private *floorFor(map: Regions): Steps<number> {
    const { problem, terms } = this;
    if (terms.objective !== "radius" || problem.maxRadius !== undefined) return terms.floor;
    return Math.max(terms.floor, (yield* findBound(problem, map.toCenters(), new Quorums(problem))).distance);
  }

  private budget(level: Level, isBold: boolean): number {
    const budget = BUDGETS[this.terms.method].regions;
    const forLayout = isBold ? LAYOUT_SHARE * budget.each * (this.finest.size - level.size) : 0;
    return this.workOf(budget, level, isBold ? 1 : REFINING_SHARE) + Math.min(forLayout, budget.most * level.size);
  }

  private workOf({ each, all, most }: typeof MENDING, { size }: Level, share: number): number {
    return Math.min(most * size, each * size + (share * all * this.finest.size) / this.terms.total);
  }

  private start(level: Level, isBold: boolean, centerOf?: Int32Array): Attempt {
    const { problem, count, regions, census } = this;
    const map = new Regions(problem, level, this.pricing);
    const { loads, tightness } = loadsOf(level, Math.max(1, regions));
    const carver = new Carver(map, loads, this.gap, this.random);
    if (centerOf) map.load(centerOf);
    else {
      const wanted = firstCount(census, count);
      const isSlack = tightness < SLACK_LIMITS && this.terms.objective === "radius";
      seed(map, carver, { even: isSlack ? Math.min(wanted, census.fewest) : wanted, wanted, most: count.most });
    }
    const { objective, floor, isOver = () => false } = this.terms;
    const brief = { count, isRadius: objective === "radius", floor, isBold, isOver };
    return { map, search: new Search(map, carver, brief, this.random), isBold };
  }
}
