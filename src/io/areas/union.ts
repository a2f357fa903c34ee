// Where areas overlap, or borders were drawn twice with slivers between them, the edges of an outline cross. This
// splits them where they meet, and keeps those that part the inside from the outside.
import { orient2d } from "robust-predicates";
import { groupBy } from "../../arrays.js";
import { BoxIndex, boxOfEdge } from "./boxes.js";
import type { Nodes } from "./mesh.js";

/** From one node to another, with the area on its left. */
export type Edge = [from: number, to: number];

/** An edge that stands for `count` equal ones, which remain when opposite ones have cancelled. */
interface Bundle {
  from: number;
  to: number;
  count: number;
}

/** A crossing is rounded, which bends both edges and may make them cross others. That dies out in a round or two. */
const MOST_ROUNDS = 20;
/** Of a coordinate's size. A crossing this near to the end of an edge is taken to be at that end. */
const ROUNDING = 2 ** -46;

/** The border of all that these closed paths wind round. Its edges meet only at their ends. */
export function unionBorder(source: Nodes, edges: readonly Edge[]): { nodes: Nodes; edges: Edge[] } {
  const plane = new Plane(source.geographic);
  const own = (node: number): number => plane.nodeAt(source.xs[node], source.ys[node]);
  let bundles = cancel(edges.map(([from, to]) => ({ from, to, count: 1 })));
  bundles = bundles.map(({ from, to, count }) => ({ from: own(from), to: own(to), count }));
  // An edge that leaps the date line is no straight line in these coordinates.
  if (bundles.some(({ from, to }) => plane.leaps(from, to))) {
    return { nodes: plane, edges: bundles.flatMap(({ from, to, count }) => new Array(count).fill([from, to])) };
  }
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const pieces = splitAtMeetings(plane, bundles);
    if (pieces.length === bundles.length) break;
    bundles = cancel(pieces);
  }
  return { nodes: plane, edges: keepBorder(plane, bundles) };
}

/** The nodes of one outline, and those that are added where its edges cross. */
class Plane implements Nodes {
  readonly xs: number[] = [];
  readonly ys: number[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(readonly geographic: boolean) {}

  nodeAt(x: number, y: number): number {
    const key = `${x},${y}`;
    if (!this.numbers.has(key)) {
      this.numbers.set(key, this.xs.push(x) - 1);
      this.ys.push(y);
    }
    return this.numbers.get(key) as number;
  }

  leaps(a: number, b: number): boolean {
    const step = Math.abs(this.xs[a] - this.xs[b]);
    return this.geographic && step > 180 && step < 360;
  }

  /** Positive if the node is left of the line from a to b, and 0 only if it is exactly on it. */
  side(a: number, b: number, node: number): number {
    const { xs, ys } = this;
    return -orient2d(xs[a], ys[a], xs[b], ys[b], xs[node], ys[node]);
  }

  /** Grows along the line from a to b, and is 0 at a. */
  along(a: number, b: number, node: number): number {
    const { xs, ys } = this;
    return (xs[node] - xs[a]) * (xs[b] - xs[a]) + (ys[node] - ys[a]) * (ys[b] - ys[a]);
  }

  /** The node at which two edges cross that do. */
  crossing(one: Bundle, other: Bundle): number {
    const { xs, ys } = this;
    const [before, after] = [one.from, one.to].map((end) => this.side(other.from, other.to, end));
    const [x, y] = [xs, ys].map(
      (axis) => axis[one.from] + ((axis[one.to] - axis[one.from]) * before) / (before - after),
    );
    const reach = ROUNDING * (Math.abs(x) + Math.abs(y));
    const ends = [one.from, one.to, other.from, other.to];
    return ends.find((end) => Math.hypot(xs[end] - x, ys[end] - y) <= reach) ?? this.nodeAt(x, y);
  }
}

function cancel(bundles: readonly Bundle[]): Bundle[] {
  const span = bundles.reduce((most, { from, to }) => Math.max(most, from, to), 0) + 1;
  const net = new Map<number, Bundle>();
  for (const { from, to, count } of bundles) {
    const key = Math.min(from, to) * span + Math.max(from, to);
    const same = net.get(key);
    if (same) same.count += same.from === from ? count : -count;
    else if (from !== to) net.set(key, { from, to, count });
  }
  return [...net.values()]
    .filter(({ count }) => count !== 0)
    .map((bundle) => (bundle.count > 0 ? bundle : { from: bundle.to, to: bundle.from, count: -bundle.count }));
}

function indexOf(plane: Plane, bundles: readonly Bundle[]): BoxIndex {
  return new BoxIndex([...bundles.keys()], (i) => boxOfEdge(plane, bundles[i].from, bundles[i].to));
}

/** Cuts each edge where another crosses it, or ends on it. */
function splitAtMeetings(plane: Plane, bundles: readonly Bundle[]): Bundle[] {
  const index = indexOf(plane, bundles);
  const stops = new Map<Bundle, number[]>();
  const stopAt = (bundle: Bundle, node: number): void => {
    if (node !== bundle.from && node !== bundle.to && !stops.get(bundle)?.push(node)) stops.set(bundle, [node]);
  };
  const straddles = (line: Bundle, { from, to }: Bundle): boolean =>
    Math.sign(plane.side(line.from, line.to, from)) * Math.sign(plane.side(line.from, line.to, to)) < 0;
  for (const [i, one] of bundles.entries()) {
    const { from, to } = one;
    for (const j of index.meeting(boxOfEdge(plane, from, to))) {
      const other = bundles[j];
      // Paths are closed, so every node is the start of some edge.
      const isBetween = plane.along(from, to, other.from) > 0 && plane.along(to, from, other.from) > 0;
      if (isBetween && plane.side(from, to, other.from) === 0) stopAt(one, other.from);
      if (j <= i || !straddles(one, other) || !straddles(other, one)) continue;
      const node = plane.crossing(one, other);
      for (const bundle of [one, other]) stopAt(bundle, node);
    }
  }
  return bundles.flatMap((bundle) => {
    const { from, to, count } = bundle;
    const inner = stops.get(bundle)?.sort((a, b) => plane.along(from, to, a) - plane.along(from, to, b));
    if (!inner) return bundle;
    const path = [from, ...new Set(inner), to];
    return path.slice(1).map((end, i) => ({ from: path[i], to: end, count }));
  });
}

/** The edges that have a winding number of 0 on one side only, turned so that this is their right. */
function keepBorder(plane: Plane, bundles: readonly Bundle[]): Edge[] {
  const index = indexOf(plane, bundles);
  const leaving = groupBy(bundles, ({ from }) => from);
  const arriving = groupBy(bundles, ({ to }) => to);
  const seen = new Set<Bundle>();
  const border: Edge[] = [];
  for (const first of bundles) {
    if (seen.has(first)) continue;
    const right = windingOnRight(plane, first, bundles, index);
    // Both sides stay the same up to the next junction.
    for (let bundle: Bundle | undefined = first; bundle && !seen.has(bundle); ) {
      seen.add(bundle);
      const { from, to, count }: Bundle = bundle;
      if (right === 0) border.push([from, to]);
      else if (right + count === 0) border.push([to, from]);
      const onward: Bundle[] = leaving.get(to) ?? [];
      bundle = onward.length === 1 && arriving.get(to)?.length === 1 ? onward[0] : undefined;
    }
  }
  return border;
}

/** Counts the edges east of this one, on a line that runs just above its lowest node. No position is rounded. */
function windingOnRight(plane: Plane, bundle: Bundle, bundles: readonly Bundle[], index: BoxIndex): number {
  const { xs, ys } = plane;
  const rises = ({ from, to }: Bundle): boolean => (ys[to] - ys[from] || xs[to] - xs[from]) > 0;
  const upwards = (edge: Bundle): Edge => (rises(edge) ? [edge.from, edge.to] : [edge.to, edge.from]);
  const [start, end] = upwards(bundle);
  let winding = 0;
  for (const other of index.meeting([xs[start], ys[start], Infinity, ys[start]]).map((i) => bundles[i])) {
    const [low, high] = upwards(other);
    if (other === bundle || ys[high] <= ys[start]) continue;
    if (plane.side(low, high, low === start ? end : start) > 0) winding += rises(other) ? other.count : -other.count;
  }
  // That is the number east of an edge that climbs, and north of a level one.
  const isRightSide = ys[start] === ys[end] ? !rises(bundle) : rises(bundle);
  return isRightSide ? winding : winding - bundle.count;
}
