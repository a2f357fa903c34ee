// The map at one resolution. Large regions are drawn on a coarse map first, where each area stands for many points.
import type { Pricing } from "../../cost/pair-cost.js";
import type { Problem } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { buildGraph, type Graph } from "../../rule/connected.js";
import { amountOf, type Rule } from "../../rule/rule.js";
import { identity } from "../../space/kd-build.js";
import { Neighbours } from "../../space/neighbours.js";
import { sortByKey } from "../../space/select.js";
import type { Space } from "../../space/space.js";
import { hasCoordinates } from "../../space/vector-space.js";

export interface Level {
  /** How many areas there are. */
  readonly size: number;
  readonly graph: Graph;
  readonly rule: Rule;
  /** The area that holds each point of the problem. */
  readonly areaOf: Int32Array;
  /** The point from which each area's distances are measured, and what is added to them for its extent. */
  readonly points: Int32Array;
  readonly margins: Float64Array;
  /** For each area: its points, what its distance is multiplied by, and what is lost if it is left out. */
  readonly counts: Float64Array;
  readonly masses: Float64Array;
  readonly losses: Float64Array;
}

/** Roughly how far apart two points are. Not finite if the space cannot tell. */
export type Gap = (a: number, b: number) => number;

export function gapIn(space: Space): Gap {
  if (hasCoordinates(space)) return (a, b) => space.between(a, space.coords, b);
  if (space.selfCentered) return (a, b) => space.distance(a, b);
  const found = new Neighbours();
  const homes = Int32Array.from({ length: space.size }, (_, point) => {
    space.nearestSites(point, Infinity, 1, found);
    return found.length > 0 ? found.ids[0] : 0;
  });
  return (a, b) => Math.abs(space.distance(a, homes[b]) - space.distance(b, homes[b]));
}

/** Each point is an area. */
export function finestLevel({ space, rule, weights, spareWeight, adjacency }: Problem, pricing: Pricing): Level {
  const graph = adjacency as Graph;
  const { size } = space;
  const points = identity(new Int32Array(size));
  const counts = new Float64Array(size).fill(1);
  const masses = pricing.weights ?? counts;
  const losses = (spareWeight !== undefined && weights) || counts;
  return { size, graph, rule, areaOf: points, points, margins: new Float64Array(size), counts, masses, losses };
}

/** The coarsest map has about this many areas for each region, and this many in all at least. */
const AREAS_PER_REGION = 24;
const FEWEST_AREAS = 500;
/** No area grows beyond this share of an average region. */
const LARGEST_SHARE = 1 / 8;
/** One round pairs off the nearest areas until this share is left, and a level is two rounds. */
const SHRINKAGE = 0.6;
const STALLED = 0.8;

/** The levels on which to draw this many regions, from the coarsest to `finest`. */
export function levelsFor(finest: Level, regions: number, gap: Gap, random: Random): Level[] {
  const totals = totalsOf(finest);
  const caps = totals.map((total) => (LARGEST_SHARE * total) / regions);
  const shrink = (level: Level): Level => contract(finest, level, pairOff(level, caps, gap, random), gap);
  const levels = [finest];
  for (let level = finest; level.size * SHRINKAGE > Math.max(FEWEST_AREAS, AREAS_PER_REGION * regions); ) {
    const coarser = shrink(shrink(level));
    if (coarser.size > STALLED * level.size) break;
    level = coarser;
    levels.unshift({ ...level, rule: loosened(level, totals, regions) });
  }
  return levels;
}

export function totalsOf({ size, rule }: Level): Float64Array {
  const totals = new Float64Array(rule.width);
  for (let area = 0; area < size; area++) for (let m = 0; m < rule.width; m++) totals[m] += amountOf(rule, area, m);
  return totals;
}

/** Coarse areas cannot meet narrow limits, so these keep half an area away from the average. Finer levels mend that. */
function loosened({ size, rule }: Level, totals: Float64Array, regions: number): Rule {
  const { width, bySite } = rule;
  const lower = (min: number, m: number): number => Math.min(min, totals[m] / regions - totals[m] / size / 2);
  const raise = (max: number, m: number): number => Math.max(max, totals[m] / regions + totals[m] / size / 2);
  return {
    ...rule,
    min: rule.min.map((min, m) => Math.max(lower(min, m), min - totals[m] / size / 2)),
    max: rule.max.map((max, m) => Math.min(raise(max, m), max + totals[m] / size / 2)),
    bySite: bySite && {
      min: bySite.min.map((min, i) => Math.max(min / 2, min - totals[i % width] / size / 2)),
      max: bySite.max.map((max, i) => max + totals[i % width] / size / 2),
    },
  };
}

/** The partner of each area, or itself. The nearest go first, so thinly settled parts, which set the radius, keep their detail. */
function pairOff(
  { size, graph, rule, points, margins }: Level,
  caps: Float64Array,
  gap: Gap,
  random: Random,
): Int32Array {
  const { offsets, targets } = graph;
  const sources = new Int32Array(targets.length);
  const links = new Int32Array(targets.length);
  const lengths = new Float64Array(targets.length);
  let count = 0;
  for (let a = 0; a < size; a++) {
    for (let link = offsets[a]; link < offsets[a + 1]; link++) {
      const b = targets[link];
      const length = a < b ? gap(points[a], points[b]) + margins[a] + margins[b] : Infinity;
      if (!(length < Infinity)) continue;
      sources[link] = a;
      links[count] = link;
      // On a grid all lengths tie, and pairs would line up.
      lengths[count++] = length * (1 + random.fraction() / 8);
    }
  }
  sortByKey(lengths, links, 0, count);
  const partners = identity(new Int32Array(size));
  for (let i = 0, left = size; i < count && left > SHRINKAGE * size; i++) {
    const a = sources[links[i]];
    const b = targets[links[i]];
    if (partners[a] !== a || partners[b] !== b) continue;
    if (caps.some((cap, m) => amountOf(rule, a, m) + amountOf(rule, b, m) > Math.max(cap, 1e-300))) continue;
    partners[a] = b;
    partners[b] = a;
    left--;
  }
  return partners;
}

function contract(finest: Level, level: Level, partners: Int32Array, gap: Gap): Level {
  const { width } = level.rule;
  const { offsets, targets } = level.graph;
  const into = new Int32Array(level.size);
  let size = 0;
  for (let area = 0; area < level.size; area++) into[area] = partners[area] < area ? into[partners[area]] : size++;
  const summed = (values: Float64Array): Float64Array => {
    const sums = new Float64Array(size);
    for (let area = 0; area < level.size; area++) sums[into[area]] += values[area];
    return sums;
  };
  const amounts = new Float64Array(size * width);
  for (let area = 0; area < level.size; area++) {
    for (let m = 0; m < width; m++) amounts[into[area] * width + m] += amountOf(level.rule, area, m);
  }
  const graph = buildGraph(size, (link) => {
    for (let a = 0; a < level.size; a++) {
      for (let i = offsets[a]; i < offsets[a + 1]; i++) if (a < targets[i]) link(into[a], into[targets[i]]);
    }
  });
  const areaOf = level.areaOf.map((area) => into[area]);
  const points = middlePoints(level, partners, areaOf, size, gap);
  // The center seldom lies just opposite an area's farthest point, so half of the extent is the better estimate.
  const margins = new Float64Array(size);
  for (let point = 0; point < finest.size; point++) {
    const margin = gap(point, points[areaOf[point]]) / 2;
    if (margin > margins[areaOf[point]] && margin < Infinity) margins[areaOf[point]] = margin;
  }
  const [counts, masses, losses] = [level.counts, level.masses, level.losses].map(summed);
  return { size, graph, rule: { ...level.rule, amounts }, areaOf, points, margins, counts, masses, losses };
}

/** For each pair of areas, the point that is nearest to their common middle. */
function middlePoints(level: Level, partners: Int32Array, pairOf: Int32Array, size: number, gap: Gap): Int32Array {
  const { areaOf, counts, points } = level;
  const middles = new Int32Array(size).fill(-1);
  const least = new Float64Array(size).fill(Infinity);
  for (let point = 0; point < areaOf.length; point++) {
    const a = areaOf[point];
    const b = partners[a];
    const spread = counts[a] * gap(point, points[a]) ** 2 + counts[b] * gap(point, points[b]) ** 2;
    const pair = pairOf[point];
    if (middles[pair] < 0) middles[pair] = points[a];
    if (!(spread < least[pair])) continue;
    least[pair] = spread;
    middles[pair] = point;
  }
  return middles;
}
