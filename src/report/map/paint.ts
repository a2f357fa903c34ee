import type { Theme } from "../theme.js";
import { clearAreas, highlightAreas, paintAreas } from "./areas.js";
import { paintBackground } from "./background.js";
import { paintAxes, paintGrid, paintKey, paintScaleBar } from "./guides.js";
import { paintLabels } from "./labels.js";
import { fillView, paintLand } from "./land.js";
import { outlineOf } from "./outline.js";
import { type Hit, placeOf } from "./pick.js";
import { groupsWithin, pixelSpan, type Scene } from "./scene.js";
import { cross, type Pen, type Surface, segment, square } from "./surface.js";
import { screenX, screenY, type View, visibleBox } from "./view.js";

/** Only the widest clusters in view get an outline and a center: more would cost time and show nothing. */
const MOST_OUTLINES = 3500;
const MOST_SPOKES = 2500;
const LEAST_OUTLINE_PIXELS = 7;
const LEAST_CENTER_PIXELS = 20;
const SPARSE_DOT_RADIUS = 1.25;
const AREA_DOT_RADIUS = 1.25;

function traceOutline(pen: Pen, scene: Scene, view: View, cluster: number): void {
  outlineOf(scene, cluster).forEach((slot, i) => {
    pen[i === 0 ? "moveTo" : "lineTo"](screenX(view, scene.xs[slot]), screenY(view, scene.ys[slot]));
  });
  pen.closePath();
}

function traceSpokes(pen: Pen, { starts, xs, ys, centers }: Scene, view: View, cluster: number): void {
  const [x, y] = [screenX(view, centers.xs[cluster]), screenY(view, centers.ys[cluster])];
  for (let slot = starts[cluster]; slot < starts[cluster + 1]; slot++) {
    segment(pen, x, y, screenX(view, xs[slot]), screenY(view, ys[slot]));
  }
}

function countMembers({ starts }: Scene, groups: number[]): number {
  return groups.reduce((count, group) => count + starts[group + 1] - starts[group], 0);
}

/** Dots are as large as the gaps allow in a typical cluster, which a sample finds. */
function dotRadius(scene: Scene, view: View, groups: number[]): number {
  const stride = Math.ceil(groups.length / 200);
  const gaps = groups
    .filter((_, i) => i % stride === 0)
    .map((group) => pixelSpan(scene, view, group) / Math.sqrt(countMembers(scene, [group])))
    .sort((a, b) => a - b);
  const roomy = Math.sqrt((view.width * view.height) / countMembers(scene, groups));
  const crowded = Math.max(0.3 * (gaps[gaps.length >> 1] ?? 0), 0.1 * roomy);
  return Math.max(0.6, Math.min(3.5, 0.2 * roomy, 0.45 + crowded));
}

function paintShapes(surface: Surface, scene: Scene, view: View, theme: Theme, clusters: number[]): void {
  const withSpokes = scene.showCenters && countMembers(scene, clusters) <= MOST_SPOKES;
  // Flattened clusters lie on top of each other, and many outlines would bury the points.
  const strength = scene.flattened ? Math.min(0.7, 5 / Math.sqrt(clusters.length)) : 1;
  theme.clusters.forEach((colour, index) => {
    const ofColour = clusters.filter((cluster) => scene.colours[cluster] === index);
    const style = {
      fill: colour,
      fillOpacity: 0.15 * strength ** 3,
      stroke: colour,
      width: 0.8,
      opacity: 0.7 * strength,
    };
    surface.path(style, (pen) => {
      for (const cluster of ofColour) traceOutline(pen, scene, view, cluster);
    });
    if (!withSpokes) return;
    surface.path({ stroke: colour, width: 0.7, opacity: 0.35 * strength }, (pen) => {
      for (const cluster of ofColour) traceSpokes(pen, scene, view, cluster);
    });
  });
}

function paintMembers(surface: Surface, scene: Scene, theme: Theme, clusters: number[], radius: number): void {
  const { xs, ys, starts, colours } = scene;
  surface.dots(radius, (sink) => {
    for (const cluster of clusters)
      sink(xs, ys, starts[cluster], starts[cluster + 1], theme.clusters[colours[cluster]]);
  });
}

function paintCenters(surface: Surface, scene: Scene, theme: Theme, clusters: number[], radius: number): void {
  const { xs, ys } = scene.centers;
  const layer = (size: number, colourOf: (cluster: number) => string) =>
    surface.dots(size, (sink) => {
      for (const cluster of clusters) sink(xs, ys, cluster, cluster + 1, colourOf(cluster));
    });
  layer(radius + Math.min(1.3, 0.4 * radius), () => theme.ink);
  layer(radius, (cluster) => theme.clusters[scene.colours[cluster]]);
}

/** Closed sites are hollow squares, and rows that are left out are crosses as long as there is room for those. */
function paintUnused(surface: Surface, scene: Scene, view: View, theme: Theme): void {
  const { closedSites, starts, clusterCount } = scene;
  const trace = (xs: Float64Array, ys: Float64Array, shape: (pen: Pen, x: number, y: number) => void) => {
    const visible: [number, number][] = [];
    for (let i = 0; i < xs.length && visible.length <= MOST_OUTLINES; i++) {
      const [x, y] = [screenX(view, xs[i]), screenY(view, ys[i])];
      if (x > 0 && y > 0 && x < view.width && y < view.height) visible.push([x, y]);
    }
    if (visible.length > MOST_OUTLINES) return surface.dots(0.9, (sink) => sink(xs, ys, 0, xs.length, theme.muted));
    surface.path({ stroke: theme.muted, width: 1.25 }, (pen) => {
      for (const [x, y] of visible) shape(pen, x, y);
    });
  };
  trace(closedSites.xs, closedSites.ys, square);
  trace(scene.xs.subarray(starts[clusterCount]), scene.ys.subarray(starts[clusterCount]), cross);
}

/** Everything that changes only when the view does. `paintTiles` adds the street map, where there is one. */
export function paintScene(surface: Surface, scene: Scene, view: View, theme: Theme, paintTiles?: () => void): void {
  const { geography } = scene;
  fillView(surface, view, theme.land);
  if (geography) paintLand(surface, geography.land, geography.projection, view, theme);
  else paintGrid(surface, view, theme);
  if (scene.areas) clearAreas(surface, scene.areas, view, theme);
  paintTiles?.();
  if (scene.background) paintBackground(surface, scene.background, view, theme);

  const clusters = groupsWithin(scene, visibleBox(view, 8)).filter((group) => group < scene.clusterCount);
  const spanOf = (cluster: number) => pixelSpan(scene, view, cluster);
  let outlined = clusters.filter((cluster) => spanOf(cluster) >= LEAST_OUTLINE_PIXELS);
  // An even spread has no widest few, and outlining some of it would suggest a difference that is not there.
  for (let least = LEAST_OUTLINE_PIXELS; outlined.length > MOST_OUTLINES; least *= 2) {
    outlined = outlined.filter((cluster) => spanOf(cluster) >= least);
  }
  const radius = scene.areas ? AREA_DOT_RADIUS : dotRadius(scene, view, clusters);
  if (scene.areas) paintAreas(surface, scene.areas, view, theme, scene.colours);
  else {
    paintShapes(surface, scene, view, theme, outlined);
    paintMembers(surface, scene, theme, clusters, radius);
    // Dots small enough for a city would be lost in a desert.
    const sparse = outlined.filter((cluster) => spanOf(cluster) > 9 * Math.sqrt(countMembers(scene, [cluster])));
    if (radius < SPARSE_DOT_RADIUS && !scene.flattened) paintMembers(surface, scene, theme, sparse, SPARSE_DOT_RADIUS);
  }
  paintUnused(surface, scene, view, theme);
  if (scene.showCenters) {
    const centered = clusters.length <= 200 ? clusters : outlined.filter((c) => spanOf(c) >= LEAST_CENTER_PIXELS);
    paintCenters(surface, scene, theme, centered, 1.15 * Math.max(radius, clusters.length <= 80 ? 2.5 : 1.1) + 0.3);
  }
  paintLabels(surface, scene, view, theme, clusters);
}

export function paintGuides(surface: Surface, scene: Scene, view: View, theme: Theme): void {
  if (scene.geography) paintScaleBar(surface, scene.geography, view, theme);
  else paintAxes(surface, scene.axisNames, view, theme);
  paintKey(surface, scene, view, theme);
}

function highlightCluster(surface: Surface, scene: Scene, view: View, theme: Theme, cluster: number): void {
  const colour = theme.clusters[scene.colours[cluster]];
  if (scene.areas) {
    const members = Array.from(scene.pointAt.subarray(scene.starts[cluster], scene.starts[cluster + 1]));
    highlightAreas(surface, scene.areas, view, members, colour, theme.ink);
    return;
  }
  const style = { fill: colour, fillOpacity: 0.2, stroke: theme.ink, width: 1.5 };
  surface.path(style, (pen) => traceOutline(pen, scene, view, cluster));
  if (!scene.showCenters || countMembers(scene, [cluster]) > MOST_SPOKES) return;
  surface.path({ stroke: theme.ink, width: 0.8, opacity: 0.3 }, (pen) => traceSpokes(pen, scene, view, cluster));
}

/** Marks a cluster, a row or a closed site. */
export function paintHighlight(surface: Surface, scene: Scene, view: View, theme: Theme, hit: Hit): void {
  if (hit.cluster >= 0) highlightCluster(surface, scene, view, theme, hit.cluster);
  const place = placeOf(scene, hit);
  if (!place) return;
  const [x, y] = [screenX(view, place[0]), screenY(view, place[1])];
  surface.ring(x, y, 9, { stroke: theme.paper, width: 5 });
  surface.ring(x, y, 9, { stroke: theme.ink, width: 2.5 });
}

function pointOnScreen({ xs, ys, slotOf }: Scene, view: View, point: number): [x: number, y: number] {
  return [screenX(view, xs[slotOf[point]]), screenY(view, ys[slotOf[point]])];
}

/** Rings the rows that force the radius, and captions the first. */
export function paintCause(
  surface: Surface,
  scene: Scene,
  view: View,
  theme: Theme,
  points: number[],
  caption: string,
) {
  points.slice(0, 100).forEach((point, i) => {
    const [x, y] = pointOnScreen(scene, view, point);
    if (x < 0 || y < 0 || x > view.width || y > view.height) return;
    surface.ring(x, y, 9, { stroke: theme.alert, width: i === 0 ? 2 : 1 });
    if (i > 0) return;
    // Such a row lies at the edge of the data, so the caption goes outwards if it fits.
    const room = 20 + 7 * caption.length;
    const anchor = (x > view.width / 2 ? x + room > view.width : x > room) ? "end" : "start";
    surface.text(caption, x + (anchor === "end" ? -15 : 15), y + 4, {
      fill: theme.alert,
      halo: theme.land,
      anchor,
      bold: true,
    });
  });
}
