import { clusterAsync } from "quorate";
import { expect, test } from "vitest";
import { tryOutliers } from "../../dist/report/gains.js";
import { scatter } from "./files.js";

const points = scatter(400, [
  [0, 100],
  [0, 100],
]);

test("leaving out more rows never gains less, even where a trial does worse than the result in hand", async () => {
  const options = { minSize: 20, method: "fast" };
  const result = await clusterAsync(points, options);
  // As if a long search had found what the brief trials cannot.
  for (const radius of [result.radius, result.radius / 2]) {
    const radii = [radius, ...(await tryOutliers(points, options, { ...result, radius })).map((gain) => gain.radius)];
    expect(radii).toHaveLength(3);
    expect(radii).toEqual(radii.toSorted((a, b) => b - a));
  }
});
