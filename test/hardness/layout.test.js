import fc from "fast-check";
import { buildInstance, decodeAssignment } from "quorate/hardness";
import { describe, expect, test } from "vitest";
import { embed } from "../../dist/hardness/embedding.js";
import { GAP_BETWEEN_VARIABLES, GAP_WITHIN_VARIABLE, layOut } from "../../dist/hardness/layout.js";
import {
  distance,
  drawableFormulas,
  FLIP,
  formulaOf,
  neighboursWithin,
  ROUNDING,
  solutionsOf,
  tightClusterings,
} from "./helpers.js";

const range = (length, item) => Array.from({ length }, (_, index) => item(index));
const withClauses = (clauses) => ({ variableCount: Math.max(...clauses.flat()), clauses });

/** Linked points are at most 1 apart and heavy enough, all others are √13/2 apart, and every wire has the right parity. */
function expectSoundGeometry(formula) {
  const { circuit, starters } = layOut(embed(formula));
  const { coords, weights, links, parts } = circuit;
  const near = neighboursWithin(coords, FLIP - ROUNDING);
  const pairs = range(links.length / 2, (link) => links.slice(2 * link, 2 * link + 2));
  expect(pairs.filter(([a, b]) => distance(coords, a, b) > 1 + ROUNDING)).toEqual([]);
  expect(near.reduce((sum, others) => sum + others.length, 0)).toBe(links.length);
  expect(pairs.filter(([a, b]) => parts[a] === "wire" && weights[a] + weights[b] < 4)).toEqual([]);

  // A side input's terminal weighs 2 and the middle one's 3. Going back from each, a wire ends at a splitter or starter.
  const inputs = [...parts.keys()].filter((p) => parts[p] === "clause" && near[p].some((q) => parts[q] === "wire"));
  expect(inputs).toHaveLength(3 * formula.clauses.length);
  const wrongParity = inputs.filter((terminal) => {
    let [previous, point, length] = [terminal, near[terminal].find((p) => parts[p] === "wire"), 0];
    for (; parts[point] === "wire"; length++) [previous, point] = [point, near[point].find((p) => p !== previous)];
    return length % 2 !== weights[terminal] % 2;
  });
  expect(wrongParity).toEqual([]);
  expect([...starters.keys()]).toEqual([...new Set(formula.clauses.flat())].sort((a, b) => a - b));
}

/** The clusterings under √13/4 all have radius 1/2, and stand for the satisfying assignments, one each. */
function expectOneClusteringForEachSolution(formula) {
  const instance = buildInstance(formula);
  const clusterings = tightClusterings(instance);
  const decoded = clusterings.map((clustering) => String(decodeAssignment(instance, clustering)));
  expect(decoded.sort()).toEqual(solutionsOf(formula).map(String).sort());
  for (const { radius } of clusterings) expect(Math.abs(radius - 0.5)).toBeLessThan(ROUNDING);
}

describe("geometry", () => {
  test("holds for random drawable formulas", () => {
    fc.assert(fc.property(drawableFormulas(30, 150), expectSoundGeometry), { seed: 1, numRuns: 150 });
  });

  test.each([
    ["a chain of 150 clauses", range(150, (i) => [2 * i + 1, 2 * i + 2, 2 * i + 3])],
    ["a strip of 150 clauses on alternate sides", range(150, (i) => [i + 1, i + 2, i + 3])],
    ["a fan from the first variable", range(25, (i) => [1, i + 2, i + 3])],
    ["a fan from the last variable", range(25, (i) => [i + 1, i + 2, 27])],
    ["clauses nested 20 deep", range(20, (i) => [i + 1, 59 - 2 * i, 60 - 2 * i])],
    ["a fan with every clause twice", range(24, (i) => [1, (i >> 1) + 2, (i >> 1) + 3])],
    ["far-apart variable numbers", [[7, 5000, 1_000_000]]],
  ])("holds for %s", (_, clauses) => expectSoundGeometry(withClauses(clauses)));

  test("holds for every sum of gaps that a level wire can span", () => {
    for (let between = 0; between <= 12; between++) {
      for (let within = 0; within <= 12; within++) {
        const length = 1 + between * GAP_BETWEEN_VARIABLES + within * GAP_WITHIN_VARIABLE;
        const oddSteps = Math.ceil(length) | 1;
        expect(length / oddSteps).toBeGreaterThan(FLIP / 2);
      }
    }
  });
});

describe("clusterings under √13/4", () => {
  test.each(["123", "321 123", "123 345", "145 234", "137 456", "123 124 134 234", "159 234 678 159 245"])(
    "match the satisfying assignments of %s",
    (text) => expectOneClusteringForEachSolution(formulaOf(text)),
  );

  test("match the satisfying assignments of random formulas", () => {
    const seen = new Set();
    const property = fc.property(drawableFormulas(9, 30), (formula) => {
      seen.add(solutionsOf(formula).length > 0);
      expectOneClusteringForEachSolution(formula);
    });
    fc.assert(property, { seed: 2, numRuns: 120 });
    expect(seen.size).toBe(2);
  });
});

test("a formula that would fill memory is refused", () => {
  const nested = withClauses(range(2000, (i) => [1, 2 * i + 2, 2 * i + 3]));
  expect(() => buildInstance(nested)).toThrow(/needs about \d+ points, and the limit is 10000000/);
});
