// Each cluster's total of every measure lies within the limits of its site.
import { amountOf, maxAt, minAt, type Rule } from "../../rule/rule.js";
import { addRow, GRID, type Term } from "../program.js";
import { SUM_SLACK } from "../subproblem.js";
import type { Ball, Condition, SharedClustering } from "./condition.js";

type Amount = (point: number) => number;

/** One measure of the rule. */
interface Measure {
  amount: Amount;
  minOf(ball: Ball): number;
  maxOf(ball: Ball): number;
}

/** For the points from 0 up to `size`. */
export function clusterSizes(rule: Rule, size: number): Condition {
  const measures: Measure[] = Array.from(rule.min, (_, measure) => ({
    amount: (point) => amountOf(rule, point, measure),
    minOf: ({ site }) => minAt(rule, site, measure),
    maxOf: ({ site }) => maxAt(rule, site, measure),
  }));
  return {
    isChoosy: rule.capped,
    admits: (members, ball) =>
      measures.every(({ amount, minOf, maxOf }) => {
        const total = totalOf(members, amount);
        return total >= minOf(ball) && total <= maxOf(ball);
      }),
    addRows(whole) {
      for (const ball of whole.balls.keys()) for (const measure of measures) addLimits(whole, ball, measure);
    },
    forbid(whole, clusters) {
      for (const [ball, members] of clusters) {
        for (const measure of measures) {
          forbidIfLight(whole, whole.balls[ball], members, measure, size);
          forbidIfHeavy(whole, whole.balls[ball], members, measure);
        }
      }
    },
  };
}

function totalOf(members: readonly number[], amount: Amount): number {
  return members.reduce((sum, point) => sum + amount(point), 0);
}

function termsOf({ balls, takes }: SharedClustering, ball: number, coefficientOf: Amount): Term[] {
  return Array.from(balls[ball].members, (point, i) => [takes[ball][i], coefficientOf(point)]);
}

function addLimits(whole: SharedClustering, ball: number, { amount, minOf, maxOf }: Measure): void {
  const { program, balls, opens } = whole;
  const [min, max] = [minOf(balls[ball]), maxOf(balls[ball])];
  const weigh = (limit: number, cap: number, units: Amount): Term[] => [
    ...termsOf(whole, ball, (point) => Math.min(cap, units(point))),
    [opens[ball], -limit],
  ];
  if (min > 0) {
    const { limit, units } = onGrid(balls[ball].members, amount, min, (x) => Math.ceil(x * SUM_SLACK));
    addRow(program, 0, weigh(limit, limit, units), Infinity);
  }
  if (max < Infinity) {
    const { limit, units } = onGrid(balls[ball].members, amount, max, (x) => Math.floor(x / SUM_SLACK));
    addRow(program, -Infinity, weigh(limit, limit + 1, units), 0);
  }
}

/** A limit and the members' amounts in whole units: as they are if they fit the grid, and otherwise rounded. */
function onGrid(members: Int32Array, amount: Amount, limit: number, round: (units: number) => number) {
  if (limit <= GRID && Number.isInteger(limit) && members.every((point) => Number.isInteger(amount(point)))) {
    return { limit, units: amount };
  }
  return { limit: GRID, units: (point: number) => round((amount(point) / limit) * GRID) || 0 };
}

/** The set stays too light if it gains the lightest other points. A cluster with such a minimum needs one more. */
function forbidIfLight(
  whole: SharedClustering,
  at: Ball,
  members: number[],
  { amount, minOf }: Measure,
  size: number,
): void {
  const shortfall = minOf(at) - totalOf(members, amount);
  if (shortfall <= 0) return;
  const light = new Set(members);
  const others = Array.from({ length: size }, (_, point) => point).filter((point) => !light.has(point));
  for (const point of lightestWithin(others, amount, shortfall)) light.add(point);
  whole.balls.forEach((ball, i) => {
    if (minOf(ball) < minOf(at) || !members.every((point) => ball.members.includes(point))) return;
    const outside = termsOf(whole, i, (point) => Number(!light.has(point)));
    addRow(whole.program, 0, [...outside, [whole.opens[i], -1]], Infinity);
  });
}

/** The set stays too heavy if it loses its lightest points. No cluster with such a maximum holds all of the rest. */
function forbidIfHeavy(whole: SharedClustering, at: Ball, members: number[], { amount, maxOf }: Measure): void {
  const excess = totalOf(members, amount) - maxOf(at);
  if (excess <= 0) return;
  const heavy = new Set(members);
  for (const point of lightestWithin(members, amount, excess)) heavy.delete(point);
  whole.balls.forEach((ball, i) => {
    if (maxOf(ball) > maxOf(at) || ![...heavy].every((point) => ball.members.includes(point))) return;
    const inside = termsOf(whole, i, (point) => Number(heavy.has(point)));
    addRow(whole.program, 0, inside, heavy.size - 1);
  });
}

/** The lightest points, as far as their total is clearly less than `room`. */
function lightestWithin(points: number[], amount: Amount, room: number): number[] {
  let total = 0;
  return points
    .toSorted((a, b) => amount(a) - amount(b))
    .filter((point) => {
      total += amount(point);
      return total < 0.99 * room;
    });
}
