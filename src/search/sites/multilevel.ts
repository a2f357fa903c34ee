// Few clusters of very many points. Sites are chosen on coarse cells, and then moved ever less far on cells that are
// ever finer where the radius is decided. Only the last step looks at all points.
import { shareAmong } from "../../assign/reassign.js";
import {
  type Cell,
  coarsen,
  cutIntoCells,
  diameterOf,
  type Grain,
  middleOf,
  spanOf,
} from "../../construct/coarsening.js";
import { isComplete, LEFT_OUT, mostOf, type Problem, radiusOf, type Solution, sitesOf } from "../../model/problem.js";
import { type Bracket, searchTargets } from "../../model/target-search.js";
import type { Steps } from "../../parallel/steps.js";
import { amountOf } from "../../rule/rule.js";
import { identity } from "../../space/kd-build.js";
import { Neighbours } from "../../space/neighbours.js";
import type { VectorSpace } from "../../space/vector-space.js";
import { leastLoss, leastRadius } from "./aims.js";
import { assign, mightAssign } from "./assign.js";
import { Balls } from "./balls.js";
import { gaugesOf } from "./gauges.js";
import { SiteSearch } from "./site-search.js";

const CELLS = 6000;
const SITES = 2500;
const CELLS_PER_CLUSTER = 48;
/** How far sites may move on each level after the first, as a share of the radius. */
const MOVES = [0.2, 0.1, 0.05, 0.025, 0.012];
const POINTS_TRIED = 32;
const SITES_PER_CENTER = 48;
/** Of all work, for the first level; the others share as much again. */
const FIRST_SHARE = 0.15;
/** The radius on all points is found to within this share. */
const PRECISION = 0.001;

/** Cells of about equal width, none of which is a large part of a cluster. */
export function evenCells(
  problem: Problem<VectorSpace>,
  count: number,
): { cells: Cell[]; width: number; grain: Grain } {
  const { space, rule } = problem;
  const tree = space.data.points;
  const running = new Float64Array(rule.amounts ? space.size + 1 : 0);
  for (let point = 0; point + 1 < running.length; point++)
    running[point + 1] = running[point] + amountOf(rule, point, 0);
  const amountIn = (start: number, end: number): number => (rule.amounts ? running[end] - running[start] : end - start);
  const heaviest = amountIn(0, space.size) / (CELLS_PER_CLUSTER * mostOf(problem));
  const grain: Grain = {
    isTooWide: (node, width) => diameterOf(tree, node, space.manhattan) > width,
    isTooHeavy: (start, end) => amountIn(start, end) > heaviest,
  };
  return { ...cutIntoCells(tree, grain, diameterOf(tree, 0, space.manhattan), count), grain };
}

/** Sites that are spread as evenly as such cells. */
export function evenSites({ data, manhattan }: VectorSpace, count: number): { sites: number[]; width: number } {
  const tree = data.sites ?? data.points;
  const grain: Grain = {
    isTooWide: (node, width) => diameterOf(tree, node, manhattan) > width,
    isTooHeavy: () => false,
  };
  const { cells, width } = cutIntoCells(tree, grain, diameterOf(tree, 0, manhattan), count);
  return { sites: cells.map(({ point }) => point), width };
}

/** A complete clustering, from the sites of a known one; or null. */
export function* solveCoarsely(problem: Problem<VectorSpace>, known: Solution, work: number): Steps<Int32Array | null> {
  const { space, maxRadius } = problem;
  const servesSome = maxRadius !== undefined && problem.outliers > 0;
  // Where much is left out, nearly all cells become rows.
  const even = evenCells(problem, servesSome ? CELLS / 2 : CELLS);
  let sites: number[] = Array.from(sitesOf(space, known.centerOf));
  let radius = Math.min(radiusOf(space, known.centerOf), maxRadius ?? Infinity);
  for (const [level, move] of [0, ...MOVES].entries()) {
    const cells = level === 0 || servesSome ? even.cells : cellsAtRim(space, even, sites, radius, move * radius);
    const offered =
      level === 0 ? evenSites(space, SITES).sites : sites.flatMap((site) => sitesNear(space, site, move * radius));
    const coarse = coarsen(problem, cells, [...sites, ...offered]);
    const isOpen = new Set(sites);
    const start = Int32Array.from(coarse.sites.keys()).filter((site) => isOpen.has(coarse.sites[site]));
    const aim = (servesSome ? leastLoss : leastRadius)(coarse.problem);
    const search = new SiteSearch(
      aim,
      new Int32Array(cells.length).fill(LEFT_OUT),
      servesSome ? 0 : known.bound.distance / 2,
    );
    const share = level === 0 ? FIRST_SHARE : FIRST_SHARE / MOVES.length;
    yield* search.descendFrom(start, servesSome ? space.size * 1e9 : radius, share * work);
    if (search.value === Infinity) continue;
    sites = Array.from(sitesOf(coarse.problem.space, search.centerOf), (site) => coarse.sites[site]);
    if (!servesSome) radius = search.value;
  }
  return yield* assignAll(problem, sites, servesSome ? maxRadius : radius);
}

/** Cells that are narrow wherever a point might set the radius once the sites have moved. */
function cellsAtRim(
  space: VectorSpace,
  even: ReturnType<typeof evenCells>,
  sites: number[],
  radius: number,
  move: number,
): Cell[] {
  const tree = space.data.points;
  const atRim = new Map<number, boolean>();
  const isTooWide = (node: number, width: number): boolean => {
    const diameter = diameterOf(tree, node, space.manhattan);
    if (diameter > 1.5 * even.width || diameter <= width) return diameter > width;
    if (!atRim.has(node)) {
      const point = middleOf(tree, node);
      atRim.set(
        node,
        sites.every(
          (site) => space.distance(point, site) + spanOf(tree, node, point, space.manhattan) + move >= radius,
        ),
      );
    }
    return atRim.get(node) as boolean;
  };
  const { cells, width } = cutIntoCells(tree, { ...even.grain, isTooWide }, 1.5 * even.width, CELLS + SITES);
  const gapOf = (point: number): number =>
    sites.reduce((gap, site) => Math.min(gap, space.distance(point, site)), Infinity);
  // At the rim a cell's farthest point stands for it, so that the radius on cells is no flattery.
  return cells.map((cell) => {
    let [farthest, widest] = [cell.point, gapOf(cell.point)];
    const stride = Math.ceil((cell.end - cell.start) / POINTS_TRIED);
    for (let point = cell.start; widest + width + move / 2 >= radius && point < cell.end; point += stride) {
      if (gapOf(point) > widest) [farthest, widest] = [point, gapOf(point)];
    }
    return { ...cell, point: farthest };
  });
}

function sitesNear(space: VectorSpace, site: number, distance: number): number[] {
  const found = new Neighbours();
  const tree = space.siteTree.aim(space.siteCoords, site);
  tree.within(distance, Infinity, found);
  if (found.length < SITES_PER_CENTER) tree.nearest(Infinity, SITES_PER_CENTER, found);
  space.charge(tree);
  const near = found.ids.subarray(0, found.length).sort();
  return Array.from(near.filter((_, i) => i % Math.ceil(near.length / SITES_PER_CENTER) === 0));
}

/** Shares all points among the sites, within as little more than `estimate` as it takes. */
function* assignAll(problem: Problem<VectorSpace>, sites: number[], estimate: number): Steps<Int32Array | null> {
  const { space, maxRadius = Infinity } = problem;
  const gauges = gaugesOf(problem);
  // The limit rises from the estimate in growing steps, and is given up at twice that.
  const guess = ({ missed, tries, isAnyMet }: Bracket) =>
    isAnyMet ? undefined : Math.min(maxRadius, missed * (1 + (tries && PRECISION * 4 * 3 ** (tries - 1))));
  const range = { missed: estimate, met: Infinity, precision: PRECISION, guess, hasWork: () => !isHopeless };
  let isHopeless = false;
  const { met: high } = yield* searchTargets(range, function* (limit) {
    yield { stage: "territory", fraction: 0 };
    if (limit >= maxRadius || mightAssign(problem, gauges, new Balls(space, limit), sites)) return limit;
    isHopeless = limit >= 2 * estimate;
    return undefined;
  });
  if (high === Infinity) return null;
  // Whole points, and centers that stay in their own clusters, may take a little more.
  for (const limit of new Set([1, 1.003, 1.02].map((stretch) => Math.min(maxRadius, stretch * high)))) {
    const open = Int32Array.from(sites);
    const centerOf =
      problem.outliers > 0 || gauges.length === 1
        ? assign(problem, gauges, new Balls(space, limit), sites)
        : (yield* shareAmong(problem, identity(new Int32Array(space.size)), open, limit))?.map((sink) => open[sink]);
    if (centerOf && isComplete(problem, { centerOf })) return centerOf;
  }
  return null;
}
