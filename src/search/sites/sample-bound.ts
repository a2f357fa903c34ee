// A bound for few clusters of very many points. If sampled points carry prices that add up to P, one of K centers must
// reach P ÷ K of them. Prices come from a program on samples, and how far that takes is then measured for every site.

import FlatQueue from "flatqueue";
import { sumOf } from "../../arrays.js";
import { boundOf } from "../../bounds/spread.js";
import { type Coarse, coarsen, diameterOf, middleOf, spanOf } from "../../construct/coarsening.js";
import { justBelow } from "../../geometry/floats.js";
import { type Bound, mostOf, type Problem } from "../../model/problem.js";
import { type Bracket, searchTargets } from "../../model/target-search.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { createRule } from "../../rule/rule.js";
import { NODE_WIDTH } from "../../space/kd-tree.js";
import { Neighbours } from "../../space/neighbours.js";
import type { VectorSpace } from "../../space/vector-space.js";
import { evenCells, evenSites } from "./multilevel.js";
import { Program, SiteFacts } from "./program.js";
import { addUnreached } from "./separate.js";
import { Simplex } from "./simplex.js";

const SAMPLED_POINTS = 2500;
const SAMPLED_SITES = 8000;
/** The first program is posed at this share of the radius, and each other where the last points to. */
const FIRST_GUESS = 0.93;
/** A limit at which the clusters suffice is followed by at most this share of it. */
const LEAST_FALL = 0.96;
/** The more prices there are, the more use they make of the gaps between sampled sites. The bound loses so many widths. */
const LOSS_PER_CLUSTER = 0.08;
const MOST_LOSS = 1.5;
const PAUSE_WORK = 2e6;
/** Far more than rounding can move a sum of prices, or a distance. */
const MARGIN = 1e-6;
const PRECISION = 0.002;

interface Priced {
  readonly points: number[];
  readonly prices: number[];
}

/** For problems that leave no point out. */
export function* boundByCover(problem: Problem<VectorSpace>, radius: number, known: Bound, work: number): Steps<Bound> {
  const { sites, width } = evenSites(problem.space, SAMPLED_SITES);
  if (radius - Math.min(MOST_LOSS, mostOf(problem) * LOSS_PER_CLUSTER) * width <= known.distance) return known;
  const clusters = mostOf(problem);
  const plain = {
    ...problem,
    rule: createRule([{ min: 1, max: Infinity }], new Int32Array(0)),
    openSites: new Int32Array(0),
  };
  const cells = evenCells({ ...plain, count: { least: 0, most: 1 } }, SAMPLED_POINTS).cells;
  const sample = coarsen({ ...plain, count: undefined }, cells, sites);
  const posed = { ...sample.problem, rule: plain.rule };
  const facts = { ...new SiteFacts(posed), gauges: [] };
  const spent = (): number => posed.space.work + problem.space.work;
  const stopAt = spent() + work;
  let best = known;
  let last: Program | undefined;
  let next = Math.max(FIRST_GUESS * radius, (known.distance + radius) / 2);
  const guess = ({ missed, met, tries }: Bracket) =>
    tries === 0 || (next > missed + (met - missed) / 8 && next < met - (met - missed) / 32) ? next : undefined;
  const range = { missed: known.distance, met: radius, precision: PRECISION, hasWork: () => spent() < stopAt, guess };
  yield* searchTargets(range, function* (limit) {
    const program = new Program(posed, limit, facts);
    if (last) program.inherit(last, 0);
    last = program;
    const priced = yield* price(program, sample, work / 4);
    const total = sumOf(priced.prices);
    // In the plane, the clusters that it takes fall with the square of the radius.
    next = limit * Math.min(Math.sqrt(total / clusters), total > clusters ? Infinity : LEAST_FALL);
    if (!(total > clusters)) return limit;
    const reach = yield* leastReach(problem.space, priced, ((1 - MARGIN) * total) / clusters, work / 10);
    const rows = priced.points.map((point) => ({ kind: "reach" as const, points: [point] }));
    const refutation = { clusters, rows, cases: [{ rows: [...rows.keys()], factors: priced.prices }] };
    if (reach > best.distance) best = boundOf(problem, justBelow(reach), refutation);
    return undefined;
  });
  return best;
}

function* price(program: Program, { points }: Coarse, work: number): Steps<Priced> {
  const { space, seed } = program.problem;
  const simplex = new Simplex(program, new Random(seed));
  for (const stopAt = space.work + work; space.work < stopAt; ) {
    const status = simplex.solve(Math.min(stopAt, space.work + PAUSE_WORK));
    if (status === "refuted" || (status === "met" && addUnreached(program, simplex.choice, false) === 0)) break;
    yield { stage: "bound", fraction: 0 };
  }
  const priced: Priced = { points: [], prices: [] };
  const { lines, prices } = simplex.prices;
  for (const [i, { row }] of lines.entries()) {
    if (row.kind !== "reach" || !(prices[i] > MARGIN)) continue;
    priced.points.push(points[row.points[0]]);
    priced.prices.push(Number(prices[i].toPrecision(6)));
  }
  return priced;
}

/**
 * No site has points worth `share` strictly within this distance. That reach changes no faster than the site moves, so
 * one site speaks for its whole node of the tree, and the node that might do best is split first.
 */
function* leastReach(space: VectorSpace, { points, prices }: Priced, share: number, work: number): Steps<number> {
  const tree = space.data.sites ?? space.data.points;
  const near = new Neighbours();
  let least = Infinity;
  /** Or `most`, if that is less. Only the points beyond `inner` need sorting, unless those within it are enough. */
  const reachOf = (site: number, most: number, inner = 0.9 * least): number => {
    let total = 0;
    near.length = 0;
    for (let i = 0; i < points.length; i++) {
      const distance = space.distance(points[i], site);
      if (distance < inner) total += prices[i];
      else if (distance < most) near.push(i, distance);
    }
    space.work += points.length / 2 + 4 * near.length;
    if (total >= share) return reachOf(site, most, 0);
    near.sort();
    for (let i = 0; i < near.length; i++) {
      total += prices[near.ids[i]];
      if (total >= share) return near.distances[i];
    }
    return most;
  };
  const queue = new FlatQueue<number>();
  queue.push(0, 0);
  for (let steps = 1, stopAt = space.work + work; space.work < stopAt; steps++) {
    if (!((queue.peekValue() ?? Infinity) < (1 - PRECISION) * least)) break;
    const node = queue.pop() as number;
    const [start, end, toRight] = tree.nodes.subarray(node * NODE_WIDTH, (node + 1) * NODE_WIDTH);
    const distinct = diameterOf(tree, node, space.manhattan) > 0 ? end : start + 1;
    for (let site = start; toRight === 0 && site < distinct; site++) least = reachOf(site, least);
    for (const child of toRight === 0 ? [] : [node + 1, node + toRight]) {
      const site = middleOf(tree, child);
      const span = spanOf(tree, child, site, space.manhattan);
      const reach = reachOf(site, least + span);
      least = Math.min(least, reach);
      queue.push(child, reach - span);
    }
    if (steps % 1024 === 0) yield { stage: "bound", fraction: 0 };
  }
  return (1 - MARGIN) * Math.min(least, queue.peekValue() ?? Infinity);
}
