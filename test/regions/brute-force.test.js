import { cluster, InfeasibleError, verifyAsync } from "quorate";
import { expect, test } from "vitest";
import { rounding, survey } from "../support/brute-force.js";
import { seeded } from "../support/inputs.js";
import { mixedCase } from "../support/mixes.js";

const SEEDS = 120;

/** A mix of constraints on a sparse graph. */
function connectedCase(seed) {
  const { name, input, options } = mixedCase(seed);
  const random = seeded(seed);
  const links = (point) => random.list(point && random.pick([1, 1, 1, 2, 2, 3]), () => random.between(0, point - 1));
  const adjacency = random.list(input.length ?? input.matrix?.length ?? input.pointCount, links);
  return { name, input, options: { adjacency, ...options } };
}

test("without the prover, regions are found where they exist, are valid and nearly always best, and bounds are sound", async () => {
  let [feasible, optimal] = [0, 0];
  for (let seed = 0; seed < SEEDS; seed++) {
    const { name, input, options } = connectedCase(seed);
    const { best, rivalRadius } = survey(input, options);
    if (!best) expect(() => cluster(input, options), name).toThrow(InfeasibleError);
    if (!best || best.centers.length === 0) continue;
    const result = cluster(input, options);
    const atMost = (length, limit) => length <= limit + rounding(limit, options.metric);
    expect(await verifyAsync(input, result, options), name).toMatchObject({ problems: [], boundChecked: true });
    expect(atMost(result.lowerBound, rivalRadius(result)), name).toBe(true);
    const surplus = (result.countBound ?? best.centers.length) - best.centers.length;
    expect(options.clusters === "most" ? surplus : -surplus, name).toBeGreaterThanOrEqual(0);
    const isBest = atMost(result.radius, best.radius);
    if (result.optimal) expect(isBest, name).toBe(true);
    feasible++;
    optimal += isBest;
  }
  expect(feasible).toBeGreaterThan(SEEDS / 2);
  expect(optimal / feasible).toBeGreaterThan(0.97);
});
