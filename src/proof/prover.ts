import { maxOf } from "../arrays.js";
import { answers, type Bound, LEFT_OUT, type Problem, type Solution, strongerBound } from "../model/problem.js";
import { identity } from "../space/kd-build.js";
import { Neighbours } from "../space/neighbours.js";
import type { Catalogue, Centers } from "./centers.js";
import { decide } from "./decide.js";
import { type Judge, pairsAt, TOP_LEVEL } from "./judge.js";
import { Neighbourhood } from "./neighbourhood.js";
import { applyAnswer, boundOf, entirety, type Question, relaxation, repair } from "./questions.js";
import { pairsOf, type Verdict } from "./subproblem.js";

/** The first step of a rising bound, as a share of the gap. */
const FIRST_STEP = 1 / 32;
const FIRST_HALVINGS = 5;
const PAIRS_PER_SUSPECT = 10;
const PLACES_PER_LEVEL = 3;

const FAR_POINTS_FOR_REBUILD = 200;
const MOST_REBUILD_PAIRS = 8e6;
const REBUILD_STEPS_PER_PAIR = 200;
const REBUILD_FAILURES = 2;

/** The way to whoever else works on the same problem. */
export interface Peer {
  tell(solution: Solution): void;
  /** A clustering that the peer has found since the last call. */
  ask(): Solution | undefined;
}

/** Narrows the gap between a clustering and its bound from both ends, one neighbourhood at a time. */
export class Prover {
  radius = Infinity;
  bound: Bound;
  /** No smaller radius is worth having, because another group needs this much. */
  floor = 0;
  private readonly centerOf: Int32Array;
  private readonly spans: Float64Array;
  private readonly everyPoint: Int32Array;
  private stuck: number[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly centers: Centers,
    private readonly judge: Judge,
    private readonly peer: Peer,
    solution: Solution,
  ) {
    this.bound = solution.bound;
    this.centerOf = new Int32Array(problem.space.size);
    this.spans = new Float64Array(problem.space.size);
    this.everyPoint = identity(new Int32Array(problem.space.size));
    this.consider(solution);
  }

  get isOptimal(): boolean {
    return Math.max(this.floor, this.bound.distance) >= this.centers.proved(this.radius);
  }

  /** Lets a local search work on a copy of the clustering. */
  search(improve: (problem: Problem, solution: Solution) => Solution): void {
    if (this.isOptimal) return;
    const improved = improve(this.problem, { centerOf: this.centerOf.slice(), bound: this.bound });
    this.consider(improved);
    this.bound = strongerBound(this.bound, improved.bound);
    this.peer.tell({ centerOf: this.centerOf, bound: this.bound });
  }

  /**
   * Asks for any radius below the present one, which ends in a proof once that is optimal. Each success is followed
   * by a bolder target. Returns when neighbourhoods up to this level decide nothing more, or when the radius is
   * below `rival`, that of another group.
   */
  async descend(level: number, rival: number): Promise<void> {
    let tooBold = 0;
    this.consider(this.peer.ask());
    while (!this.isOptimal && this.radius >= rival && (await this.reach(this.radius, level))) {
      const target = Math.max(tooBold, this.floor, this.bound.distance) / 2 + this.radius / 2;
      if (this.isOptimal || target >= this.radius) continue;
      if (!(await this.reach(target, Math.min(level, TOP_LEVEL)))) tooBold = target;
    }
  }

  /**
   * Where much of the clustering is far from the bound, builds new ones from nothing, by bisection. In many
   * dimensions every cluster borders on most others, so repairs are slow, but covering the hardest points first works.
   */
  async rebuild(): Promise<void> {
    let tooBold = 0;
    for (let failures = 0; failures < REBUILD_FAILURES && !this.isOptimal; ) {
      const target = Math.max(tooBold, this.floor, this.bound.distance) / 2 + this.radius / 2;
      if (this.farthest(target).length < FAR_POINTS_FOR_REBUILD) return;
      const candidates = this.centers.below(target).all(MOST_REBUILD_PAIRS);
      if (!candidates) return;
      const question = entirety(this.problem, candidates);
      const steps = REBUILD_STEPS_PER_PAIR * pairsOf(question.subproblem);
      const verdict = await decide(question.subproblem, { steps, nodes: 0, seconds: Infinity });
      this.learn(question, verdict, target, true);
      if (verdict.status !== "unknown") continue;
      tooBold = target;
      failures++;
    }
  }

  /** Raises the bound where points have the fewest candidates. */
  async ascend(level: number): Promise<void> {
    const firstStep = () => this.bound.distance + FIRST_STEP * (this.radius - this.bound.distance);
    const seen = new Set<number>();
    let places = 0;
    let target = firstStep();
    let catalogue = this.centers.below(target);
    for (const seed of this.suspects(catalogue, target, level)) {
      if (this.isOptimal || this.judge.workLeft <= 0 || places === PLACES_PER_LEVEL * (level + 1)) return;
      const neighbourhood = seen.has(seed) ? null : this.around(seed, catalogue, target, level);
      if (!neighbourhood) continue;
      places++;
      // Those that came in last are at the rim, and have not had a fair trial.
      for (const point of [...neighbourhood.required].slice(0, 1 + (neighbourhood.required.size >> 2))) seen.add(point);
      if (!(await this.refutes(neighbourhood, target, level))) continue;
      await this.climb(seed, level);
      target = firstStep();
      catalogue = this.centers.below(target);
    }
  }

  /** Finds how high the bound can go at one place. One that refutes a little often refutes all the way. */
  private async climb(seed: number, level: number): Promise<void> {
    let top = this.radius;
    for (let step = 0; step < FIRST_HALVINGS + level && !this.isOptimal && this.judge.workLeft > 0; step++) {
      const target = step === 0 ? top : this.bound.distance / 2 + Math.min(top, this.radius) / 2;
      const neighbourhood = this.around(seed, this.centers.below(target), target, level);
      if (!(neighbourhood && (await this.refutes(neighbourhood, target, level)))) top = target;
    }
  }

  /** Brings every span below the target, farthest first. On failure the bound may have risen to the target instead. */
  private async reach(target: number, topLevel: number): Promise<boolean> {
    const catalogue = this.centers.below(target);
    const isTooFar = (point: number) => this.spans[point] >= target;
    // A repair adds no far point, but a peer's clustering may have others.
    while (this.radius >= target) {
      for (const seed of this.farthest(target)) {
        for (let level = 0; isTooFar(seed); level++) {
          if (level > topLevel || this.judge.workLeft <= 0) return false;
          const neighbourhood = this.around(seed, catalogue, target, level);
          if (!neighbourhood) continue;
          if (!neighbourhood.isWhole) await this.tryRepair(neighbourhood, isTooFar, level);
          if (isTooFar(seed) && (await this.refutes(neighbourhood, target, level))) return false;
          this.consider(this.peer.ask());
        }
      }
    }
    return true;
  }

  /** Goes on from another valid clustering, if it is better. */
  private consider(solution?: Solution): void {
    if (!solution || !answers(this.problem, solution.centerOf)) return;
    this.stuck = solution.stuck ?? [];
    const spans = new Float64Array(this.spans.length);
    this.centers.measure(solution.centerOf, this.everyPoint, spans);
    const radius = maxOf(spans);
    if (radius >= this.radius) return;
    this.centerOf.set(solution.centerOf);
    this.spans.set(spans);
    this.radius = radius;
  }

  private async tryRepair(place: Neighbourhood, isTooFar: (point: number) => boolean, level: number): Promise<void> {
    const question = repair(this.problem, place, this.centerOf, isTooFar);
    const verdict = await this.judge.decide(question.subproblem, level);
    if (verdict.status === "feasible") this.accept(question, verdict.ballOf);
  }

  private async refutes(neighbourhood: Neighbourhood, target: number, level: number): Promise<boolean> {
    const question = relaxation(this.problem, neighbourhood);
    const verdict = await this.judge.decide(question.subproblem, level);
    this.learn(question, verdict, target, neighbourhood.isWhole);
    return verdict.status === "infeasible";
  }

  /** A relaxation's answer is a clustering only if it required every point. */
  private learn(question: Question, verdict: Verdict, target: number, isWhole: boolean): void {
    if (verdict.status === "feasible" && isWhole && target <= this.radius) this.accept(question, verdict.ballOf);
    if (verdict.status !== "infeasible") return;
    this.bound = strongerBound(this.bound, boundOf(this.problem, question, verdict.core, this.centers.proved(target)));
    this.peer.tell({ centerOf: this.centerOf, bound: this.bound });
  }

  private accept(question: Question, ballOf: Int32Array): void {
    applyAnswer(question, ballOf, this.centerOf);
    this.centers.measure(this.centerOf, question.points, this.spans);
    this.radius = maxOf(this.spans);
    this.peer.tell({ centerOf: this.centerOf, bound: this.bound });
  }

  /** With outliers, a point is only in trouble together with those that use up the allowance, so they come too. */
  private around(seed: number, catalogue: Catalogue, target: number, level: number): Neighbourhood | null {
    const { problem, centerOf } = this;
    const neighbourhood = new Neighbourhood(problem, catalogue, pairsAt(level), this.judge.workLeft);
    if (!neighbourhood.require(seed)) return null;
    for (let point = 0; problem.outliers > 0 && point < centerOf.length; point++) {
      if (centerOf[point] === LEFT_OUT) neighbourhood.require(point);
    }
    neighbourhood.grow(this.others(target));
    return neighbourhood;
  }

  private *others(target: number): Iterable<number> {
    yield* this.farthest(target);
    yield* this.everyPoint;
  }

  /** Up to `count` points whose spans are at the target or beyond, farthest first. */
  private farthest(target: number, count = Infinity): Int32Array {
    const { spans } = this;
    const far = new Neighbours();
    for (let point = 0; point < spans.length; point++) if (spans[point] >= target) far.push(point, -spans[point]);
    if (far.length > count) far.keepNearest(count);
    far.sort();
    return far.ids.subarray(0, far.length);
  }

  /** The points behind the present bound, and those that the clustering serves worst, by rising choice of centers. */
  private suspects(catalogue: Catalogue, target: number, level: number): number[] {
    const far = this.farthest(target, pairsAt(level) / PAIRS_PER_SUSPECT);
    const points = new Set([...this.bound.points, ...this.stuck, ...far]);
    const choices: { point: number; count: number }[] = [];
    const enough = this.judge.workLeft / 2;
    for (const point of points) {
      choices.push({ point, count: catalogue.around(point, pairsAt(level))?.length ?? Number.MAX_VALUE });
      if (this.judge.workLeft < enough) break;
    }
    return choices.sort((a, b) => a.count - b.count).map(({ point }) => point);
  }
}
