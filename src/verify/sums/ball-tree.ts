import type { Positions } from "../positions.js";

interface Ball {
  /** Its points are at `places[start..end)`, and all lie within `radius` of the point `pivot`. */
  start: number;
  end: number;
  pivot: number;
  radius: number;
  halves?: [number, number];
}

const LEAF = 16;

/** Nested balls around some points, which let a search pass over those that are far. Points go by their places in the list. */
export class BallTree {
  private readonly balls: Ball[] = [];
  private readonly places: Int32Array;

  constructor(
    private readonly points: readonly number[],
    private readonly apart: (a: number, b: number) => number,
    private readonly slack: (length: number) => number,
  ) {
    this.places = Int32Array.from(points.keys());
    if (points.length > 0) this.build(0, points.length, new Float64Array(points.length));
  }

  /** For each ball, the largest of a value over its points. */
  topsOf(valueAt: (place: number) => number): Float64Array {
    const tops = new Float64Array(this.balls.length).fill(-Infinity);
    for (let ball = tops.length - 1; ball >= 0; ball--) {
      const { start, end, halves } = this.balls[ball];
      if (halves) tops[ball] = Math.max(tops[halves[0]], tops[halves[1]]);
      for (let i = start; !halves && i < end; i++) tops[ball] = Math.max(tops[ball], valueAt(this.places[i]));
    }
    return tops;
  }

  /** Visits the points of all balls that come within their reach of a query, the nearer balls first. */
  search(
    distanceTo: (point: number) => number,
    reachOf: (ball: number) => number,
    visit: (place: number) => void,
  ): void {
    const gapOf = (ball: number): number => {
      const length = distanceTo(this.balls[ball].pivot);
      return length - this.balls[ball].radius - 2 * this.slack(length + this.balls[ball].radius);
    };
    const enter = (ball: number, gap: number): void => {
      const { start, end, halves } = this.balls[ball];
      if (gap > reachOf(ball)) return;
      if (!halves) {
        for (let i = start; i < end; i++) visit(this.places[i]);
        return;
      }
      const gaps = [gapOf(halves[0]), gapOf(halves[1])];
      const first = +(gaps[1] < gaps[0]);
      enter(halves[first], gaps[first]);
      enter(halves[1 - first], gaps[1 - first]);
    };
    if (this.balls.length > 0) enter(0, gapOf(0));
  }

  /** Halves the points across the line between two that are far apart. The middle one is the pivot. */
  private build(start: number, end: number, keys: Float64Array): number {
    const { points, apart } = this;
    const own = this.places.subarray(start, end);
    const sample = own.filter((_, i) => i % Math.ceil(own.length / LEAF) === 0);
    const spanOf = (from: number, among: Int32Array) =>
      among.reduce((most, place) => Math.max(most, apart(points[from], points[place])), 0);
    const farthest = (from: number) =>
      sample.reduce((a, b) => (apart(points[from], points[b]) > apart(points[from], points[a]) ? b : a));
    const spans = Array.from(sample, (place) => spanOf(place, sample));
    const middle = sample[spans.indexOf(Math.min(...spans))] ?? sample[0];
    const ball: Ball = { start, end, pivot: points[middle], radius: spanOf(middle, own) };
    const number = this.balls.push(ball) - 1;
    if (own.length <= LEAF) return number;
    const from = farthest(middle);
    const to = farthest(from);
    for (const place of own) keys[place] = apart(points[place], points[from]) - apart(points[place], points[to]) || 0;
    own.sort((a, b) => keys[a] - keys[b]);
    const half = (start + end) >> 1;
    ball.halves = [this.build(start, half, keys), this.build(half, end, keys)];
    return number;
  }
}

export function ballTreeOf(positions: Positions, points: readonly number[]): BallTree {
  return new BallTree(
    points,
    (a, b) => positions.apart(a, b),
    (length) => positions.slack(length),
  );
}
