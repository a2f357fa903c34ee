import { gatherRows, sortIntoBuckets } from "../../arrays.js";
import { nearLongitude } from "../../space/degrees.js";
import type { Result } from "../../types.js";
import { clusterName } from "../clusters.js";
import type { SolvedRun, Subject, Tiles } from "../model.js";
import { LIGHT } from "../theme.js";
import { borderingPairs, grow, type LaidAreas, layAreas } from "./areas.js";
import { type LaidBackground, layBackground } from "./background.js";
import { adjoiningPairs, chooseColours, nearestPairs } from "./colours.js";
import { type Atlas, projectAtlas, type Ring } from "./land.js";
import { chooseProjection, extent, type Projection } from "./projection.js";
import type { Box, View } from "./view.js";

/** Of more points than this, an even sample says which clusters are neighbours. */
const MOST_TRIANGULATED = 60_000;
/** The frame takes in the closed sites that lie within this share of its size. */
const SITE_MARGIN = 0.3;

/** The points sorted by cluster: cluster c fills the slots from `starts[c]` to `starts[c + 1]`. */
export interface Members {
  /** One entry more than usual, because the points that are left out follow the last cluster. */
  starts: Int32Array;
  pointAt: Int32Array;
}

export interface Positions {
  xs: Float64Array;
  ys: Float64Array;
}

/** A clustering laid out in the plane. Its positions are by slot, so that a cluster is drawn from one run of memory. */
export interface Scene extends Members, Positions {
  clusterCount: number;
  slotOf: Int32Array;
  centers: Positions;
  /** False if the centers have no position on this map. `centers` then holds the middle of each cluster. */
  showCenters: boolean;
  /** The candidate sites that stay closed. */
  closedSites: Positions & { sites: number[]; names: string[] };
  nameOf(cluster: number): string;
  /** Left, bottom, right and top of each cluster with its center, and then of the points that are left out. */
  boxes: Float64Array;
  colours: Uint8Array;
  /** The slots on each cluster's outline, filled in when it is first drawn. */
  outlines: Map<number, number[]>;
  /** If the points stand for polygons. */
  areas?: LaidAreas;
  background?: LaidBackground;
  frame: Box;
  /** Whether the axes may have different scales, as distances on the screen mean little anyway. */
  stretch: boolean;
  /** Whether the plane shows only some of the dimensions, so that clusters overlap. */
  flattened: boolean;
  axisNames: [string, string];
  geography?: { projection: Projection; land: Ring[]; inMiles: boolean; tiles?: Tiles };
}

export function sortMembers({ labels, sizes }: Result): Members {
  const groups = labels.map((label) => (label < 0 ? sizes.length : label));
  const { order, offsets } = sortIntoBuckets(groups, sizes.length + 1);
  return { starts: offsets, pointAt: order };
}

export function closedSitesOf({ sites }: Subject, { centers }: Result): number[] {
  const open = new Set(sites && centers);
  return [...(sites?.names.keys() ?? [])].filter((site) => !open.has(site));
}

/** One coordinate of the points and the centers. A single dimension is drawn against the row number. */
function readAxis(subject: Subject, result: Result, { starts, pointAt }: Members, axis: number) {
  const values = subject.axes[axis]?.values ?? subject.rowNumbers;
  const points = gatherRows(values, 1, pointAt);
  const siteValues = subject.sites?.axes[axis]?.values;
  const centers = Float64Array.from(result.centers, (center, cluster) => {
    if (axis < result.dims) return result.centerCoords[cluster * result.dims + axis];
    if (siteValues) return siteValues[center];
    if (!subject.sites && center >= 0) return values[center];
    const members = points.subarray(starts[cluster], starts[cluster + 1]);
    // Longitudes have no plain mean across the date line.
    return subject.geographic ? members[0] : members.reduce((sum, value) => sum + value / members.length, 0);
  });
  return { points, centers };
}

function project({ xs, ys }: Positions, projection: Projection, meridianOf: (index: number) => number): void {
  for (let i = 0; i < xs.length; i++) {
    const longitude = nearLongitude(xs[i], meridianOf(i));
    xs[i] = projection.x(longitude, ys[i]);
    ys[i] = projection.y(longitude, ys[i]);
  }
}

function measureBoxes({ xs, ys }: Positions, starts: Int32Array, centers: Positions): Float64Array {
  const boxes = new Float64Array(4 * (starts.length - 1));
  for (let group = 0; group < starts.length - 1; group++) {
    let [left, bottom] = [centers.xs[group] ?? Infinity, centers.ys[group] ?? Infinity];
    let [right, top] = [centers.xs[group] ?? -Infinity, centers.ys[group] ?? -Infinity];
    for (let slot = starts[group]; slot < starts[group + 1]; slot++) {
      left = Math.min(left, xs[slot]);
      right = Math.max(right, xs[slot]);
      bottom = Math.min(bottom, ys[slot]);
      top = Math.max(top, ys[slot]);
    }
    boxes.set([left, bottom, right, top], 4 * group);
  }
  return boxes;
}

/** The range of several arrays, widened if it is a single value. */
function rangeOf(arrays: (Float64Array | undefined)[], fallback: number): [number, number] {
  const [low, high] = extent(Float64Array.from(arrays.flatMap((values) => (values?.length ? extent(values) : []))));
  const pad = high > low ? 0 : Math.max(fallback, Math.abs(low) * 1e-6);
  return [low - pad, high + pad];
}

function withNearSites(frame: Box, { xs, ys }: Positions): Box {
  const [left, bottom, right, top] = frame;
  const margin = SITE_MARGIN * Math.min(right - left, top - bottom);
  const grown: Box = [...frame];
  xs.forEach((x, i) => {
    const y = ys[i];
    if (Math.max(left - x, x - right, bottom - y, y - top) <= margin) grow(grown, [x, y, x, y]);
  });
  return grown;
}

type Uncoloured = Omit<Scene, "colours">;

function colourClusters(scene: Uncoloured, labels: Int32Array): Uint8Array {
  const { clusterCount, starts, pointAt, areas, frame, stretch } = scene;
  // The palette starts with the colours that are easiest to tell apart.
  if (clusterCount <= LIGHT.clusters.length) return Uint8Array.from({ length: clusterCount }, (_, cluster) => cluster);
  const [left, bottom, right, top] = frame;
  const [width, height] = [right - left, stretch ? top - bottom : right - left];
  const sample = ({ xs, ys }: Positions, count: number, stride: number) => {
    const coords = new Float64Array(2 * Math.ceil(count / stride));
    for (let i = 0, at = 0; i < count; i += stride) {
      coords[at++] = (xs[i] - left) / width;
      coords[at++] = (ys[i] - bottom) / height;
    }
    return coords;
  };
  const centers = sample(scene.centers, clusterCount, 1);
  const ofCenters = adjoiningPairs(centers, (cluster) => cluster);
  const near = () => ofCenters.concat(nearestPairs(centers, ofCenters));
  if (areas) return chooseColours(clusterCount, borderingPairs(areas), near());
  const served = starts[clusterCount];
  const stride = Math.ceil(served / MOST_TRIANGULATED);
  // A sample with few points of each cluster knows less than the centers do.
  if (stride > 1 && served / stride < 4 * clusterCount) return chooseColours(clusterCount, ofCenters, ofCenters);
  const touching = adjoiningPairs(sample(scene, served, stride), (position) => labels[pointAt[position * stride]]);
  return chooseColours(clusterCount, touching, near());
}

export function buildScene(subject: Subject, run: SolvedRun, [across, up]: [number, number], atlas?: Atlas): Scene {
  const { result } = run;
  const members = sortMembers(result);
  const [x, y] = [across, up].map((axis) => readAxis(subject, result, members, axis));
  const points = { xs: x.points, ys: y.points };
  const centers = { xs: x.centers, ys: y.centers };
  const sites = subject.sites?.axes[Math.max(across, up)] ? closedSitesOf(subject, result) : [];
  const [siteXs, siteYs] = [across, up].map((axis) =>
    Float64Array.from(sites, (site) => subject.sites?.axes[axis].values[site] ?? Number.NaN),
  );
  const closedSites = { xs: siteXs, ys: siteYs, sites, names: sites.map((site) => subject.sites?.names[site] ?? "") };
  let geography: Scene["geography"];
  let homeOf = (_point: number) => 0;
  if (subject.geographic) {
    const projection = chooseProjection(points.xs, points.ys, subject.tiles !== undefined);
    const { meridian } = projection;
    // Each member goes to the side of the map's cut where its center is, so that no cluster is torn in two.
    const homes = centers.xs.map((longitude) => nearLongitude(longitude, meridian));
    homeOf = (point) => homes[result.labels[point]] ?? meridian;
    project(points, projection, (slot) => homeOf(members.pointAt[slot]));
    for (const positions of [centers, closedSites]) project(positions, projection, () => meridian);
    const land = atlas ? projectAtlas(atlas, projection) : [];
    geography = { projection, land, inMiles: subject.unit === "mi", tiles: subject.tiles };
  }
  const areas = subject.borders && layAreas(subject.borders, result.labels, geography?.projection, homeOf);
  // Areas that are no points may lie far away, and stay out of the frame.
  const corners = areas?.ringStarts[areas.firstRings[result.labels.length]];
  const [left, right] = rangeOf([points.xs, centers.xs, areas?.xs.subarray(0, corners)], geography ? 1e-4 : 1);
  const [bottom, top] = rangeOf([points.ys, centers.ys, areas?.ys.subarray(0, corners)], geography ? 1e-4 : 1);
  const aspect = (right - left) / (top - bottom);
  const isTrueToScale = subject.axes.length === 2 && !result.scaling && aspect < 8 && aspect > 1 / 8;
  const stretch = !geography && !areas && !isTrueToScale;
  const slotOf = new Int32Array(members.pointAt.length);
  members.pointAt.forEach((point, slot) => {
    slotOf[point] = slot;
  });
  const boxes = measureBoxes(points, members.starts, centers);
  if (areas) {
    for (const [area, label] of areas.labels.entries())
      if (label >= 0) grow(boxes.subarray(4 * label), areas.boxes[area]);
  }
  const scene: Uncoloured = {
    ...members,
    ...points,
    clusterCount: result.sizes.length,
    slotOf,
    centers,
    showCenters: subject.sites ? subject.sites.axes.length > 0 : result.dims > 0 || !result.centers.includes(-1),
    closedSites,
    boxes,
    nameOf: (cluster) => clusterName(subject, run, cluster),
    areas,
    background: subject.background && layBackground(subject.background, geography?.projection),
    outlines: new Map(),
    frame: withNearSites([left, bottom, right, top], closedSites),
    stretch,
    flattened: subject.axes.length > 2,
    axisNames: [subject.axes[across].name, subject.axes[up]?.name ?? subject.rowNoun],
    geography,
  };
  return { ...scene, colours: colourClusters(scene, result.labels) };
}

/** The clusters that reach into a box; `clusterCount` stands for the points that are left out. */
export function groupsWithin({ boxes }: Scene, [left, bottom, right, top]: Box): number[] {
  const groups = [];
  for (let at = 0; at < boxes.length; at += 4) {
    if (boxes[at] <= right && boxes[at + 2] >= left && boxes[at + 1] <= top && boxes[at + 3] >= bottom)
      groups.push(at / 4);
  }
  return groups;
}

export function pixelSpan({ boxes }: Scene, view: View, cluster: number): number {
  const at = 4 * cluster;
  return Math.max((boxes[at + 2] - boxes[at]) * view.scaleX, (boxes[at + 1] - boxes[at + 3]) * view.scaleY);
}

export function boxOf({ boxes }: Scene, cluster: number): Box {
  return [...boxes.subarray(4 * cluster, 4 * cluster + 4)] as Box;
}
