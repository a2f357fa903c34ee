// Decides which trials to run on one level. The ranks are: valid, the count, what is served, the radius, the cost.
import { justBelow } from "../geometry/floats.js";
import type { Steps } from "../parallel/steps.js";
import type { Random } from "../random.js";
import { Marks } from "../rule/connected.js";
import type { Count } from "../rule/count.js";
import { LEFT_OUT } from "../solver/problem.js";
import type { Carver } from "./carve.js";
import type { Plan } from "./plan.js";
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
/** Steps of the radius, as shares of it. */
const FIRST_STEP = 0.04;
const LEAST_STEP = 2e-4;
const LONGEST_LEAP = 0.16;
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
    private readonly plan: Plan,
    carver: Carver,
    private readonly brief: Brief,
    private readonly random: Random,
  ) {
    this.trials = new Trials(plan, carver, random, brief.isRadius);
    this.seen = new Marks(plan.level.size);
    this.limit = plan.problem.maxRadius ?? Number.MAX_VALUE;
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
    const { plan, seen } = this;
    seen.clear();
    for (let focus = 0; focus < plan.level.size && !this.brief.isOver(); focus++) {
      if (seen.has(focus) || plan.regionOf[focus] === LEFT_OUT) continue;
      const trial: Trial = { focus, purpose: "mend", limit: this.limit, change: 0, isBold: false, effort: 1 };
      yield* this.run(trial, "seed", focus / plan.level.size);
      for (const area of this.trials.patch.areas) seen.add(area);
    }
  }

  /** Tries for valid regions within a radius. If that fails, they are left as near to it as they got. */
  *mendWithin(radius: number, budget: number): Steps<void> {
    const { limit } = this;
    this.limit = Math.min(limit, radius);
    this.plan.cost.avoid(radius);
    yield* this.smooth();
    yield* this.mend(budget);
    this.plan.cost.avoid(Infinity);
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
    if (this.plan.problem.maxRadius !== undefined) yield* this.serve(share(SERVING_SHARE));
    for (const [round, part] of TIGHTENING_SHARES.entries()) {
      if (this.brief.isRadius) yield* this.tighten(share(part), floor);
      yield* this.polish(share(POLISH_SHARES[round]));
    }
  }

  /** Regions that fit tightly are hard to narrow, so they are narrowed first, and kept so while that is no obstacle. */
  private *pursueCount(end: number, floor: number): Steps<void> {
    const { plan, random, brief, limit: widest } = this;
    const isNarrowed = brief.isRadius && plan.problem.maxRadius === undefined;
    if (isNarrowed) yield* this.tighten(this.work + NARROWING_SHARE * (end - this.work), floor);
    const narrow = this.limit;
    this.limit = widest;
    const { least, most, goal } = brief.count;
    const change = goal === "most" ? 1 : -1;
    for (let failures = 0; (goal === "most" ? plan.count < most : plan.count > least) && this.goesOn(end); ) {
      const effort = Math.min(MOST_EFFORT, 1 + (random.fraction() * failures) / COUNT_FAILURES_PER_EFFORT);
      // So many average regions have one region's worth to spare. With no more than that, all would have to fit exactly.
      const enough = plan.count / Math.abs((goal === "most" ? most : least) - plan.count);
      const regions = Math.min(WIDEST_PATCH, enough * (1 + 2 * random.fraction()));
      const limit = failures < NARROW_FAILURES ? narrow : widest;
      const trial: Trial = { ...this.trialAt(this.anyArea(), "count", limit, change), effort, regions };
      failures = (yield* this.run(trial, "count", this.work / end)) ? failures >> 1 : failures + 1;
    }
  }

  private *serve(end: number): Steps<void> {
    const { plan, random } = this;
    for (let failures = 0; plan.leftOut > 0 && this.goesOn(end) && failures < MOST_FAILURES + plan.leftOut; ) {
      for (const focus of this.shuffled(this.leftOut())) {
        if (plan.regionOf[focus] !== LEFT_OUT || !this.goesOn(end)) continue;
        const change = this.anyChange(random.below(2) === 0 ? 1 : undefined);
        const trial = this.trialAt(focus, "serve", this.limit, change);
        failures = (yield* this.run(trial, "serve", this.work / end)) ? 0 : failures + 1;
      }
    }
  }

  /** Aims below the radius by a step that grows with each success and shrinks with each failure. */
  private *tighten(end: number, floor: number): Steps<void> {
    const { plan, brief, random } = this;
    let edges = this.edgesBeyond(floor);
    for (let step = FIRST_STEP, failures = 0; edges.length > 0 && failures < MOST_FAILURES && this.goesOn(end); ) {
      const radius = plan.reach[edges[0]];
      plan.cost.avoid(radius);
      // Where small steps fail, a long one may lead to another arrangement.
      const stride =
        step <= LEAST_STEP && random.fraction() < LEAP_CHANCE ? LONGEST_LEAP * random.fraction() ** 2 : step;
      const limit = Math.max(floor, stride > LEAST_STEP ? radius * (1 - stride) : justBelow(radius));
      const isMet = yield* this.bringWithin(
        edges,
        limit,
        Math.min(MOST_EFFORT, 1 + failures / FAILURES_PER_EFFORT),
        end,
      );
      step = isMet ? Math.min(LONGEST_LEAP, 2 * Math.max(step, LEAST_STEP / 2)) : step / 2;
      failures = isMet ? 0 : failures + 1;
      if (!isMet && brief.isBold && random.fraction() < WANDER_CHANCE) {
        yield* this.run(this.trialAt(edges[0], "polish", radius, this.anyChange()), "tighten", this.work / end);
      }
      edges = this.edgesBeyond(floor);
      if (!isMet && plan.leftOut > 0 && edges.length > 0) yield* this.reclaim(plan.reach[edges[0]]);
    }
    plan.cost.avoid(Infinity);
    this.limit = Math.min(this.limit, edges.length > 0 ? plan.reach[edges[0]] : floor);
  }

  /** Stops at the first region that resists. */
  private *bringWithin(edges: number[], limit: number, effort: number, end: number): Steps<boolean> {
    const { plan } = this;
    for (const focus of edges) {
      for (let tries = 0; plan.regionOf[focus] !== LEFT_OUT && plan.reach[focus] > limit; tries++) {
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
    return change > 0 ? this.plan.count < most : this.plan.count > least;
  }

  /** The change in the number of regions that would help a faulty area, if it is time for one. */
  private remedy(focus: number, round: number): number {
    const { plan, brief, random } = this;
    const region = plan.regionOf[focus];
    const wanted = region !== LEFT_OUT && !plan.ledger.isQuorate(region) ? -1 : 1;
    const isAgainst = brief.count.goal === (wanted > 0 ? "fewest" : "most");
    if (round < (isAgainst || !brief.isBold ? STUBBORN_ROUNDS : 1)) return 0;
    const change = round < 2 * STUBBORN_ROUNDS || random.below(2) === 0 ? wanted : random.below(3) - 1;
    return this.allows(change) ? change : 0;
  }

  private isFaulty(area: number): boolean {
    const { plan } = this;
    const region = plan.regionOf[area];
    if (region === LEFT_OUT) return plan.leftOut > plan.problem.outliers;
    return plan.reach[area] > this.limit || !plan.isValid(region);
  }

  /** An area of each region that is faulty, and those that are left out if they are too many. */
  private faults(): number[] {
    const { plan } = this;
    this.scans += plan.level.size >> 2;
    const edges = plan.regions().map((region) => plan.edgeOf(region));
    return [...edges, ...this.shuffled(this.leftOut())].filter((area) => this.isFaulty(area));
  }

  /** The farthest area of each region that is wider than `floor`, widest first. */
  private edgesBeyond(floor: number): number[] {
    const { plan } = this;
    this.scans += (plan.level.size >> 2) + plan.count;
    const edges = plan.regions().map((region) => plan.edgeOf(region));
    return edges.filter((area) => plan.reach[area] > floor).sort((a, b) => plan.reach[b] - plan.reach[a]);
  }

  private leftOut(): number[] {
    const { regionOf, leftOut } = this.plan;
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
    return this.random.below(this.plan.level.size);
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
