import { expect, test } from "vitest";
import { PointSet } from "../../dist/geometry/arguments.js";
import { estimateOptimum } from "../../dist/methods/net-prune.js";
import { runSync } from "../../dist/parallel/steps.js";
import { createRule } from "../../dist/rule/rule.js";
import { optimalRadius } from "../support/brute-force.js";
import { seeded } from "../support/inputs.js";

// The search that follows would repair a bad estimate at the cost of time alone, so no test of results can see one.
test("netting and pruning find the optimum's scale among 24 orders of magnitude", () => {
  for (let seed = 0; seed < 200; seed++) {
    const random = seeded(seed);
    const points = random.list(9, () => [10 ** (24 * random() - 12), 0]);
    const options = { minSize: 3, weights: points.map((_, i) => (i === 0 ? 1 : random.pick([1, 3, 3, 3]))) };
    const space = new PointSet(points).space();
    const rule = createRule([{ amounts: options.weights, min: 3, max: Infinity }], space.data.points.order);
    const ratio = optimalRadius(points, options) / runSync(estimateOptimum({ space, rule, seed }));
    expect(ratio).toBeGreaterThan(1 / 32);
    expect(ratio).toBeLessThan(128);
  }
});
