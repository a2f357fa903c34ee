import type { Steps } from "../../parallel/steps.js";
import type { Problem } from "../../solver/problem.js";
import { identity } from "../../space/kd-build.js";
import { sortByKey } from "../../space/select.js";
import type { VectorSpace } from "../../space/vector-space.js";
import { normalise } from "./search.js";

/** The program takes about 2 × minSize steps for each point. Beyond this many in all, local search stands in. */
const MOST_STEPS = 1e9;
const STEPS_PER_PAUSE = 1 << 22;

/**
 * The least variance there is, if the points differ on one axis alone and sizes are plain counts; otherwise null. Some
 * best clustering then cuts the sorted values into runs of fewer than 2 × minSize, and a dynamic program finds it.
 */
export function* solveOnLine({ space, rule }: Problem<VectorSpace>): Steps<Int32Array | null> {
  const { size, dims, coords } = space;
  const { boxes } = space.data.points;
  const axes = [...new Array(dims).keys()].filter((axis) => boxes[axis] < boxes[dims + axis]);
  const shortest = rule.min[0];
  const longest = Math.min(rule.max[0], 2 * shortest - 1);
  if (axes.length !== 1 || rule.amounts || rule.diversity || size * longest > MOST_STEPS) return null;
  const order = identity(new Int32Array(size));
  const values = normalise(new Float64Array(size).map((_, point) => coords[point * dims + axes[0]]));
  sortByKey(values, order, 0, size);

  /** For each count of the first values: their least cost, and where their last run starts. */
  const costs = new Float64Array(size + 1).fill(Infinity, 1);
  const starts = new Int32Array(size + 1);
  const stride = Math.ceil(STEPS_PER_PAUSE / longest);
  for (let end = shortest; end <= size; end++) {
    chooseLastRun(values, end, shortest, longest, costs, starts);
    if (end % stride === 0) yield { stage: "variance", fraction: end / size };
  }
  if (costs[size] === Infinity) return null;
  const centerOf = new Int32Array(size);
  for (let end = size; end > 0; end = starts[end]) {
    for (let i = starts[end]; i < end; i++) centerOf[order[i]] = order[(starts[end] + end) >>> 1];
  }
  return centerOf;
}

function chooseLastRun(
  values: Float64Array,
  end: number,
  shortest: number,
  longest: number,
  costs: Float64Array,
  starts: Int32Array,
): void {
  let sum = 0;
  let squares = 0;
  for (let count = 1; count <= Math.min(longest, end); count++) {
    const offset = values[end - 1] - values[end - count];
    sum += offset;
    squares += offset * offset;
    if (count < shortest) continue;
    const cost = costs[end - count] + (squares - sum * (sum / count));
    if (cost >= costs[end]) continue;
    costs[end] = cost;
    starts[end] = end - count;
  }
}
