import type { Theme } from "../theme.js";
import { extent, type Projection } from "./projection.js";
import type { Pen, Surface } from "./surface.js";
import { type Box, screenX, screenY, type View, visibleBox } from "./view.js";

/** Country outlines, cut at the date line. A ring lists steps of longitude and latitude, in 1 / `perDegree` degrees. */
export interface Atlas {
  perDegree: number;
  rings: number[][];
}

export interface Ring {
  xs: Float64Array;
  ys: Float64Array;
  /** Marks the vertices on the date line or a pole, where an edge is a cut and not a coast. */
  onCut: Uint8Array;
  box: Box;
}

/** Outlines are right to a kilometre or two. Between these scales they fade, before they put a street in the sea. */
const FADE_KM_PER_PIXEL = [0.08, 0.2];

export function projectAtlas({ perDegree, rings }: Atlas, projection: Projection): Ring[] {
  return rings.flatMap((steps) => {
    const count = steps.length / 2;
    const [xs, ys, onCut] = [new Float64Array(count), new Float64Array(count), new Uint8Array(count)];
    let [east, north, nearSide] = [0, 0, false];
    for (let i = 0; i < count; i++) {
      east += steps[2 * i];
      north += steps[2 * i + 1];
      xs[i] = projection.x(east / perDegree, north / perDegree);
      ys[i] = projection.y(east / perDegree, north / perDegree);
      onCut[i] = Number(Math.abs(east) === 180 * perDegree || Math.abs(north) > 89.9 * perDegree);
      nearSide ||= north * projection.pole >= 0;
    }
    const [[left, right], [bottom, top]] = [extent(xs), extent(ys)];
    return nearSide ? [{ xs, ys, onCut, box: [left, bottom, right, top] as Box }] : [];
  });
}

/** Skips vertices less than a pixel apart, and flattens what lies outside the view onto a frame just beyond it. */
function traceRing(pen: Pen, { xs, ys, onCut }: Ring, view: View, offset: number, coastOnly: boolean): void {
  let [lastX, lastY] = [Infinity, Infinity];
  const slack = 400;
  for (let i = 0; i <= xs.length; i++) {
    const vertex = i % xs.length;
    const x = Math.max(-slack, Math.min(view.width + slack, screenX(view, xs[vertex] + offset)));
    const y = Math.max(-slack, Math.min(view.height + slack, screenY(view, ys[vertex])));
    const isOutside = x === -slack || y === -slack || x === view.width + slack || y === view.height + slack;
    if (i === 0 || (coastOnly && onCut[vertex] && onCut[i - 1])) pen.moveTo(x, y);
    else if (onCut[vertex] || Math.abs(x - lastX) + Math.abs(y - lastY) > (isOutside ? 20 : 1.5)) pen.lineTo(x, y);
    else continue;
    [lastX, lastY] = [x, y];
  }
}

/** From 1 where the outlines can be trusted to 0 where they are too coarse for the scale. */
function landOpacity(projection: Projection, view: View): number {
  const [, bottom, , top] = visibleBox(view);
  const [gone, whole] = FADE_KM_PER_PIXEL;
  const kilometres = Math.max(0.1 * projection.kilometresPerUnit(0), projection.kilometresPerUnit((bottom + top) / 2));
  return Math.max(0, Math.min(1, (kilometres / view.scaleX - gone) / (whole - gone)));
}

export function paintLand(surface: Surface, rings: Ring[], projection: Projection, view: View, theme: Theme): void {
  const opacity = landOpacity(projection, view);
  if (opacity === 0) return;
  const [left, bottom, right, top] = visibleBox(view);
  const turns = projection.pole ? [0] : [-2, -1, 0, 1, 2];
  const trace = (coastOnly: boolean) => (pen: Pen) => {
    for (const offset of turns.map((turn) => 2 * Math.PI * turn)) {
      for (const ring of rings) {
        const [west, south, east, north] = ring.box;
        const isVisible = west + offset < right && east + offset > left && south < top && north > bottom;
        if (isVisible && (east - west + north - south) * view.scaleX > 2) traceRing(pen, ring, view, offset, coastOnly);
      }
    }
  };
  fillView(surface, view, theme.sea, opacity);
  surface.path({ fill: theme.land }, trace(false));
  surface.path({ stroke: theme.border, width: 0.7, opacity }, trace(true));
}

export function fillView(surface: Surface, { width, height }: View, fill: string, opacity = 1): void {
  surface.path({ fill, opacity }, (pen) => {
    pen.moveTo(0, 0);
    pen.lineTo(width, 0);
    pen.lineTo(width, height);
    pen.lineTo(0, height);
    pen.closePath();
  });
}
