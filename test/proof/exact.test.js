import { clusterAsync, InfeasibleError, verifyAsync } from "quorate";
import { describe, expect, test } from "vitest";
import { bruteForce, rounding } from "../support/brute-force.js";
import { tinyCases } from "../support/inputs.js";

const CASES = Number(process.env.QUORATE_CASES ?? 16);

const MIXES = [
  [],
  ["weights"],
  ["maxSize"],
  ["weights", "maxSize"],
  ["sites", "weights"],
  ["openSites", "maxSize"],
  ["matrix", "quotas"],
  ["pairs", "openSites", "outliers"],
  ["outliers", "weights", "maxSize", "quotas"],
  ["maxRadius", "maxSize"],
  ["maxRadius", "outliers", "openSites"],
  ["groups", "quotas"],
  ["groups", "maxRadius", "matrix", "maxSize"],
];

describe.each(MIXES.map((constraints) => [constraints.join(", ") || "no constraint", constraints]))(
  "exact with %s",
  (_, constraints) => {
    test("equals brute force, with a certificate that holds", async () => {
      for (const { name, input, options } of tinyCases(CASES, { constraints })) {
        const best = bruteForce(input, options);
        const result = await clusterAsync(input, { ...options, method: "exact" }).catch((error) => error);
        if (!best || (result instanceof InfeasibleError && best.centers.length === 0)) {
          expect(result, name).toMatchObject({ name: "InfeasibleError", proved: true });
          continue;
        }
        expect(result, name).not.toBeInstanceOf(Error);
        expect(Math.abs(result.radius - best.radius), name).toBeLessThanOrEqual(rounding(best.radius, options.metric));
        if (options.maxRadius !== undefined) expect(result.unassigned, name).toBe(best.unassigned);
        expect(result.optimal, name).toBe(true);
        expect(await verifyAsync(input, result, options), name).toMatchObject({ problems: [], boundChecked: true });
      }
    });
  },
);
