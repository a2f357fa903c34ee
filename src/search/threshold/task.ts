// Carries a block of clusters to the WebAssembly that is built from assembly/, and back.
import type { SoftLimit } from "../../cost/pair-cost.js";
import type { ClusterLists } from "../../model/cluster-lists.js";
import type { Range } from "../../parallel/blocks.js";
import type { Task } from "../../parallel/steps.js";
import type { Rule } from "../../rule/rule.js";
import { type VectorData, VectorSpace } from "../../space/vector-space.js";

interface Shaking extends SoftLimit {
  /** Threads share its compiled code. */
  module: WebAssembly.Module;
  space: VectorData;
  rule: Rule;
  lists: ClusterLists;
  centerOf: Int32Array;
  passes: number;
}

/** See assembly/index.ts. The globals hold addresses. */
type Kernel = Record<"offsets" | "coords" | "centers", WebAssembly.Global> & {
  memory: WebAssembly.Memory;
  reserve(clusters: number, rows: number): void;
  shake(passes: number, limit: number, penalty: number, fewest: number, most: number, axis: number): void;
};

/** Only crowds of twins make a block this large. They have nothing to gain, and might not fit into the kernel's memory. */
const MOST_ROWS = 1 << 22;

/** Held weakly, so that blocks reuse its memory and the garbage collector takes that afterwards. */
let spare: WeakRef<Kernel> | undefined;

/** Undefined if the thread cannot have one: each reserves gigabytes of addresses, which `ulimit -v` may forbid. */
export function kernelOf(module: WebAssembly.Module): Kernel | undefined {
  try {
    const kernel = spare?.deref() ?? (new WebAssembly.Instance(module).exports as Kernel);
    spare = new WeakRef(kernel);
    return kernel;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Returns false, and changes nothing, on a thread that has no kernel. */
export const shakeTask: Task<Shaking, Range, boolean> = {
  name: "shake",
  run(shaking, [start, end]) {
    const { lists, rule, passes, limit, penalty } = shaking;
    const space = new VectorSpace(shaking.space);
    const members = lists.members.subarray(lists.offsets[start], lists.offsets[end]);
    if (members.length > MOST_ROWS) return true;
    const kernel = kernelOf(shaking.module);
    if (!kernel) return false;
    kernel.reserve(end - start, members.length);
    // Memory gets a new buffer as it grows, so each view is made when it is needed.
    const ints = ({ value }: WebAssembly.Global, length: number) => new Int32Array(kernel.memory.buffer, value, length);
    copyCoords(space, members, new Float64Array(kernel.memory.buffer, kernel.coords.value, 3 * members.length));
    copyClusters(lists, start, ints(kernel.offsets, end - start + 1), ints(kernel.centers, members.length));
    const most = Math.min(MOST_ROWS, Math.floor(rule.max[0]));
    kernel.shake(passes, limit, penalty, Math.ceil(rule.min[0]), most, space.axisOf(lists.sites, start, end));
    copyCenters(members, ints(kernel.centers, members.length), shaking.centerOf);
    return true;
  },
};

function copyCoords({ coords, dims }: VectorSpace, members: Int32Array, into: Float64Array): void {
  for (let row = 0; row < members.length; row++) {
    for (let axis = 0; axis < dims; axis++) into[3 * row + axis] = coords[dims * members[row] + axis];
  }
}

function copyClusters(lists: ClusterLists, start: number, offsets: Int32Array, centers: Int32Array): void {
  const first = lists.offsets[start];
  for (let c = 0; c + 1 < offsets.length; c++) {
    offsets[c + 1] = lists.offsets[start + c + 1] - first;
    let center = offsets[c];
    while (lists.members[first + center] !== lists.sites[start + c]) center++;
    for (let row = offsets[c]; row < offsets[c + 1]; row++) centers[row] = center;
  }
}

function copyCenters(members: Int32Array, centers: Int32Array, centerOf: Int32Array): void {
  for (let row = 0; row < members.length; row++) centerOf[members[row]] = members[centers[row]];
}
