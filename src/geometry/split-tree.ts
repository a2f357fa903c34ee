// The fair-split tree of Callahan and Kosaraju, on which the well-separated pairs are found.
import type { Steps } from "../parallel/steps.js";
import { boxLeaf, identity } from "../space/kd-build.js";
import { partition, type Rows } from "../space/kd-split.js";
import { countOf, type Vectors, WORK_BETWEEN_PAUSES } from "./vectors.js";

/** One leaf for each point, so 2n − 1 nodes, in preorder. Node v holds `order[starts[v]..ends[v])`. */
export interface SplitTree {
  readonly order: Int32Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** For each node, the low and then the high corner of the smallest box around its points. */
  readonly boxes: Float64Array;
}

/** The left child is `node + 1`, and a subtree of m points has 2m − 1 nodes. */
export function rightChild({ starts, ends }: SplitTree, node: number): number {
  return node + 2 * (ends[node + 1] - starts[node + 1]);
}

/** Halves the longest side of each box. Equal points are halved by count. */
export function* buildSplitTree(vectors: Vectors): Steps<SplitTree> {
  const count = countOf(vectors);
  const nodeCount = Math.max(0, 2 * count - 1);
  const tree = {
    order: identity(new Int32Array(count)),
    starts: new Int32Array(nodeCount),
    ends: new Int32Array(nodeCount).fill(count, 0, 1),
    boxes: new Float64Array(nodeCount * 2 * vectors.dims),
  };
  const rows = { dims: vectors.dims, coords: vectors.coords.slice(), order: tree.order };
  for (let node = 0; node < nodeCount; ) {
    yield { stage: "split tree", fraction: node / nodeCount };
    node = splitSome(tree, rows, node);
  }
  return tree;
}

/** A parent comes before its children, so a plain loop over the nodes builds the tree. Returns where to go on. */
function splitSome({ starts, ends, boxes }: SplitTree, rows: Rows, node: number): number {
  const { dims } = rows;
  for (let work = 0; node < starts.length && work < WORK_BETWEEN_PAUSES; node++) {
    const start = starts[node];
    const end = ends[node];
    boxLeaf(rows, boxes, node, start, end);
    work += (end - start) * dims;
    if (end - start === 1) continue;
    const axis = longestSide(boxes, dims, node);
    const low = boxes[2 * dims * node + axis];
    const high = boxes[2 * dims * node + dims + axis];
    let middle = (start + end) >>> 1;
    if (low < high) {
      // Between neighbouring doubles the midpoint may round down to the lower one.
      const plane = (low + high) / 2 > low ? (low + high) / 2 : high;
      middle = partition(rows, start, end, axis, plane);
    }
    const right = node + 2 * (middle - start);
    starts[node + 1] = start;
    ends[node + 1] = middle;
    starts[right] = middle;
    ends[right] = end;
  }
  return node;
}

function longestSide(boxes: Float64Array, dims: number, node: number): number {
  let longest = 0;
  for (let axis = 0, length = 0, at = 2 * dims * node; axis < dims; axis++, at++) {
    if (boxes[at + dims] - boxes[at] <= length) continue;
    length = boxes[at + dims] - boxes[at];
    longest = axis;
  }
  return longest;
}
