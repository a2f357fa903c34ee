/** What tells the reader where and how large things are: a grid with labelled axes, or a scale bar. */
import { formatLength, formatTick, multiples, roundStep, shorten } from "../format.js";
import type { Theme } from "../theme.js";
import { backgroundStyle } from "./background.js";
import type { Projection } from "./projection.js";
import type { Scene } from "./scene.js";
import { cross, diamond, type Surface, segment, square } from "./surface.js";
import { screenX, screenY, type View, visibleBox } from "./view.js";

const KM_PER_MILE = 1.609344;

function ticks(view: View): [xs: number[], ys: number[]] {
  const [left, bottom, right, top] = visibleBox(view);
  return [multiples(left, right, roundStep(90 / view.scaleX)), multiples(bottom, top, roundStep(-70 / view.scaleY))];
}

export function paintGrid(surface: Surface, view: View, theme: Theme): void {
  const [xs, ys] = ticks(view);
  surface.path({ stroke: theme.grid, width: 1 }, (pen) => {
    for (const x of xs) segment(pen, screenX(view, x), 0, screenX(view, x), view.height);
    for (const y of ys) segment(pen, 0, screenY(view, y), view.width, screenY(view, y));
  });
}

export function paintAxes(surface: Surface, [across, up]: [string, string], view: View, theme: Theme): void {
  const [xs, ys] = ticks(view);
  const style = { fill: theme.muted, halo: theme.land };
  for (const x of xs) {
    const at = screenX(view, x);
    if (at > 30 && at < view.width - 20)
      surface.text(formatTick(x), at, view.height - 8, { ...style, anchor: "middle" });
  }
  for (const y of ys) {
    const at = screenY(view, y);
    if (at > 36 && at < view.height - 26) surface.text(formatTick(y), 8, at + 4, style);
  }
  const title = { fill: theme.ink, halo: theme.land, bold: true };
  surface.text(`${shorten(across, 40)} →`, view.width - 10, view.height - 26, { ...title, anchor: "end" });
  surface.text(`↑ ${shorten(up, 40)}`, 8, 20, title);
}

/** It is true in the middle of the view, and is left out where the scale varies too much for one bar. */
export function paintScaleBar(
  surface: Surface,
  { projection, inMiles }: { projection: Projection; inMiles: boolean },
  view: View,
  theme: Theme,
): void {
  const [, bottom, , top] = visibleBox(view);
  const perPixel = projection.kilometresPerUnit((bottom + top) / 2) / view.scaleX / (inMiles ? KM_PER_MILE : 1);
  if (top - bottom > 1.6 || !(perPixel > 0)) return;
  const length = roundStep(50 * perPixel);
  const [left, right, y] = [14, 14 + length / perPixel, view.height - 14];
  surface.path({ stroke: theme.muted, width: 1.25 }, (pen) => {
    segment(pen, left, y - 5, left, y);
    pen.lineTo(right, y);
    pen.lineTo(right, y - 5);
  });
  const text = length < 1 && !inMiles ? formatLength(length * 1000, "m") : formatLength(length, inMiles ? "mi" : "km");
  surface.text(text, (left + right) / 2, y - 6, { fill: theme.muted, halo: theme.land, anchor: "middle" });
}

/** Explains the symbols that this map has. It stands in the bottom right corner, above the title of an axis. */
export function paintKey(surface: Surface, scene: Scene, view: View, theme: Theme): void {
  const x = view.width - 20;
  let y = view.height - (scene.geography ? 18 : 52);
  const line = { stroke: theme.muted, width: 1.25 };
  const entry = (name: string, paintSymbol: () => void) => {
    paintSymbol();
    surface.text(name, x - 11, y + 4, { fill: theme.muted, halo: theme.land, anchor: "end" });
    y -= 18;
  };
  const { background, areas, geography } = scene;
  if (geography?.tiles) {
    surface.text(shorten(geography.tiles.credit, 100), x + 10, y + 8, {
      fill: theme.ink,
      halo: theme.land,
      anchor: "end",
    });
    y -= 16;
  }
  if (background) {
    const hasLines = background.lines.length + background.polygons.length > 0;
    entry(shorten(background.title, 30), () =>
      hasLines
        ? surface.path(backgroundStyle(theme), (pen) => segment(pen, x - 6, y, x + 6, y))
        : surface.path({ fill: theme.backdrop }, (pen) => diamond(pen, x, y)),
    );
  }
  if (scene.starts[scene.clusterCount] < scene.xs.length)
    entry("left out", () => surface.path(line, (pen) => cross(pen, x, y)));
  else if (areas?.labels.includes(-1))
    entry("left out", () => surface.path({ fill: theme.muted, opacity: 0.3 }, (pen) => square(pen, x, y)));
  if (scene.closedSites.xs.length > 0) entry("closed site", () => surface.path(line, (pen) => square(pen, x, y)));
  if (scene.showCenters)
    entry("center", () => surface.ring(x, y, 4, { fill: theme.clusters[0], stroke: theme.ink, width: 1.25 }));
}
