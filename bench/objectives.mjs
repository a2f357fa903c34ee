// A set number of clusters by the mean and the variance, in multiples of the time of a million points at a minimum of 10.
import { clusterAsync } from "quorate";
import { blobs, survey, uniform } from "./support/inputs.mjs";
import { rounded, timed } from "./support/timing.mjs";

export default async function (count = 1e6) {
  const [plane, clumps] = [uniform(count), blobs(count)];
  const [window, balanced] = [
    { objective: "variance", clusters: 10, minSize: 1150, maxSize: 4600 },
    { clusters: 20, balance: 0 },
  ];
  const cases = {
    "23,000 × 50 of 7 types, 10 clusters, variance": [survey(23_000, 50), window],
    "23,000 × 50 uniform, 10 clusters, variance": [uniform(23_000, 50), window],
    "uniform, 20 balanced, variance": [plane, { ...balanced, objective: "variance" }],
    "uniform, 20 balanced, mean": [plane, { ...balanced, objective: "mean" }],
    "blobs, 20 balanced, variance": [clumps, { ...balanced, objective: "variance" }],
    "blobs, 20 balanced, mean": [clumps, { ...balanced, objective: "mean" }],
  };
  const plain = await timed(() => clusterAsync(plane, { minSize: 10 }));
  const rows = [{ case: "uniform, minimum 10, radius", seconds: rounded(plain.seconds) }];
  for (const [name, [points, options]] of Object.entries(cases)) {
    const { seconds, value } = await timed(() => clusterAsync(points, options), 1);
    rows.push({
      case: name,
      seconds: rounded(seconds),
      "× minimum 10": rounded(seconds / plain.seconds),
      "mean distance": rounded(value.meanDistance, 5),
      "value / bound": rounded(value.objectiveValue / value.objectiveBound, 3),
    });
  }
  console.table(rows);
}
