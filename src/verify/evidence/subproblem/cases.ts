// A proof by cases: some center serves each point, so try them all. It knows only that rivals never both open and that
// each cluster needs so many points of its own, so it can show that a subproblem is impossible but never that it is not.
import { type Claim, mayLeaveOut } from "../../claim.js";
import { rangeAt } from "../../demands.js";
import type { Ball } from "../../layout.js";

/** Each level of cases is a level of recursion. */
const MOST_POINTS = 500;
const CASES_PER_PAUSE = 200;
const NOBODY = -1;

interface State {
  /** For each point, the ball that holds it. */
  holders: Int32Array;
  /** Balls that may not open in this case. */
  barred: Uint8Array;
  opened: number;
  /** Required points with no open ball near: those that may yet get one, and those that are left out. */
  waiting: number[];
  leftOut: number[];
}

/** Pauses now and then. Returns true if every case fails. `rivals` lists the balls that cannot open with each ball. */
export function* failsInEveryCase(claim: Claim, balls: Ball[], rivals: number[][]): Generator<void, boolean> {
  const { certificate, request, count } = claim;
  if (certificate.points.length > MOST_POINTS) return false;
  const everyone = new Set([...certificate.points, ...balls.flatMap(({ members }) => members)]);
  const numbers = new Map([...everyone].map((point, i) => [point, i]));
  const members = balls.map((ball) => ball.members.map((point) => numbers.get(point) as number));
  const owns = balls.map(({ own }) => (own === undefined ? NOBODY : (numbers.get(own) ?? NOBODY)));
  const choices = certificate.points.map((): number[] => []);
  members.forEach((points, ball) => {
    for (const point of points) choices[point]?.push(ball);
  });
  const needs = balls.map(({ site }) => (request.options.weights ? 1 : rangeAt(request.demands[0], site).min));
  const mayStayOut = (points: number[]) =>
    mayLeaveOut(
      claim,
      points.map((point) => certificate.points[point]),
    );
  const failures = choices.map(() => 1);
  let cases = 0;

  /** Finds one more point for a ball: a free one, or one that its holder can replace. */
  function gain(ball: number, holders: Int32Array, asked: Set<number>): boolean {
    asked.add(ball);
    const canGo = (point: number) =>
      !asked.has(holders[point]) && owns[holders[point]] !== point && gain(holders[point], holders, asked);
    const found = members[ball].find((point) => holders[point] === NOBODY) ?? members[ball].find(canGo);
    if (found !== undefined) holders[found] = ball;
    return found !== undefined;
  }

  function opening(ball: number, state: State): State | undefined {
    if (state.opened >= count.most) return undefined;
    const holders = state.holders.slice();
    const own = owns[ball];
    if (own !== NOBODY) holders[own] = ball;
    const loser = own === NOBODY ? NOBODY : state.holders[own];
    if (loser !== NOBODY && !gain(loser, holders, new Set())) return undefined;
    for (let held = own === NOBODY ? 0 : 1; held < needs[ball]; held++)
      if (!gain(ball, holders, new Set())) return undefined;
    const barred = state.barred.slice();
    for (const rival of rivals[ball]) barred[rival] = 1;
    const waiting = state.waiting.filter((point) => !choices[point].includes(ball));
    return { ...state, holders, barred, waiting, opened: state.opened + 1 };
  }

  function* fails(state: State): Generator<void, boolean> {
    if (++cases % CASES_PER_PAUSE === 0) yield;
    if (mayStayOut([...state.leftOut, ...state.waiting])) return false;
    const left = state.waiting.map((point) => choices[point].filter((ball) => !state.barred[ball]));
    const ease = (i: number) => left[i].length / failures[state.waiting[i]];
    const hardest = left.reduce((best, _, i) => (ease(i) < ease(best) ? i : best), 0);
    const point = state.waiting[hardest];
    for (const ball of left[hardest]) {
      const next = opening(ball, state);
      if (next && !(yield* fails(next))) return false;
      state.barred[ball] = 1;
    }
    if (left[hardest].length === 0) failures[point]++;
    const leftOut = [...state.leftOut, point];
    return !mayStayOut(leftOut) || (yield* fails({ ...state, waiting: state.waiting.toSpliced(hardest, 1), leftOut }));
  }

  let state: State | undefined = {
    holders: new Int32Array(everyone.size).fill(NOBODY),
    barred: new Uint8Array(balls.length),
    waiting: [...choices.keys()],
    leftOut: [],
    opened: 0,
  };
  for (const [ball, { mustOpen }] of balls.entries()) if (state && mustOpen) state = opening(ball, state);
  return !state || (yield* fails(state));
}
