/** Polygons on the map: filled with their cluster's colour, with a line wherever two clusters meet. */

import type { Borders } from "../model.js";
import type { Theme } from "../theme.js";
import type { Pairs } from "./colours.js";
import { type Projection, projectLine } from "./projection.js";
import type { PathStyle, Pen, Surface } from "./surface.js";
import { type Box, screenX, screenY, type View, visibleBox } from "./view.js";

/** Borders in the plane of the map. */
export interface LaidAreas extends Borders {
  /** Of each area; −1 if it has none. */
  labels: Int32Array;
  boxes: Box[];
}

/** The time to fill a path grows faster than its length. */
const AREAS_PER_PATH = 400;
const LEAST_STEP_PIXELS = 0.7;
/** Smaller areas would be all border. */
const LEAST_EDGED_PIXELS = 6;

/** `homeOf` gives a longitude near which an area must lie. */
export function layAreas(
  borders: Borders,
  pointLabels: Int32Array,
  projection: Projection | undefined,
  homeOf: (area: number) => number,
): LaidAreas {
  const { ringStarts, firstRings } = borders;
  const [xs, ys] = [borders.xs.slice(), borders.ys.slice()];
  const labels = new Int32Array(firstRings.length - 1).fill(-1);
  labels.set(pointLabels);
  const boxes = Array.from(labels, (_, area) => {
    const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
    for (let ring = firstRings[area]; ring < firstRings[area + 1]; ring++) {
      const [start, end] = [ringStarts[ring], ringStarts[ring + 1]];
      if (projection) projectLine(xs.subarray(start, end), ys.subarray(start, end), projection, homeOf(area));
      for (let at = start; at < end; at++) grow(box, [xs[at], ys[at], xs[at], ys[at]]);
    }
    return box;
  });
  return { ...borders, xs, ys, labels, boxes };
}

export function grow(box: Box | Float64Array, [left, bottom, right, top]: Box): void {
  box[0] = Math.min(box[0], left);
  box[1] = Math.min(box[1], bottom);
  box[2] = Math.max(box[2], right);
  box[3] = Math.max(box[3], top);
}

/** The clusters on both sides of each stretch of border. */
export function borderingPairs({ labels, across, ringStarts, firstRings }: LaidAreas): Pairs {
  const pairs: Pairs = [];
  for (const [area, label] of labels.entries()) {
    for (const other of new Set(across.subarray(ringStarts[firstRings[area]], ringStarts[firstRings[area + 1]]))) {
      if (label >= 0 && labels[other] >= 0 && labels[other] !== label) pairs.push(label, labels[other]);
    }
  }
  return pairs;
}

/** With `bordersOnly`, leaves out the edges inside a cluster. */
function traceArea(pen: Pen, areas: LaidAreas, view: View, area: number, bordersOnly: boolean): void {
  const { xs, ys, across, labels, ringStarts, firstRings } = areas;
  const isDrawn = (edge: number): boolean => !bordersOnly || labels[across[edge]] !== labels[area];
  for (let ring = firstRings[area]; ring < firstRings[area + 1]; ring++) {
    const [start, end] = [ringStarts[ring], ringStarts[ring + 1]];
    let [lastX, lastY] = [0, 0];
    for (let at = start; at <= end && start < end; at++) {
      const corner = at < end ? at : start;
      const [arrives, leaves] = [at > start && isDrawn(at - 1), at < end && isDrawn(at)];
      const [x, y] = [screenX(view, xs[corner]), screenY(view, ys[corner])];
      const isNegligible = arrives && leaves && Math.abs(x - lastX) + Math.abs(y - lastY) < LEAST_STEP_PIXELS;
      if (isNegligible || !(arrives || leaves)) continue;
      pen[arrives ? "lineTo" : "moveTo"](x, y);
      [lastX, lastY] = [x, y];
    }
  }
}

function paintEach(
  surface: Surface,
  areas: LaidAreas,
  view: View,
  chosen: number[],
  style: PathStyle,
  bordersOnly = false,
): void {
  for (let start = 0; start < chosen.length; start += AREAS_PER_PATH) {
    surface.path(style, (pen) => {
      for (const area of chosen.slice(start, start + AREAS_PER_PATH)) traceArea(pen, areas, view, area, bordersOnly);
    });
  }
}

function areasWithin({ boxes }: LaidAreas, [left, bottom, right, top]: Box): number[] {
  const within: number[] = [];
  boxes.forEach((box, area) => {
    if (box[0] <= right && box[2] >= left && box[1] <= top && box[3] >= bottom) within.push(area);
  });
  return within;
}

/** Hides the coarse coasts of the base map, which would show through the areas. */
export function clearAreas(surface: Surface, areas: LaidAreas, view: View, theme: Theme): void {
  paintEach(surface, areas, view, areasWithin(areas, visibleBox(view, 2)), { fill: theme.land });
}

export function paintAreas(surface: Surface, areas: LaidAreas, view: View, theme: Theme, colours: Uint8Array): void {
  const { labels, boxes } = areas;
  const visible = areasWithin(areas, visibleBox(view, 2));
  const pixelsOf = (area: number): number => (boxes[area][2] - boxes[area][0]) * view.scaleX;
  const fill = (style: PathStyle, isChosen: (area: number) => boolean) =>
    paintEach(surface, areas, view, visible.filter(isChosen), style);
  fill({ fill: theme.muted, opacity: 0.2 }, (area) => labels[area] < 0);
  for (const [index, colour] of theme.clusters.entries()) {
    fill({ fill: colour, opacity: 0.55 }, (area) => colours[labels[area]] === index);
  }
  fill({ stroke: theme.land, width: 0.5, opacity: 0.7 }, (area) => pixelsOf(area) >= LEAST_EDGED_PIXELS);
  const clusterCount = new Set(visible.map((area) => labels[area])).size;
  const width = Math.min(1.1, Math.sqrt((view.width * view.height) / clusterCount) / 60);
  const clustered = visible.filter((area) => labels[area] >= 0);
  paintEach(surface, areas, view, clustered, { stroke: theme.ink, width, opacity: 0.8 }, true);
}

/** `members` are the areas of one cluster. */
export function highlightAreas(
  surface: Surface,
  areas: LaidAreas,
  view: View,
  members: number[],
  fill: string,
  stroke: string,
): void {
  paintEach(surface, areas, view, members, { fill, opacity: 0.45 });
  paintEach(surface, areas, view, members, { stroke, width: 2 }, true);
}

/** The area at a position in the plane. Of several, the last is on top. */
export function areaAt(areas: LaidAreas, x: number, y: number): number | undefined {
  const { xs, ys, ringStarts, firstRings } = areas;
  return areasWithin(areas, [x, y, x, y]).findLast((area) => {
    let isInside = false;
    for (let ring = firstRings[area]; ring < firstRings[area + 1]; ring++) {
      for (let at = ringStarts[ring], last = ringStarts[ring + 1] - 1; at < ringStarts[ring + 1]; last = at++) {
        if (ys[at] > y === ys[last] > y) continue;
        if (x < xs[at] + ((xs[last] - xs[at]) * (y - ys[at])) / (ys[last] - ys[at])) isInside = !isInside;
      }
    }
    return isInside;
  });
}
