import { cluster, InfeasibleError } from "quorate";
import { describe, expect, test } from "vitest";
import { bruteForce, rounding } from "../support/brute-force.js";
import { tinyCases } from "../support/inputs.js";
import { expectValid } from "./helpers.js";

/** Checks every case against brute force, and returns the share of the solvable ones that were solved optimally. */
function shareOptimal(count, constraints, method, factor = Infinity) {
  let solvable = 0;
  let optimal = 0;
  for (const { name, input, options } of tinyCases(count, { constraints })) {
    const best = bruteForce(input, options);
    solvable += best ? 1 : 0;
    let result;
    try {
      result = cluster(input, { ...options, method });
    } catch (error) {
      expect(error, name).toBeInstanceOf(InfeasibleError);
      expect(error.proved && best !== null, `${name} is solvable, but: ${error.message}`).toBe(false);
      continue;
    }
    expectValid(input, result, options);
    const limit = best.radius + rounding(best.radius, options.metric);
    const servesMost = options.maxRadius === undefined || result.unassigned === best.unassigned;
    const isOptimal = servesMost && result.radius <= limit;
    if (servesMost) expect(result.lowerBound, name).toBeLessThanOrEqual(limit);
    if (result.optimal) expect(isOptimal, name).toBe(true);
    if (factor < Infinity) expect(result.radius, name).toBeLessThanOrEqual(factor * result.lowerBound);
    optimal += isOptimal ? 1 : 0;
  }
  expect(solvable).toBeGreaterThan(count / 4);
  return optimal / solvable;
}

describe("against brute force on up to 10 points", () => {
  test("plain counts", () => expect(shareOptimal(800, [], "auto", 2)).toBeGreaterThanOrEqual(0.99));
  test("weights", () => expect(shareOptimal(320, ["weights"], "auto", 3)).toBeGreaterThanOrEqual(0.98));
  test("sites", () => expect(shareOptimal(160, ["sites"], "auto", 3)).toBeGreaterThanOrEqual(0.98));
  test("sites that must open", () => expect(shareOptimal(160, ["openSites"], "auto", 3)).toBeGreaterThanOrEqual(0.98));
  test("quotas", () => expect(shareOptimal(160, ["quotas"], "auto", 3)).toBeGreaterThanOrEqual(0.98));

  test("the method fast", () => {
    expect(shareOptimal(320, [], "fast", 2)).toBeGreaterThanOrEqual(0.9);
    expect(shareOptimal(160, ["weights"], "fast", 3)).toBeGreaterThanOrEqual(0.9);
  });

  test.each(["outliers", "maxRadius"])("points heavier than maxSize, with %s", (name) => {
    expect(shareOptimal(160, ["weights", "maxSize", name], "auto")).toBeGreaterThanOrEqual(0.9);
    expect(shareOptimal(80, ["weights", "maxSize", "matrix", name], "auto")).toBeGreaterThanOrEqual(0.9);
  });

  const singles = ["maxSize", "matrix", "pairs", "outliers", "maxRadius", "groups"];
  test.each(singles)("%s", (name) => expect(shareOptimal(160, [name], "auto")).toBeGreaterThanOrEqual(0.98));

  test.each([
    ...[...singles, "sites", "openSites", "quotas"].map((name) => [name, "weights"]),
    ...["sites", "openSites", "matrix", "quotas", "outliers", "maxRadius", "groups"].map((name) => [name, "maxSize"]),
    ["pairs", "sites"],
    ["matrix", "openSites"],
    ["matrix", "groups"],
    ["outliers", "openSites"],
    ["outliers", "quotas"],
    ["maxRadius", "groups"],
    ["maxRadius", "openSites"],
    ["maxRadius", "outliers"],
  ])("%s with %s", (...names) => expect(shareOptimal(80, names, "auto")).toBeGreaterThanOrEqual(0.9));
});
