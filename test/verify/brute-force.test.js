import { describe, expect, test } from "vitest";
import { verify } from "../../dist/verify/index.js";
import { bruteForce, rounding } from "../support/brute-force.js";
import { CONSTRAINTS, seeded, tinyCases } from "../support/inputs.js";

const names = Object.keys(CONSTRAINTS);
const combinations = [
  [],
  ...names.map((name) => [name]),
  ...names.slice(1).map((name) => ["weights", name]),
  ["openSites", "matrix", "outliers"],
  ["sites", "pairs", "quotas"],
  ["groups", "outliers", "maxSize"],
  ["groups", "maxRadius"],
  ["groups", "maxSize", "fewest"],
  ["groups", "most", "adjacency"],
  ["siteSizes", "openSites", "clusters"],
  ["weights", "maxRadius", "clusters"],
];

/** Certificates of every kind about random points and sites, most of them false. */
function* forgeries(random, best, options, bound) {
  for (let attempt = 0; attempt < 4; attempt++) {
    const points = [...new Set(random.list(random.between(1, 4), () => random.between(0, best.labels.length - 1)))];
    yield { version: 1, kind: "witness", bound, points };
    yield { version: 1, kind: "packing", bound, points };
    yield { version: 1, kind: "connected", bound, points };
  }
  yield { version: 1, kind: "open-sites", bound, points: [], sites: options.openSites ?? [0] };
}

describe.each(combinations.map((constraints) => [constraints.join(" and ") || "no constraint", constraints]))(
  "with %s",
  (_, constraints) => {
    const solved = tinyCases(96, { constraints, maxPoints: 8 })
      .map((made) => ({ ...made, best: bruteForce(made.input, made.options) }))
      .filter(({ best }) => best);

    test("the best clustering is valid", () => {
      expect(solved.length).toBeGreaterThan(10);
      for (const { name, input, options, best } of solved)
        expect(verify(input, best, options).problems, name).toEqual([]);
    });

    test("some true certificates pass, and none above the optimum does", () => {
      const random = seeded(1);
      let passed = 0;
      for (const { name, input, options, best } of solved) {
        // A wrong figure keeps verify from refuting the bound with the clustering itself: the evidence must fail.
        const holds = (certificate) => verify(input, { ...best, unassigned: -1, certificate }, options).boundChecked;
        const above = best.radius + 3 * rounding(best.radius, options.metric) || 1e-200;
        for (const forged of forgeries(random, best, options, above)) expect(holds(forged), name).toBe(false);
        if (best.radius > 0) passed += [...forgeries(random, best, options, best.radius)].filter(holds).length;
      }
      expect(passed).toBeGreaterThan(0);
    });
  },
);
