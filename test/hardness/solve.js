import { clusterAsync, verifyAsync } from "quorate";
import { expect } from "vitest";

/** A proved and verified optimum. */
export async function solve({ points, weights }, centers = "free") {
  const options = { minSize: 4, weights, centers, method: "exact" };
  const result = await clusterAsync(points, options);
  expect(result.optimal).toBe(true);
  expect(await verifyAsync(points, result, options)).toMatchObject({ valid: true, problems: [], optimalChecked: true });
  return result;
}
