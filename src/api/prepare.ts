import { groupBy } from "../arrays.js";
import { InputError } from "../errors.js";
import type { Problem, Solution } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { type Coordinates, chooseEmbedding, readCoordinates } from "../space/embedding.js";
import { indexPoints } from "../space/index-points.js";
import { identity } from "../space/kd-build.js";
import { hasOwnDistances, matrixSpaceOf, readOwnDistances } from "../space/own-distances.js";
import { applyScaling, fitScaling, type Scaling } from "../space/scaling.js";
import type { Space } from "../space/space.js";
import { VectorSpace } from "../space/vector-space.js";
import type { DistanceMatrix, DistancePairs, Input, Options, Points, Result } from "../types.js";
import { checkRoom } from "./memory-limit.js";
import { checkListOptions } from "./options.js";

/** All points, or one group of them, indexed. */
export interface Part {
  readonly space: Space;
  /** The input index of each of the space's points, and of each of its sites. */
  readonly pointOrder: Int32Array;
  readonly siteOrder: Int32Array;
  readonly group?: string | number;
}

export interface Solved {
  readonly part: Part;
  readonly problem: Problem;
  readonly solution: Solution;
}

/** The input, checked and indexed. It does not depend on `minSize`. */
export interface Prepared {
  readonly parts: Part[];
  readonly count: number;
  readonly metric: Result["metric"];
  /** Where centers can be, in the user's units: the sites, or else the points. Null with own distances. */
  readonly positions: Coordinates | null;
  readonly scaling?: Scaling;
}

export function* prepare(input: Input, options: Options): Steps<Prepared> {
  return hasOwnDistances(input) ? prepareDistances(input, options) : yield* preparePoints(input, options);
}

function prepareDistances(input: DistanceMatrix | DistancePairs, options: Options): Prepared {
  const own = readOwnDistances(input);
  checkListOptions(options, own.count, own.selfCentered ? undefined : own.siteCount);
  const parts = splitByGroup(options.groups).map(({ group, subset }): Part => {
    const pointOrder = subset ?? identity(new Int32Array(own.count));
    const siteOrder = own.selfCentered ? pointOrder : identity(new Int32Array(own.siteCount));
    return { space: matrixSpaceOf(own, subset), pointOrder, siteOrder, group };
  });
  return { parts, count: own.count, metric: "custom", positions: null };
}

function* preparePoints(input: Points, options: Options): Steps<Prepared> {
  const { metric = "euclidean", standardize } = options;
  const points = readCoordinates(input, metric);
  const sites = options.sites && readCoordinates(options.sites, metric, "site");
  if (sites && sites.count > 0 && points.count > 0 && sites.dims !== points.dims) {
    throw new InputError(`Each site has ${sites.dims} coordinates, but each point has ${points.dims}.`);
  }
  checkListOptions(options, points.count, sites?.count);
  checkRoom(points.count, points.dims);
  const scaling = standardize && fitScaling(points, standardize);
  const sets = (sites ? [points, sites] : [points]).map((set) => (scaling ? applyScaling(set, scaling) : set));
  const embedding = chooseEmbedding(metric, sets);
  const siteTree = sites ? yield* indexPoints(sets[1], embedding) : null;
  const parts: Part[] = [];
  for (const { group, subset } of splitByGroup(options.groups)) {
    const tree = yield* indexPoints(sets[0], embedding, subset);
    const space = new VectorSpace({ embedding, points: tree, sites: siteTree });
    parts.push({ space, pointOrder: tree.order, siteOrder: (siteTree ?? tree).order, group });
  }
  return { parts, count: points.count, metric, positions: sites ?? points, scaling };
}

/** In order of first appearance. Without groups there is one part, with no subset. */
function splitByGroup(groups: Options["groups"]): { group?: string | number; subset?: Int32Array }[] {
  if (!groups || groups.length === 0) return [{}];
  const members = groupBy(new Array(groups.length).keys(), (point) => groups[point]);
  return Array.from(members, ([group, list]) => ({ group, subset: new Int32Array(list) }));
}
