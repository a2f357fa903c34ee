import { normalise } from "../cost/centroid-cost.js";
import type { Problem } from "../model/problem.js";
import type { Steps } from "../parallel/steps.js";
import { identity } from "../space/kd-build.js";
import { sortByKey } from "../space/select.js";
import type { VectorSpace } from "../space/vector-space.js";

/** Beyond this many steps in all, or this many entries in its table, local search stands in for the program. */
const MOST_STEPS = 1e9;
const MOST_ENTRIES = 2e7;
const STEPS_PER_PAUSE = 1 << 22;

/** The axes on which the points differ, how many runs there are if that is set, and the range of their lengths. */
function termsOf({ space, rule, count }: Problem<VectorSpace>) {
  const { size, dims } = space;
  const { boxes } = space.data.points;
  const axes = [...new Array(dims).keys()].filter((axis) => boxes[axis] < boxes[dims + axis]);
  const shortest = rule.min[0];
  // Cutting a run never adds to the variance, so there are as many as the count and the minimum allow.
  const runs = count && Math.min(count.most, Math.floor(size / shortest));
  const longest = Math.min(rule.max[0], runs ? size - (runs - 1) * shortest : 2 * shortest - 1);
  return { axes, runs, shortest, longest, layers: runs ?? 1 };
}

/** Whether the points differ on one axis alone, all are served, sizes are plain counts, and the program is not too large. */
export function suitsLine(problem: Problem<VectorSpace>): boolean {
  const { space, rule, count, outliers } = problem;
  const { axes, longest, layers } = termsOf(problem);
  if (axes.length !== 1 || rule.amounts || rule.diversity || outliers > 0 || (count && count.least > layers))
    return false;
  return layers * space.size * longest <= MOST_STEPS && (layers === 1 || layers * space.size <= MOST_ENTRIES);
}

/**
 * The least variance there is. Some best clustering cuts the sorted values into runs, and a dynamic program finds it.
 * Unless their number is limited, the runs are shorter than 2 × minSize.
 */
export function* solveOnLine(problem: Problem<VectorSpace>): Steps<Int32Array | null> {
  const { size, dims, coords } = problem.space;
  const { axes, runs, shortest, longest, layers } = termsOf(problem);
  const order = identity(new Int32Array(size));
  const values = normalise(new Float64Array(size).map((_, point) => coords[point * dims + axes[0]]));
  sortByKey(values, order, 0, size);

  /** For each count of the first values: their least cost, and in each layer where their last run starts. */
  let costs = new Float64Array(size + 1).fill(Infinity, 1);
  const starts = Array.from({ length: layers }, () => new Int32Array(size + 1));
  const stride = Math.ceil(STEPS_PER_PAUSE / longest);
  for (let layer = 0; layer < layers; layer++) {
    const before = costs;
    if (runs) costs = new Float64Array(size + 1).fill(Infinity);
    for (let end = shortest; end <= size; end++) {
      chooseLastRun(values, end, { shortest, longest, before, costs, starts: starts[layer] });
      if (end % stride === 0) yield { stage: "variance", fraction: (layer + end / size) / layers };
    }
  }
  if (!(costs[size] < Infinity)) return null;
  const centerOf = new Int32Array(size);
  for (let end = size, layer = layers - 1; end > 0; layer = Math.max(0, layer - 1)) {
    const start = starts[layer][end];
    for (let i = start; i < end; i++) centerOf[order[i]] = order[(start + end) >>> 1];
    end = start;
  }
  return centerOf;
}

interface Layer {
  readonly shortest: number;
  readonly longest: number;
  /** The costs with one run less, or `costs` itself if any number will do. */
  readonly before: Float64Array;
  readonly costs: Float64Array;
  readonly starts: Int32Array;
}

function chooseLastRun(values: Float64Array, end: number, { shortest, longest, before, costs, starts }: Layer): void {
  let sum = 0;
  let squares = 0;
  for (let count = 1; count <= Math.min(longest, end); count++) {
    const offset = values[end - 1] - values[end - count];
    sum += offset;
    squares += offset * offset;
    if (count < shortest) continue;
    const cost = before[end - count] + (squares - sum * (sum / count));
    if (cost >= costs[end]) continue;
    costs[end] = cost;
    starts[end] = end - count;
  }
}
