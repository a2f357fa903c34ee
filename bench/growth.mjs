// How time and memory grow, against a million shuffled points in the plane at a minimum of 10.
import { clusterAsync } from "quorate";
import { blobs, generate, sortedInSpace, uniform } from "./support/inputs.mjs";
import { inOwnProcess, rounded, timed } from "./support/timing.mjs";

const onALine = (random, axis, coords, i) => (axis === 0 ? random.fraction() : 0.5 * coords[i - 1]);

const weightsAroundOne = () => uniform(1e6, 1, 9).coords.map((x) => 2 * x);

const CASES = {
  "1M, minimum 10": () => [uniform(1e6), {}],
  "minimum 5,000": () => [uniform(1e6), { minSize: 5000 }],
  "minimum 10 by weight": () => [uniform(1e6), { weights: weightsAroundOne() }],
  "minimum 5,000 by weight": () => [uniform(1e6), { minSize: 5000, weights: weightsAroundOne() }],
  "300 positions": () => [blobs(1e6, 0), {}],
  "on a line": () => [generate(1e6, 2, 1, onALine), {}],
  sorted: () => [sortedInSpace(uniform(1e6)), {}],
  "10M": () => [uniform(1e7), {}],
  // Takes 10 GB, so it runs only if QUORATE_BENCH_HUGE is set.
  "100M, fast": () => [uniform(1e8), { method: "fast" }],
};

export async function measure(name, repeats) {
  const [points, options] = CASES[name]();
  const run = async () => {
    const { radius, lowerBound } = await clusterAsync(points, { minSize: 10, ...options });
    return radius === 0 ? 1 : radius / lowerBound;
  };
  const { seconds, value: gap } = await timed(run, repeats);
  return { seconds, gap, count: points.coords.length / 2 };
}

/** Every pair's squared distance, in blocks that stay in the cache. */
function scanAllPairs({ coords, dims }) {
  const [count, block] = [coords.length / dims, 64];
  let least = Infinity;
  for (let first = 0; first < count; first += block) {
    for (let i = first; i < count; i++) {
      for (let j = first; j < first + block && j < i; j++) {
        let sum = 0;
        for (let axis = 0; axis < dims; axis++) {
          const gap = coords[i * dims + axis] - coords[j * dims + axis];
          sum += gap * gap;
        }
        if (sum < least) least = sum;
      }
    }
  }
  return least;
}

async function highDimensions() {
  const points = uniform(2e4, 50);
  const ours = await timed(() => clusterAsync(points, { minSize: 10 }));
  const scan = await timed(() => scanAllPairs(points), 1);
  const gap = rounded(ours.value.radius / ours.value.lowerBound, 3);
  const ratio = rounded(ours.seconds / scan.seconds);
  console.log(`20k points in 50-D: ${rounded(ours.seconds)} s, ${ratio} × a scan of all pairs, radius / bound ${gap}`);
}

export default async function () {
  const names = Object.keys(CASES).filter((name) => !name.startsWith("100M") || process.env.QUORATE_BENCH_HUGE);
  const rows = [];
  let base;
  for (const name of names) {
    // Memory is that of a single run, input included. Time is the median of several.
    const once = inOwnProcess(import.meta.url, "measure", name, 1);
    const { seconds } =
      once.count > 1e7 ? once : inOwnProcess(import.meta.url, "measure", name, once.count > 1e6 ? 3 : 5);
    base ??= seconds;
    rows.push({
      input: name,
      seconds: rounded(seconds),
      "× first": rounded(seconds / base),
      "peak MB": Math.round(once.bytes / 1e6),
      "bytes a point": Math.round(once.bytes / once.count),
      "radius / bound": rounded(once.gap, 3),
    });
  }
  console.table(rows);
  await highDimensions();
}
