// Gives each value of a category a position, so that the search for the least variance keeps equal values together.
// The values are the leaves of a tree. The children of a node stand on a grid around it, the further apart the more it
// would lose to mix them, so a few axes serve for any number of values.

import { groupBy } from "../arrays.js";
import type { Category } from "./attributes.js";

/** A value, or several that it loses `loss` to mix, from 0 to 1. */
type Node = number | { readonly loss: number; readonly children: Node[] };

const MOST_AXES = 6;
/** In standard deviations: how far apart two values stand that it loses everything to mix. */
const WIDEST_GAP = 3;
/** Lesser gaps follow this power of the loss. It is 1/2 for one stray record, and more once a cluster is mixed anyway. */
const GAP_POWER = 0.7;
/** The gap between the values of a category that is to stay pure. */
const PURE_GAP = 1.5;
/** A node's own grid takes at most this share of the gap to its siblings. */
const NESTING = 0.7;
/** With so few codes, which of them mix matters less than that none do. */
const FEW_CODES = 8;

export interface Layout {
  readonly axes: number;
  /** Row-major, a row for each value. */
  readonly positions: Float64Array;
}

const gapFor = (loss: number): number => WIDEST_GAP * Math.min(1, loss) ** GAP_POWER;

/** `counts` has how many records hold each value. */
export function layOut({ kind, names }: Category, counts: Int32Array, minSize: number, staysPure: boolean): Layout {
  const values = [...names.keys()].filter((value) => counts[value] > 0);
  const isTree = kind === "code" && values.length > FEW_CODES;
  const rivals = isTree ? values : withRareTogether(values, counts, minSize);
  const lossOfPair = 2 / rivals.length;
  const root = isTree ? byPrefix(values, names, 0, values.length) : fork(rivals, lossOfPair);
  const widest = widestFork(root);
  const axes = widest <= 2 ? widest - 1 : Math.min(MOST_AXES, 1 + Math.ceil(Math.log2(widest)));
  const positions = new Float64Array(names.length * axes);
  place(root, new Array(axes).fill(0), Infinity, { axes, positions });
  const stretch = staysPure ? Math.max(1, PURE_GAP / gapFor(lossOfPair)) : 1;
  return { axes, positions: positions.map((position) => position * stretch) };
}

function fork(children: Node[], loss: number): Node {
  return children.length === 1 ? children[0] : { loss, children };
}

function byPrefix(values: number[], names: readonly string[], depth: number, total: number): Node {
  if (values.length === 1) return values[0];
  const branches = groupBy(values, (value) => names[value].charAt(depth));
  const children = [...branches.keys()]
    .sort()
    .map((next) => byPrefix(branches.get(next) ?? [], names, depth + 1, total));
  return fork(children, values.length / total);
}

/** Values too rare to fill a cluster stand together, so that they mix with each other and leave the rest pure. */
function withRareTogether(values: number[], counts: Int32Array, minSize: number): Node[] {
  const common = values.filter((value) => counts[value] >= minSize);
  const rare = values.filter((value) => counts[value] < minSize);
  return rare.length > 0 ? [...common, fork(rare, 2 / values.length)] : common;
}

function widestFork(node: Node): number {
  if (typeof node === "number") return 1;
  return node.children.reduce((widest: number, child) => Math.max(widest, widestFork(child)), node.children.length);
}

function place(node: Node, center: number[], room: number, layout: Layout): void {
  const { axes, positions } = layout;
  if (typeof node === "number") {
    positions.set(center, node * axes);
    return;
  }
  // The last of several axes is a check digit. Any two children then differ on two axes, which evens out their gaps.
  const digits = Math.max(1, axes - 1);
  let side = 2;
  while (side ** digits < node.children.length) side++;
  const step = Math.min(gapFor(node.loss) / (axes > 1 ? Math.SQRT2 : 1), room / (side - 1));
  for (const [i, child] of node.children.entries()) {
    const cell = Array.from({ length: digits }, (_, digit) => Math.floor(i / side ** digit) % side);
    cell.push(cell.reduce((a, b) => a + b) % side);
    const position = center.map((value, axis) => value + step * (cell[axis] - (side - 1) / 2));
    place(child, position, NESTING * step, layout);
  }
}
