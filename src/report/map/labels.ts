/** Names on the map, each where it hides no other. */
import { shorten, textWidth } from "../format.js";
import type { Theme } from "../theme.js";
import { type Positions, pixelSpan, type Scene } from "./scene.js";
import { type Surface, segment, TEXT_SIZE, type TextStyle } from "./surface.js";
import { screenX, screenY, type View } from "./view.js";

/** With more than this many in view, only clusters that have room for it get a label, and it stays next to its mark. */
const FEW_CLUSTERS = 30;
const LEAST_LABELLED_PIXELS = 50;
const MOST_LABELS = 150;
const MOST_CHARACTERS = 26;
const HEIGHT = TEXT_SIZE + 3;
const MARK_RADIUS = 4;

/** How far a label may stand from its mark. At all but the first, a line joins them. */
const GAPS = [7, 22, 40];
const DIRECTIONS = [0, 4, 2, 6, 1, 3, 7, 5].map((eighth) =>
  [Math.cos, Math.sin].map((part) => Math.round(part((-eighth * Math.PI) / 4))),
);

interface Label {
  text: string;
  x: number;
  y: number;
  style: TextStyle;
}

type Rectangle = [left: number, top: number, right: number, bottom: number];

function overlap(a: Rectangle, b: Rectangle): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
}

function findPlace({ text, x, y, style }: Label, taken: Rectangle[], view: View, gaps: number[]) {
  const width = textWidth(text, TEXT_SIZE, style.bold);
  for (const gap of gaps) {
    for (const [dx, dy] of DIRECTIONS) {
      const [nearX, nearY] = [x + dx * gap, y + dy * gap];
      const [left, top] = [nearX + ((dx - 1) * width) / 2, nearY + ((dy - 1) * HEIGHT) / 2];
      const box: Rectangle = [left, top, left + width, top + HEIGHT];
      const isInside = left >= 0 && top >= 0 && box[2] <= view.width && box[3] <= view.height;
      if (!isInside || taken.some((other) => overlap(box, other))) continue;
      return { box, nearX, nearY, anchor: (["end", "middle", "start"] as const)[dx + 1], isJoined: gap > GAPS[0] };
    }
  }
  return undefined;
}

/** The indices of the positions that are in view. */
function inView({ xs, ys }: Positions, view: View, indices: Iterable<number>): number[] {
  return [...indices].filter((i) => {
    const [x, y] = [screenX(view, xs[i]), screenY(view, ys[i])];
    return x >= 0 && y >= 0 && x <= view.width && y <= view.height;
  });
}

/** In their order of rank: clusters, closed sites, and the points of the background. */
function labelsOf(scene: Scene, view: View, theme: Theme, visible: number[]): Label[] {
  const label = ({ xs, ys }: Positions, i: number, text: string, bold = false): Label => ({
    text: shorten(text, MOST_CHARACTERS),
    x: screenX(view, xs[i]),
    y: screenY(view, ys[i]),
    style: { fill: bold ? theme.ink : theme.muted, halo: theme.land, bold },
  });
  // Bare numbers on hundreds of clusters would only be noise.
  const hasRoom = (cluster: number) =>
    pixelSpan(scene, view, cluster) >= LEAST_LABELLED_PIXELS &&
    (visible.length <= MOST_LABELS || scene.nameOf(cluster));
  const clusters = inView(scene.centers, view, visible.length <= FEW_CLUSTERS ? visible : visible.filter(hasRoom))
    .sort((a, b) => pixelSpan(scene, view, b) - pixelSpan(scene, view, a))
    .slice(0, MOST_LABELS)
    .map((cluster) => label(scene.centers, cluster, scene.nameOf(cluster) || String(cluster), true));
  const places = [scene.closedSites, scene.background?.points].flatMap((set) => {
    const shown = set ? inView(set, view, set.names.keys()).filter((i) => set.names[i]) : [];
    return set && shown.length <= MOST_LABELS ? shown.map((i) => label(set, i, set.names[i])) : [];
  });
  return [...clusters, ...places];
}

/** `visible` are the clusters that reach into the view. */
export function paintLabels(surface: Surface, scene: Scene, view: View, theme: Theme, visible: number[]): void {
  const labels = labelsOf(scene, view, theme, visible);
  const taken = labels.map(
    ({ x, y }): Rectangle => [x - MARK_RADIUS, y - MARK_RADIUS, x + MARK_RADIUS, y + MARK_RADIUS],
  );
  for (const label of labels) {
    const place = findPlace(label, taken, view, visible.length <= FEW_CLUSTERS ? GAPS : GAPS.slice(0, 1));
    if (!place) continue;
    const { box, nearX, nearY, anchor, isJoined } = place;
    taken.push(box);
    if (isJoined)
      surface.path({ stroke: label.style.fill, width: 0.8 }, (pen) => segment(pen, label.x, label.y, nearX, nearY));
    surface.text(label.text, nearX, box[1] + TEXT_SIZE - 0.5, { ...label.style, anchor });
  }
}
