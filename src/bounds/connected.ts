// The bound from the connected parts of balls. A cluster that holds p and has its center at c lies within the part of
// c's ball that can be reached from p. So let b(p) be the least radius at which, for some c, that part is enough for a
// cluster, and holds c if centers are members. No connected clustering that serves p has a radius below b(p).

import FlatQueue from "flatqueue";
import { justAbove, justBelow } from "../geometry/floats.js";
import { type Bound, LEFT_OUT, NO_BOUND, type Problem } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import type { Graph } from "../rule/connected.js";
import { Marks } from "../rule/connected.js";
import { Ledger } from "../rule/ledger.js";
import { Neighbours } from "../space/neighbours.js";

const POINTS_PER_STEP = 256;
/** Centers near a point are tried first, since one of them nearly always shows that the point is no witness. */
const FIRST_CENTERS = 8;

/**
 * The largest b, or with z outliers the (z + 1)th largest, if it is above `known`. Points are tried by falling distance
 * from their centers in `centerOf` until `budget` is spent, and a point counts only if all its centers were tried.
 */
export function* connectedBound(problem: Problem, centerOf: Int32Array, known: Bound, budget: number): Steps<Bound> {
  const { space } = problem;
  const wanted = mostLeftOut(problem) + 1;
  const floods = new Floods(problem, budget);
  const suspects = new Neighbours();
  const radii = new Float64Array(space.siteCount);
  for (const [point, site] of centerOf.entries()) {
    const distance = site === LEFT_OUT ? Infinity : space.distance(point, site);
    if (site !== LEFT_OUT) radii[site] = Math.max(radii[site], distance);
    suspects.push(point, -distance);
  }
  suspects.sort();
  const witnesses = new FlatQueue<number>();
  let floor = known.distance;
  for (let i = 0; i < suspects.length && !floods.isSpent; i++) {
    if (i % POINTS_PER_STEP === 0) yield { stage: "bound", fraction: i / suspects.length };
    const point = suspects.ids[i];
    const ceiling = centerOf[point] === LEFT_OUT ? Infinity : radii[centerOf[point]];
    const value = ceiling > floor ? floods.reach(point, floor, ceiling) : 0;
    if (value <= floor) continue;
    witnesses.push(point, value);
    if (witnesses.length > wanted) witnesses.pop();
    if (witnesses.length === wanted) floor = witnesses.peekValue() as number;
  }
  if (witnesses.length < wanted) return NO_BOUND;
  const points = Array.from({ length: wanted }, () => witnesses.pop() as number);
  return { kind: "connected", distance: floor, length: space.toLength(floor), points };
}

/** Where weight is served, a rival may leave out as many of the lightest points as fit into the spare weight. */
function mostLeftOut({ outliers, weights, spareWeight }: Problem): number {
  if (!weights || spareWeight === undefined) return outliers;
  let spare = spareWeight * (1 + 1e-9);
  const tooMany = weights.toSorted().findIndex((weight) => {
    spare -= weight;
    return spare < 0;
  });
  return tooMany < 0 ? outliers : Math.min(outliers, tooMany);
}

/** Whether every point that is left out has a b above `maxRadius`. */
export function servesAllThatCanBe(problem: Problem, centerOf: Int32Array, budget: number): boolean {
  const { maxRadius = Number.MAX_VALUE } = problem;
  const floods = new Floods(problem, budget);
  return centerOf.every((site, point) => site !== LEFT_OUT || floods.reach(point, maxRadius, justAbove(maxRadius)) > 0);
}

class Floods {
  private readonly ledger: Ledger;
  private readonly seen: Marks;
  private readonly queue = new FlatQueue<number>();
  private readonly centers = new Neighbours();
  /** The points of the last flood, and those that some flood has shown to be no witnesses. */
  private flooded: number[] = [];
  private readonly isCleared: Uint8Array;

  constructor(
    private readonly problem: Problem,
    private budget: number,
  ) {
    this.ledger = new Ledger(problem.rule, 1);
    this.seen = new Marks(problem.space.size);
    this.isCleared = new Uint8Array(problem.space.size);
  }

  get isSpent(): boolean {
    return this.budget <= 0;
  }

  /** b(point), which is at most `ceiling`; or 0 if it is at most `floor`, or if the budget ends. `floor` never falls. */
  reach(point: number, floor: number, ceiling: number): number {
    const { centers } = this;
    let best = ceiling;
    for (const count of [FIRST_CENTERS, Infinity]) {
      if (this.isCleared[point]) return 0;
      this.problem.space.nearestSites(point, justBelow(best), count, centers);
      centers.sort();
      this.budget -= centers.length;
      for (let i = 0; i < centers.length && centers.distances[i] < best; i++) {
        best = this.flood(point, centers.ids[i], best);
        if (this.isSpent) return 0;
        if (best > floor) continue;
        for (const other of this.flooded) this.isCleared[other] = 1;
        return 0;
      }
    }
    return best;
  }

  /** The least radius around a center at which the flood from `start` is enough, or `ceiling` if that is less. */
  private flood(start: number, center: number, ceiling: number): number {
    const { ledger, seen, queue } = this;
    const { space } = this.problem;
    const { offsets, targets } = this.problem.adjacency as Graph;
    let holdsCenter = !space.selfCentered;
    let radius = 0;
    this.flooded = [];
    ledger.clear(0);
    ledger.seat(0, center);
    seen.clear();
    seen.add(start);
    queue.clear();
    queue.push(start, space.distance(start, center));
    while (queue.length > 0) {
      radius = Math.max(radius, queue.peekValue() as number);
      const point = queue.pop() as number;
      this.flooded.push(point);
      ledger.add(0, point);
      holdsCenter ||= point === center;
      if (holdsCenter && ledger.isQuorate(0)) return radius;
      this.budget -= 1 + (offsets[point + 1] - offsets[point]) / 8;
      for (let link = offsets[point]; link < offsets[point + 1]; link++) {
        const other = targets[link];
        if (seen.has(other)) continue;
        seen.add(other);
        const distance = space.distance(other, center);
        if (distance < ceiling) queue.push(other, distance);
      }
    }
    return ceiling;
  }
}
