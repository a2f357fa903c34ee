// A few large clusters in 50 dimensions: the time for the radius, which proves a bound, beside that for the variance.
import { clusterAsync } from "quorate";
import { survey, uniform } from "./support/inputs.mjs";
import { inOwnProcess, rounded, timed } from "./support/timing.mjs";

const INPUTS = { "7 types": survey, uniform };

export async function firstCall(name, count, objective) {
  const points = INPUTS[name](count, 50);
  const options = { minSize: count / 20, maxSize: count / 5, objective };
  const { seconds, value } = await timed(() => clusterAsync(points, options), 1);
  return { seconds, gap: value.radius / value.lowerBound };
}

export default async function (count = 23_000) {
  const rows = Object.keys(INPUTS).map((name) => {
    const [radius, variance] = ["radius", "variance"].map((objective) =>
      inOwnProcess(import.meta.url, "firstCall", name, count, objective),
    );
    return {
      input: `${count} × 50, ${name}`,
      "radius s": rounded(radius.seconds),
      "variance s": rounded(variance.seconds),
      "radius / variance": rounded(radius.seconds / variance.seconds),
      "radius / bound": rounded(radius.gap, 3),
    };
  });
  console.table(rows);
}
