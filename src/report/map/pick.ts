import { areaAt } from "./areas.js";
import { outlineOf } from "./outline.js";
import { groupsWithin, type Scene } from "./scene.js";
import { screenX, screenY, type View } from "./view.js";

/** What lies under the pointer: a row, or else a cluster by its center or outline. `cluster` is −1 if the row has none. */
export interface Hit {
  point?: number;
  cluster: number;
}

function encloses(scene: Scene, cluster: number, x: number, y: number): boolean {
  const { xs, ys } = scene;
  const outline = outlineOf(scene, cluster);
  const isLeftOfEdge = (from: number, i: number) => {
    const to = outline[(i + 1) % outline.length];
    return (xs[to] - xs[from]) * (y - ys[from]) >= (ys[to] - ys[from]) * (x - xs[from]);
  };
  return outline.length > 2 && outline.every(isLeftOfEdge);
}

/** Takes a position and a reach in pixels. */
export function pick(scene: Scene, view: View, left: number, top: number, reach: number): Hit | undefined {
  const { starts, xs, ys, centers, clusterCount } = scene;
  const [x, y] = [(left - view.shiftX) / view.scaleX, (top - view.shiftY) / view.scaleY];
  const area = scene.areas && areaAt(scene.areas, x, y);
  if (area !== undefined && area < xs.length) return { point: area, cluster: scene.areas?.labels[area] ?? -1 };
  const [dx, dy] = [reach / view.scaleX, -reach / view.scaleY];
  const groups = groupsWithin(scene, [x - dx, y - dy, x + dx, y + dy]);
  const squaredPixels = (atX: number, atY: number) =>
    (screenX(view, atX) - left) ** 2 + (screenY(view, atY) - top) ** 2;
  let [best, hit]: [number, Hit | undefined] = [reach ** 2, undefined];
  for (const group of groups) {
    const cluster = group < clusterCount ? group : -1;
    for (let slot = starts[group]; slot < starts[group + 1]; slot++) {
      const gap = squaredPixels(xs[slot], ys[slot]);
      if (gap < best) [best, hit] = [gap, { point: scene.pointAt[slot], cluster }];
    }
    const gap = cluster >= 0 && scene.showCenters ? squaredPixels(centers.xs[cluster], centers.ys[cluster]) : Infinity;
    if (gap < best - 1) [best, hit] = [gap, { cluster }];
  }
  if (hit || scene.areas) return hit;
  const cluster = groups.find((group) => group < clusterCount && encloses(scene, group, x, y));
  return cluster === undefined ? undefined : { cluster };
}
