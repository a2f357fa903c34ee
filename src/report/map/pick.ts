import { areaAt } from "./areas.js";
import { outlineOf } from "./outline.js";
import { groupsWithin, type Scene } from "./scene.js";
import { screenX, screenY, type View } from "./view.js";

/** Something to point at: a row, a closed site, or else a whole cluster. `cluster` is −1 if it belongs to none. */
export interface Hit {
  row?: number;
  site?: number;
  cluster: number;
}

export function isSameHit(a: Hit | undefined, b: Hit | undefined): boolean {
  return a?.row === b?.row && a?.site === b?.site && a?.cluster === b?.cluster;
}

/** Where a row or a closed site lies in the plane, if it has a place. */
export function placeOf(
  { xs, ys, slotOf, areas, closedSites }: Scene,
  { row, site }: Hit,
): [number, number] | undefined {
  if (site !== undefined) {
    const at = closedSites.sites.indexOf(site);
    return at < 0 ? undefined : [closedSites.xs[at], closedSites.ys[at]];
  }
  if (row === undefined) return undefined;
  if (row < slotOf.length) return [xs[slotOf[row]], ys[slotOf[row]]];
  const box = areas?.boxes[row];
  return box && box[0] <= box[2] ? [(box[0] + box[2]) / 2, (box[1] + box[3]) / 2] : undefined;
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
  const { starts, xs, ys, centers, clusterCount, closedSites } = scene;
  const [x, y] = [(left - view.shiftX) / view.scaleX, (top - view.shiftY) / view.scaleY];
  const squaredPixels = (atX: number, atY: number) =>
    (screenX(view, atX) - left) ** 2 + (screenY(view, atY) - top) ** 2;
  let [best, hit]: [number, Hit | undefined] = [reach ** 2, undefined];
  closedSites.sites.forEach((site, i) => {
    const gap = squaredPixels(closedSites.xs[i], closedSites.ys[i]);
    if (gap < best) [best, hit] = [gap, { site, cluster: -1 }];
  });
  const area = scene.areas && areaAt(scene.areas, x, y);
  if (area !== undefined) return hit ?? { row: area, cluster: scene.areas?.labels[area] ?? -1 };
  const [dx, dy] = [reach / view.scaleX, -reach / view.scaleY];
  const groups = groupsWithin(scene, [x - dx, y - dy, x + dx, y + dy]);
  for (const group of groups) {
    const cluster = group < clusterCount ? group : -1;
    for (let slot = starts[group]; slot < starts[group + 1]; slot++) {
      const gap = squaredPixels(xs[slot], ys[slot]);
      if (gap < best) [best, hit] = [gap, { row: scene.pointAt[slot], cluster }];
    }
    const gap = cluster >= 0 && scene.showCenters ? squaredPixels(centers.xs[cluster], centers.ys[cluster]) : Infinity;
    if (gap < best - 1) [best, hit] = [gap, { cluster }];
  }
  if (hit || scene.areas) return hit;
  const cluster = groups.find((group) => group < clusterCount && encloses(scene, group, x, y));
  return cluster === undefined ? undefined : { cluster };
}
