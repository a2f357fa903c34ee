// Information loss against MDAV, and the time of the objectives "mean" and "variance" against the default's.
import { anonymizeAsync, clusterAsync } from "quorate";
import { mdavLoss, microdata } from "../test/objective/helpers.js";
import { uniform } from "./support/inputs.mjs";
import { rounded, timed } from "./support/timing.mjs";

/** The shapes of the usual reference sets for microaggregation. */
const TABLES = [
  [1080, 13],
  [4092, 11],
];

async function againstMdav() {
  const rows = {};
  for (const [count, dims] of TABLES) {
    const records = microdata(count, dims);
    for (const minSize of [3, 5, 10]) {
      const { seconds, value } = await timed(() => anonymizeAsync(records, { minSize }), 1);
      rows[`${count} × ${dims}, k = ${minSize}`] = {
        "loss, %": rounded(value.informationLoss, 3),
        "loss / MDAV's": rounded(value.informationLoss / mdavLoss(records, minSize), 3),
        "seconds (target < 10)": rounded(seconds),
      };
    }
  }
  return rows;
}

async function againstDefault() {
  const inputs = { uniform: uniform(1e6, 4), skewed: { coords: new Float64Array(microdata(1e6, 4).flat()), dims: 4 } };
  const rows = {};
  for (const [name, points] of Object.entries(inputs)) {
    for (const minSize of [3, 10]) {
      const options = { minSize, standardize: "z-score" };
      const { seconds } = await timed(() => clusterAsync(points, options));
      const ratio = async (run) => rounded((await timed(run)).seconds / seconds);
      rows[`${name} 1M × 4, k = ${minSize}`] = {
        "radius, seconds": rounded(seconds),
        "mean / radius": await ratio(() => clusterAsync(points, { ...options, objective: "mean" })),
        "anonymize / radius (target ≤ 3)": await ratio(() => anonymizeAsync(points, { minSize })),
      };
    }
  }
  return rows;
}

export default async function () {
  console.table(await againstMdav());
  console.table(await againstDefault());
}
