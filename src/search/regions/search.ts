// Decides which trials to run on one level. The ranks are: valid, the count, what is served, the radius, the cost.
import { justBelow } from "../../geometry/floats.js";
import { LEFT_OUT, reachOf } from "../../model/problem.js";
import { Stride } from "../../model/target-search.js";
import type { Steps } from "../../parallel/steps.js";
import type { Random } from "../../random.js";
import { Marks } from "../../rule/connected.js";
import type { Count } from "../../rule/count.js";
import type { Carver } from "./carve.js";
import type { Regions } from "./regions.js";
import { type Trial, Trials } from "./trial.js";

export interface Brief {
  /** How many regions there may be. Numbers that are known to be impossible are outside it. */
  readonly count: Count;
  /** Whether the radius is the objective, and a radius below which nothing is gained. */
  readonly isRadius: boolean;
  readonly floor: number;
  /** Whether borders may be drawn anew. Otherwise a coarser level has settled where the regions lie. */
  readonly isBold: boolean;
  /** Asked between trials. */
  readonly isOver: () => boolean;
}

const WORK_PER_STEP = 2e5;
/** The shares of what is left of the work. */
const COUNT_SHARE = 0.7;
const NARROWING_SHARE = 0.2;
const SERVING_SHARE = 0.6;
const TIGHTENING_SHARES = [0.3, 0.5];
const POLISH_SHARES = [0.3, 1];
/** Mending tries this often to keep the number of regions, where that is a goal. */
const STUBBORN_ROUNDS = 3;
/** The most regions that a trial asks for. */
const WIDEST_PATCH = 100;
/** After so many failures, trials for the count grow harder by 1, and may widen the radius. */
const COUNT_FAILURES_PER_EFFORT = 8;
const NARROW_FAILURES = 10;
const GAIT = { first: 0.04, least: 2e-4, longest: 0.16, growth: 2, shrinkage: 2 };
/** When tightening is stuck: how often it leaps, how often it redraws at the same radius, and how soon it tries harder. */
const LEAP_CHANCE = 0.5;
const WANDER_CHANCE = 0.5;
const FAILURES_PER_EFFORT = 40;
const TRIES_PER_REGION = 3;
/** Narrow limits spread a fault thinly, so a patch that mends may grow by this many regions each round. */
const REGIONS_PER_ROUND = 16;
const MEND_EFFORT = 2;
const MOST_EFFORT = 6;
/** After this many failures in a row, the rest of the work is better spent on the cost. */
const MOST_FAILURES = 150;

export class Search {
  private readonly trials: Trials;
  private readonly seen: Marks;
  private reported = 0;
  private scans = 0;
  /** No area may be farther from its center. */
  private limit: number;

  constructor(
    private readonly map: Regions,
    carver: Carver,
    private readonly brief: Brief,
    private readonly random: Random,
  ) {
    this.trials = new Trials(map, carver, random, brief.isRadius);
    this.seen = new Marks(map.level.size);
    this.limit = reachOf(map.problem);
  }

  private get work(): number {
    return this.trials.work + this.scans;
  }

  /** Works towards valid regions. Returns whether it got there. */
  *mend(budget: number): Steps<boolean> {
    const { seen, random } = this;
    const end = this.work + budget;
    for (let round = 0; ; round++) {
      const faults = this.faults();
      if (faults.length === 0) return true;
      if (!this.goesOn(end)) return false;
      seen.clear();
      for (const focus of faults) {
        if (seen.has(focus) || !this.isFaulty(focus) || !this.goesOn(end)) continue;
        const change = this.remedy(focus, round);
        const isBold = change !== 0 || (round > (this.brief.isBold ? 0 : STUBBORN_ROUNDS) && round % 2 === 1);
        const effort = Math.min(MEND_EFFORT, 1 + (random.fraction() * round) / 2);
        const regions = Math.min(WIDEST_PATCH, REGIONS_PER_ROUND * round) * random.fraction() ** 2;
        yield* this.run({ focus, purpose: "mend", limit: this.limit, change, isBold, effort, regions }, "seed", 0);
        if (change === 0) for (const area of this.trials.patch.areas) seen.add(area);
      }
    }
  }

  /** Shifts every border once. */
  *smooth(): Steps<void> {
    const { map, seen } = this;
    seen.clear();
    for (let focus = 0; focus < map.level.size && !this.brief.isOver(); focus++) {
      if (seen.has(focus) || map.regionOf[focus] === LEFT_OUT) continue;
      const trial: Trial = { focus, purpose: "mend", limit: this.limit, change: 0, isBold: false, effort: 1 };
      yield* this.run(trial, "seed", focus / map.level.size);
      for (const area of this.trials.patch.areas) seen.add(area);
    }
  }

  /** Tries for valid regions within a radius. If that fails, they are left as near to it as they got. */
  *mendWithin(radius: number, budget: number): Steps<void> {
    const { limit } = this;
    this.limit = Math.min(limit, radius);
    this.map.pair.avoid(radius);
    yield* this.smooth();
    yield* this.mend(budget);
    this.map.pair.forgetRim();
    this.limit = limit;
  }

  /** Lowers the cost of valid regions that are within the floor. */
  *lighten(budget: number): Steps<void> {
    this.limit = Math.min(this.limit, this.brief.floor);
    yield* this.smooth();
    yield* this.polish(this.work + budget);
  }

  /** Improves valid regions. */
  *improve(budget: number, floor = this.brief.floor): Steps<void> {
    const end = this.work + budget;
    const share = (part: number): number => this.work + part * (end - this.work);
    if (this.brief.count.goal) yield* this.pursueCount(share(COUNT_SHARE), floor);
    if (this.map.problem.maxRadius !== undefined) yield* this.serve(share(SERVING_SHARE));
    for (const [round, part] of TIGHTENING_SHARES.entries()) {
      if (this.brief.isRadius) yield* this.tighten(share(part), floor);
      yield* this.polish(share(POLISH_SHARES[round]));
    }
  }

  /** Regions that fit tightly are hard to narrow, so they are narrowed first, and kept so while that is no obstacle. */
  private *pursueCount(end: number, floor: number): Steps<void> {
    const { map, random, brief, limit: widest } = this;
    const isNarrowed = brief.isRadius && map.problem.maxRadius === undefined;
    if (isNarrowed) yield* this.tighten(this.work + NARROWING_SHARE * (end - this.work), floor);
    const narrow = this.limit;
    this.limit = widest;
    const { least, most, goal } = brief.count;
    const change = goal === "most" ? 1 : -1;
    for (let failures = 0; (goal === "most" ? map.count < most : map.count > least) && this.goesOn(end); ) {
      const effort = Math.min(MOST_EFFORT, 1 + (random.fraction() * failures) / COUNT_FAILURES_PER_EFFORT);
      // So many average regions have one region's worth to spare. With no more than that, all would have to fit exactly.
      const enough = map.count / Math.abs((goal === "most" ? most : least) - map.count);
      const regions = Math.min(WIDEST_PATCH, enough * (1 + 2 * random.fraction()));
      const limit = failures < NARROW_FAILURES ? narrow : widest;
      const trial: Trial = { ...this.trialAt(this.anyArea(), "count", limit, change), effort, regions };
      failures = (yield* this.run(trial, "count", this.work / end)) ? failures >> 1 : failures + 1;
    }
  }

  private *serve(end: number): Steps<void> {
    const { map, random } = this;
    for (let failures = 0; map.leftOut > 0 && this.goesOn(end) && failures < MOST_FAILURES + map.leftOut; ) {
      for (const focus of this.shuffled(this.leftOut())) {
        if (map.regionOf[focus] !== LEFT_OUT || !this.goesOn(end)) continue;
        const change = this.anyChange(random.below(2) === 0 ? 1 : undefined);
        const trial = this.trialAt(focus, "serve", this.limit, change);
        failures = (yield* this.run(trial, "serve", this.work / end)) ? 0 : failures + 1;
      }
    }
  }

  /** Aims below the radius by a step that grows with each success and shrinks with each failure. */
  private *tighten(end: number, floor: number): Steps<void> {
    const { map, brief, random } = this;
    let edges = this.edgesBeyond(floor);
    const stride = new Stride(GAIT);
    for (let failures = 0; edges.length > 0 && failures < MOST_FAILURES && this.goesOn(end); ) {
      const radius = map.reach[edges[0]];
      map.pair.avoid(radius);
      // Where small steps fail, a long one may lead to another arrangement.
      const step =
        stride.isShortest && random.fraction() < LEAP_CHANCE ? GAIT.longest * random.fraction() ** 2 : stride.share;
      const limit = Math.max(floor, step >= GAIT.least ? radius * (1 - step) : justBelow(radius));
      const isMet = yield* this.bringWithin(
        edges,
        limit,
        Math.min(MOST_EFFORT, 1 + failures / FAILURES_PER_EFFORT),
        end,
      );
      if (isMet) stride.lengthen();
      else stride.shorten();
      failures = isMet ? 0 : failures + 1;
      if (!isMet && brief.isBold && random.fraction() < WANDER_CHANCE) {
        yield* this.run(this.trialAt(edges[0], "polish", radius, this.anyChange()), "tighten", this.work / end);
      }
      edges = this.edgesBeyond(floor);
      if (!isMet && map.leftOut > 0 && edges.length > 0) yield* this.reclaim(map.reach[edges[0]]);
    }
    map.pair.forgetRim();
    this.limit = Math.min(this.limit, edges.length > 0 ? map.reach[edges[0]] : floor);
  }

  /** Stops at the first region that resists. */
  private *bringWithin(edges: number[], limit: number, effort: number, end: number): Steps<boolean> {
    const { map } = this;
    for (const focus of edges) {
      for (let tries = 0; map.regionOf[focus] !== LEFT_OUT && map.reach[focus] > limit; tries++) {
        if (tries === TRIES_PER_REGION || !this.goesOn(end)) return false;
        const trial = { ...this.trialAt(focus, "tighten", limit, this.anyChange()), effort };
        yield* this.run(trial, "tighten", this.work / end);
      }
    }
    return true;
  }

  /** Tries to serve an area that is left out, which frees its place among the outliers. */
  private *reclaim(limit: number): Steps<void> {
    const areas = this.leftOut();
    const focus = areas[this.random.below(areas.length)];
    yield* this.run(this.trialAt(focus, "serve", limit, this.anyChange()), "tighten", 1);
  }

  private *polish(end: number): Steps<void> {
    while (this.goesOn(end)) {
      yield* this.run(this.trialAt(this.anyArea(), "polish", this.limit, this.anyChange()), "polish", this.work / end);
    }
  }

  private trialAt(focus: number, purpose: Trial["purpose"], limit: number, change: number): Trial {
    const isBold = change !== 0 || (this.brief.isBold && this.random.below(4) > 0);
    return { focus, purpose, limit, change, isBold, effort: 1 };
  }

  /** A change in the number of regions that the count allows, and that does not go against its goal. */
  private anyChange(change = this.brief.isBold ? this.random.below(3) - 1 : 0): number {
    const { count } = this.brief;
    const isAgainst = count.goal === (change > 0 ? "fewest" : "most");
    return isAgainst || !this.allows(change) ? 0 : change;
  }

  private allows(change: number): boolean {
    const { least, most } = this.brief.count;
    return change > 0 ? this.map.count < most : this.map.count > least;
  }

  /** The change in the number of regions that would help a faulty area, if it is time for one. */
  private remedy(focus: number, round: number): number {
    const { map, brief, random } = this;
    const region = map.regionOf[focus];
    const wanted = region !== LEFT_OUT && !map.ledger.isQuorate(region) ? -1 : 1;
    const isAgainst = brief.count.goal === (wanted > 0 ? "fewest" : "most");
    if (round < (isAgainst || !brief.isBold ? STUBBORN_ROUNDS : 1)) return 0;
    const change = round < 2 * STUBBORN_ROUNDS || random.below(2) === 0 ? wanted : random.below(3) - 1;
    return this.allows(change) ? change : 0;
  }

  private isFaulty(area: number): boolean {
    const { map } = this;
    const region = map.regionOf[area];
    if (region === LEFT_OUT) return map.leftOut > map.problem.outliers;
    return map.reach[area] > this.limit || !map.isValid(region);
  }

  /** An area of each region that is faulty, and those that are left out if they are too many. */
  private faults(): number[] {
    const { map } = this;
    this.scans += map.level.size >> 2;
    const edges = map.regions().map((region) => map.edgeOf(region));
    return [...edges, ...this.shuffled(this.leftOut())].filter((area) => this.isFaulty(area));
  }

  /** The farthest area of each region that is wider than `floor`, widest first. */
  private edgesBeyond(floor: number): number[] {
    const { map } = this;
    this.scans += (map.level.size >> 2) + map.count;
    const edges = map.regions().map((region) => map.edgeOf(region));
    return edges.filter((area) => map.reach[area] > floor).sort((a, b) => map.reach[b] - map.reach[a]);
  }

  private leftOut(): number[] {
    const { regionOf, leftOut } = this.map;
    const areas: number[] = [];
    for (let area = 0; leftOut > 0 && area < regionOf.length; area++) if (regionOf[area] === LEFT_OUT) areas.push(area);
    this.scans += regionOf.length >> 4;
    return areas;
  }

  private shuffled(areas: number[]): number[] {
    for (let i = areas.length - 1; i > 0; i--) {
      const j = this.random.below(i + 1);
      [areas[i], areas[j]] = [areas[j], areas[i]];
    }
    return areas;
  }

  private anyArea(): number {
    return this.random.below(this.map.level.size);
  }

  private goesOn(end: number): boolean {
    return this.work < end && !this.brief.isOver();
  }

  private *run(trial: Trial, stage: string, fraction: number): Steps<boolean> {
    const isKept = this.trials.run(trial);
    if (this.work > this.reported + WORK_PER_STEP) {
      this.reported = this.work;
      yield { stage, fraction: Math.min(1, fraction) };
    }
    return isKept;
  }
}
