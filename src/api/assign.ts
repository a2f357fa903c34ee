import { groupBy } from "../arrays.js";
import { InputError } from "../errors.js";
import { runSync } from "../parallel/steps.js";
import {
  type Coordinates,
  chooseEmbedding,
  embed,
  fromLength,
  isList,
  readCoordinates,
  toLength,
} from "../space/embedding.js";
import { indexPoints } from "../space/index-points.js";
import { KdTree } from "../space/kd-tree.js";
import { Neighbours } from "../space/neighbours.js";
import { applyScaling, type Scaling } from "../space/scaling.js";
import type { Metric, Points, Result } from "../types.js";
import { show } from "../wording/phrase.js";
import { CHECKS, checkValues, number } from "./options.js";

export interface AssignOptions {
  /** For plain centers. A result brings its own. */
  metric?: Metric;
  /** Points with no center within this distance are left out. */
  maxRadius?: number;
  /** A key for each point, and for each center. A point gets only a center with its own key. */
  groups?: ArrayLike<string | number>;
  centerGroups?: ArrayLike<string | number>;
}

/** `labels` number the centers as they were given. */
export type Assignment = Pick<Result, "labels" | "distances" | "unassigned" | "radius" | "meanDistance">;

/** The part of a result that says where its centers are and how it measured. */
type Centers = Pick<Result, "dims" | "metric" | "scaling"> & { centerCoords: ArrayLike<number> };

const ASSIGN_CHECKS = {
  metric: CHECKS.metric,
  maxRadius: number("a number, 0 or more", (value) => value >= 0),
  groups: CHECKS.groups,
  centerGroups: CHECKS.groups,
};

/**
 * Gives each point its nearest center, among those of a result or among plain positions. Sizes play no part, so a point
 * that was clustered may get another center than it had.
 */
export function assign(points: Points, centers: Centers | Points, options: AssignOptions = {}): Assignment {
  checkValues(options, ASSIGN_CHECKS);
  const { positions, metric, scaling } = readCenters(centers, options);
  const given = [readCoordinates(points, metric), readCoordinates(positions, metric, "center")];
  if (given.every(({ count }) => count > 0) && given[0].dims !== given[1].dims) {
    throw new InputError(`Each point has ${given[0].dims} coordinates, but each center has ${given[1].dims}.`);
  }
  const [from, to] = scaling ? given.map((set) => rescale(set, scaling)) : given;
  const embedding = chooseEmbedding(metric, [from, to]);
  const trees = new Map<unknown, KdTree>();
  for (const [group, members] of centersByGroup(from.count, to.count, options)) {
    trees.set(group, new KdTree(runSync(indexPoints(to, embedding, members)), metric === "manhattan"));
  }

  const { maxRadius = Infinity, groups } = options;
  // The search goes a little farther, so that the length that is reported decides who is left out.
  const limit = fromLength(embedding, maxRadius * (1 + 1e-9)) * (1 + 1e-9);
  const vectors = embed(from, embedding).coords;
  const labels = new Int32Array(from.count).fill(-1);
  const distances = new Float64Array(from.count).fill(Number.NaN);
  const found = new Neighbours();
  for (let point = 0; point < from.count; point++) {
    const tree = trees.get(groups?.[point]);
    if (!tree) continue;
    tree.aim(vectors, point).nearest(limit, 1, found);
    const length = found.length > 0 ? toLength(embedding, found.distances[0]) : Number.NaN;
    if (!(length <= maxRadius)) continue;
    labels[point] = tree.data.order[found.ids[0]];
    distances[point] = length;
  }
  return { labels, distances, ...figuresOf(distances) };
}

function readCenters(centers: Centers | Points, options: AssignOptions) {
  const result = typeof centers === "object" && centers !== null && "centerCoords" in centers ? centers : undefined;
  const metric = result?.metric ?? options.metric ?? "euclidean";
  if (result && metric === "custom") {
    throw new InputError("That result is for your own distances, so its centers have no positions to measure to.");
  }
  checkValues({ metric }, ASSIGN_CHECKS);
  if (metric !== (options.metric ?? metric)) {
    throw new InputError(`metric is ${show(options.metric)}, but the result's is "${metric}". Leave it out.`);
  }
  const positions = result ? { coords: result.centerCoords, dims: result.dims } : (centers as Points);
  return { positions, metric: metric as Metric, scaling: result?.scaling };
}

function rescale(set: Coordinates, scaling: Scaling): Coordinates {
  if (set.count === 0) return set;
  if (scaling.mean?.length === set.dims && scaling.matrix?.length === set.dims ** 2) return applyScaling(set, scaling);
  throw new InputError(`The scaling is for ${scaling.mean?.length} coordinates, but each point has ${set.dims}.`);
}

function centersByGroup(points: number, centers: number, { groups, centerGroups }: AssignOptions) {
  const fits = (keys: unknown, count: number) => isList(keys) && keys.length === count;
  if ((groups || centerGroups) && !(fits(groups, points) && fits(centerGroups, centers))) {
    throw new InputError(`groups and centerGroups need a key for each of the ${points} points and ${centers} centers.`);
  }
  const members = groupBy(new Array(centers).keys(), (center) => centerGroups?.[center]);
  return [...members].map(([group, list]) => [group, Int32Array.from(list)] as const);
}

function figuresOf(distances: Float64Array): Omit<Assignment, "labels" | "distances"> {
  let [served, radius, meanDistance] = [0, 0, 0];
  for (const distance of distances) {
    if (Number.isNaN(distance)) continue;
    radius = Math.max(radius, distance);
    meanDistance += (distance - meanDistance) / ++served;
  }
  return { unassigned: distances.length - served, radius, meanDistance };
}
