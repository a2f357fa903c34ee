import fc from "fast-check";
import { buildInstance, decodeAssignment } from "quorate/hardness";
import { expect, test } from "vitest";
import { drawableFormulas, FLIP, formulaOf, ROUNDING, solutionsOf } from "./helpers.js";
import { solve } from "./solve.js";

async function expectSatisfied(formula) {
  const instance = buildInstance(formula);
  const result = await solve(instance);
  expect(Math.abs(result.radius - 0.5)).toBeLessThan(ROUNDING);
  expect(solutionsOf(formula)).toContainEqual(decodeAssignment(instance, result));
}

test.each(["123", "123 123", "123 345", "137 456", "123 145 235", "123 124 134", "123 234 345 456", "123 134 145 156"])(
  "the satisfiable %s has optimal radius 1/2, which decodes",
  (text) => expectSatisfied(formulaOf(text)),
);

test("so do random satisfiable formulas", async () => {
  const satisfiable = drawableFormulas(8, 4).filter((formula) => solutionsOf(formula).length > 0);
  await fc.assert(fc.asyncProperty(satisfiable, expectSatisfied), { seed: 5, numRuns: 6 });
});

test.each(["123 124 134 234", "246 248 268 468", "123 124 134 234 456"])(
  "the unsatisfiable %s is worse by √13/2",
  async (text) => {
    expect(solutionsOf(formulaOf(text))).toEqual([]);
    const instance = buildInstance(formulaOf(text));
    const result = await solve(instance);
    expect(Math.abs(result.radius - FLIP / 2)).toBeLessThan(ROUNDING);
    expect(decodeAssignment(instance, result)).toBeNull();
  },
);

test("there is no gap when the centers must be input points", async () => {
  for (const text of ["123", "123 124 134 234"]) {
    expect((await solve(buildInstance(formulaOf(text)), "points")).radius).toBeCloseTo(1, 11);
  }
});
