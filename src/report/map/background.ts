/** The user's own layer, beneath the clusters. */
import { type Background, SHAPE } from "../model.js";
import type { Theme } from "../theme.js";
import { extent, type Projection, projectLine } from "./projection.js";
import { diamond, type PathStyle, type Pen, type Surface } from "./surface.js";
import { type Box, screenX, screenY, type View, visibleBox } from "./view.js";

/** The time to fill a path grows faster than its length. */
const SHAPES_PER_PATH = 400;
const MOST_DIAMONDS = 3000;

interface Line {
  xs: Float64Array;
  ys: Float64Array;
}

/** A line, or a polygon's outer ring followed by its holes. */
interface Shape {
  lines: Line[];
  box: Box;
}

export interface LaidBackground {
  title: string;
  polygons: Shape[];
  lines: Shape[];
  points: Line & { names: string[] };
}

/** Positive if the ring runs anticlockwise. */
function signedArea({ xs, ys }: Line): number {
  return xs.reduce((sum, x, i) => sum + (x - xs[0]) * (ys[(i + 1) % xs.length] - (ys.at(i - 1) as number)), 0);
}

export function layBackground(background: Background, projection: Projection | undefined): LaidBackground {
  const { title, xs, ys, starts, shapes, pointNames } = background;
  const [polygons, lines]: Shape[][] = [[], []];
  const [pointXs, pointYs]: number[][] = [[], []];
  shapes.forEach((shape, part) => {
    const line = { xs: xs.slice(starts[part], starts[part + 1]), ys: ys.slice(starts[part], starts[part + 1]) };
    if (projection) projectLine(line.xs, line.ys, projection, projection.meridian);
    if (shape === SHAPE.point) {
      pointXs.push(line.xs[0]);
      pointYs.push(line.ys[0]);
      return;
    }
    // A hole stays empty only if it winds against its ring, and files wind either way.
    if (shape !== SHAPE.line && signedArea(line) > 0 !== (shape === SHAPE.ring)) {
      line.xs.reverse();
      line.ys.reverse();
    }
    const [[left, right], [bottom, top]] = [extent(line.xs), extent(line.ys)];
    if (shape === SHAPE.hole) polygons.at(-1)?.lines.push(line);
    else (shape === SHAPE.line ? lines : polygons).push({ lines: [line], box: [left, bottom, right, top] });
  });
  const points = { xs: new Float64Array(pointXs), ys: new Float64Array(pointYs), names: pointNames };
  return { title, polygons, lines, points };
}

function traceLine(pen: Pen, { xs, ys }: Line, view: View): void {
  let [lastX, lastY] = [Infinity, Infinity];
  for (let i = 0; i < xs.length; i++) {
    const [x, y] = [screenX(view, xs[i]), screenY(view, ys[i])];
    if (i < xs.length - 1 && Math.abs(x - lastX) + Math.abs(y - lastY) < 1) continue;
    pen[i === 0 ? "moveTo" : "lineTo"](x, y);
    [lastX, lastY] = [x, y];
  }
}

export function backgroundStyle({ backdrop }: Theme): PathStyle {
  return { stroke: backdrop, width: 1, opacity: 0.8 };
}

export function paintBackground(surface: Surface, background: LaidBackground, view: View, theme: Theme): void {
  const [left, bottom, right, top] = visibleBox(view, 4);
  const paint = (shapes: Shape[], style: PathStyle) => {
    const visible = shapes.filter(({ box }) => box[0] <= right && box[2] >= left && box[1] <= top && box[3] >= bottom);
    for (let start = 0; start < visible.length; start += SHAPES_PER_PATH) {
      surface.path(style, (pen) => {
        for (const { lines } of visible.slice(start, start + SHAPES_PER_PATH)) {
          for (const line of lines) traceLine(pen, line, view);
        }
      });
    }
  };
  const style = backgroundStyle(theme);
  paint(background.polygons, { ...style, fill: theme.backdrop, fillOpacity: 0.1 });
  paint(background.lines, style);
  const { xs, ys } = background.points;
  const visible = [...xs.keys()].filter((i) => xs[i] >= left && xs[i] <= right && ys[i] >= bottom && ys[i] <= top);
  if (visible.length > MOST_DIAMONDS) surface.dots(1, (sink) => sink(xs, ys, 0, xs.length, theme.backdrop));
  else {
    surface.path({ fill: theme.backdrop }, (pen) => {
      for (const i of visible) diamond(pen, screenX(view, xs[i]), screenY(view, ys[i]));
    });
  }
}
