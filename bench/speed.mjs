// The default and the fast method beside a native nearest-neighbour search, and where the default's time goes.
import { clusterAsync } from "quorate";
import { embed, readCoordinates } from "../dist/space/embedding.js";
import { nativeBaseline } from "./support/baseline.mjs";
import { blobs, sortedInSpace, uniform, worldTowns } from "./support/inputs.mjs";
import { rounded, timed } from "./support/timing.mjs";

const CASES = [
  ["1M uniform 2-D", 10, () => uniform(1e6)],
  ["the same, sorted", 10, () => sortedInSpace(uniform(1e6))],
  ["1M uniform 3-D", 10, () => uniform(1e6, 3)],
  ["1M in blobs", 10, () => blobs(1e6)],
  ["135k towns", 10, () => worldTowns().points, "haversine"],
  ["135k towns", 50, () => worldTowns().points, "haversine"],
  ["20k uniform 8-D", 10, () => uniform(2e4, 8)],
];

/** Milliseconds in each stage. The time after a report goes to its stage. */
async function stageTimes(points, options) {
  const times = {};
  let [last, current] = [performance.now(), "index"];
  const book = (stage) => {
    times[stage] = (times[stage] ?? 0) + performance.now() - last;
    last = performance.now();
  };
  const onProgress = ({ stage }) => {
    book(current);
    current = stage;
  };
  await clusterAsync(points, { ...options, onProgress });
  book(current);
  return Object.fromEntries(Object.entries(times).map(([stage, time]) => [stage, Math.round(time)]));
}

export default async function () {
  const baseline = nativeBaseline();
  const [rows, stages] = [[], []];
  for (const [name, minSize, make, metric = "euclidean"] of CASES) {
    const points = make();
    const vectors = embed(readCoordinates(points, metric), { metric, scale: 1 });
    const native = baseline && (await timed(() => baseline(vectors, minSize), 1)).value;
    const row = { input: name, minSize, ...(native && { "native s": rounded(native) }) };
    for (const method of ["auto", "fast"]) {
      const { seconds, value } = await timed(() => clusterAsync(points, { minSize, metric, method }), 5);
      row[`${method} s`] = rounded(seconds);
      if (native) row[`${method} / native`] = rounded(seconds / native);
      row[`${method} radius / bound`] = rounded(value.radius / value.lowerBound, 3);
    }
    rows.push(row);
    stages.push({ input: name, minSize, ...(await stageTimes(points, { minSize, metric })) });
  }
  console.table(rows);
  console.table(stages);
}
