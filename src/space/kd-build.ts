import { type Range, touch } from "../parallel/blocks.js";
import { allocate } from "../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../parallel/steps.js";
import { type Rows, splitRows } from "./kd-split.js";
import { type KdData, LEAF_SIZE, NODE_WIDTH } from "./kd-tree.js";

interface Subtree {
  nodes: Int32Array;
  boxes: Float64Array;
}

/** A range this small is one task, and fits in a core's cache. */
const SUBTREE_SIZE = 1 << 15;

export const splitTask: Task<Rows, Range, number> = {
  name: "split",
  run: (rows, [start, end]) => splitRows(rows, start, end),
};

export const subtreeTask: Task<Rows, Range, Subtree> = {
  name: "subtree",
  run: (rows, [start, end]) => buildSubtree(rows, start, end),
};

/** Reorders `coords` in place along a kd-tree. The top levels split side by side, then the subtrees. */
export function* buildTreeInSteps(coords: Float64Array, dims: number): Steps<KdData> {
  const rows = { dims, coords, order: allocate(Int32Array, coords.length / dims) };
  yield* touch("index", rows.order);
  identity(rows.order);
  const middles = new Map<string, number>();
  const bottoms: Range[] = [];
  for (let level: Range[] = [[0, rows.order.length]]; level.length > 0; ) {
    for (const range of level) if (range[1] - range[0] <= SUBTREE_SIZE) bottoms.push(range);
    const large = level.filter(([start, end]) => end - start > SUBTREE_SIZE);
    const cuts = yield* inParallel("index", splitTask, rows, large);
    level = [];
    for (const [i, [start, end]] of large.entries()) {
      if (cuts[i] === start) bottoms.push([start, end]);
      else {
        middles.set(`${start}-${end}`, cuts[i]);
        level.push([start, cuts[i]], [cuts[i], end]);
      }
    }
  }
  const built = yield* inParallel("index", subtreeTask, rows, bottoms);
  const subtrees = new Map(bottoms.map(([start], i) => [start, built[i]]));
  const nodeCount = built.reduce((sum, { nodes }) => sum + nodes.length / NODE_WIDTH, middles.size);
  const nodes = allocate(Int32Array, nodeCount * NODE_WIDTH);
  const boxes = allocate(Float64Array, nodeCount * 2 * dims);
  yield* touch("index", nodes, boxes);
  const assemble = (node: number, start: number, end: number): number => {
    const middle = middles.get(`${start}-${end}`);
    if (middle === undefined) {
      const subtree = subtrees.get(start) as Subtree;
      nodes.set(subtree.nodes, node * NODE_WIDTH);
      boxes.set(subtree.boxes, node * 2 * dims);
      return node + subtree.nodes.length / NODE_WIDTH;
    }
    const right = assemble(node + 1, start, middle);
    const next = assemble(right, middle, end);
    nodes.set([start, end, right - node], node * NODE_WIDTH);
    uniteBoxes(boxes, dims, node, right);
    return next;
  };
  assemble(0, 0, rows.order.length);
  return treeOf(rows, { nodes, boxes });
}

/** The same tree on the calling thread, in memory of its own. Reorders `coords` in place. */
export function buildTree(coords: Float64Array, dims: number): KdData {
  const rows = { dims, coords, order: identity(new Int32Array(coords.length / dims)) };
  return treeOf(rows, buildSubtree(rows, 0, rows.order.length));
}

/** Spreading would give each tree a shape of its own, and compiled code expects one. */
function treeOf({ dims, coords, order }: Rows, { nodes, boxes }: Subtree): KdData {
  return { dims, coords, order, nodes, boxes };
}

export function identity(order: Int32Array): Int32Array {
  for (let i = 0; i < order.length; i++) order[i] = i;
  return order;
}

function buildSubtree(rows: Rows, first: number, last: number): Subtree {
  const nodes = new Int32Array(splitToLeaves(rows, first, last));
  return { nodes, boxes: boxNodes(rows, nodes) };
}

function splitToLeaves(rows: Rows, first: number, last: number): number[] {
  const list: number[] = [];
  // Each entry is a range, and the node whose right child it is, or −1.
  const pending = [first, last, -1];
  while (pending.length > 0) {
    const parent = pending.pop() as number;
    const end = pending.pop() as number;
    const start = pending.pop() as number;
    const node = (list.length / NODE_WIDTH) | 0;
    if (parent >= 0) list[parent * NODE_WIDTH + 2] = node - parent;
    list.push(start, end, 0);
    const middle = end - start > LEAF_SIZE ? splitRows(rows, start, end) : start;
    if (middle > start) pending.push(middle, end, node, start, middle, -1);
  }
  return list;
}

function boxNodes(rows: Rows, nodes: Int32Array): Float64Array {
  const boxes = new Float64Array((nodes.length / NODE_WIDTH) * 2 * rows.dims);
  for (let node = nodes.length / NODE_WIDTH - 1; node >= 0; node--) {
    const toRight = nodes[node * NODE_WIDTH + 2];
    if (toRight === 0) boxLeaf(rows, boxes, node, nodes[node * NODE_WIDTH], nodes[node * NODE_WIDTH + 1]);
    else uniteBoxes(boxes, rows.dims, node, node + toRight);
  }
  return boxes;
}

export function boxLeaf({ dims, coords }: Rows, boxes: Float64Array, node: number, start: number, end: number): void {
  for (let axis = 0; axis < dims; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let i = start; i < end; i++) {
      const value = coords[i * dims + axis];
      if (value < low) low = value;
      if (value > high) high = value;
    }
    boxes[2 * dims * node + axis] = low;
    boxes[2 * dims * node + dims + axis] = high;
  }
}

function uniteBoxes(boxes: Float64Array, dims: number, node: number, right: number): void {
  const width = 2 * dims;
  for (let low = 0; low < dims; low++) {
    const high = dims + low;
    boxes[node * width + low] = Math.min(boxes[(node + 1) * width + low], boxes[right * width + low]);
    boxes[node * width + high] = Math.max(boxes[(node + 1) * width + high], boxes[right * width + high]);
  }
}
