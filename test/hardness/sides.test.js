import fc from "fast-check";
import { buildInstance } from "quorate/hardness";
import { expect, test } from "vitest";
import { clauseOver, formulaOf, mustCross } from "./helpers.js";

function isDrawing(clauses, sideOf) {
  return clauses.every((a, i) => clauses.every((b, j) => j <= i || sideOf(i) !== sideOf(j) || !mustCross(a, b)));
}

function isDrawable(clauses) {
  return Array.from({ length: 2 ** clauses.length }).some((_, bits) => isDrawing(clauses, (i) => (bits >> i) & 1));
}

function clausesBlamed(formula) {
  try {
    buildInstance(formula);
  } catch (error) {
    return [...error.message.matchAll(/(\d+) \(/g)].map(([, number]) => formula.clauses[number - 1]);
  }
  return [];
}

test("a formula is placed if any choice of sides works, and otherwise refused with just the clauses to blame", () => {
  const blamedCounts = new Set();
  const property = fc.property(fc.array(clauseOver(14), { minLength: 1, maxLength: 8 }), (clauses) => {
    const formula = { variableCount: 14, clauses };
    const blamed = clausesBlamed(formula);
    blamedCounts.add(blamed.length);
    if (blamed.length === 0) {
      const { sides } = buildInstance(formula);
      expect(isDrawing(clauses, (i) => sides[i])).toBe(true);
      return;
    }
    expect(isDrawable(blamed)).toBe(false);
    for (const i of blamed.keys()) expect(isDrawable(blamed.toSpliced(i, 1))).toBe(true);
  });
  // Cycles longer than three are rare in random formulas, so one is given: alone, and with each further clause.
  const five = [
    [2, 4, 6],
    [5, 7, 9],
    [8, 10, 12],
    [11, 13, 14],
    [1, 3, 13],
  ];
  const examples = [[five], ...fc.sample(clauseOver(14), { seed: 4, numRuns: 100 }).map((extra) => [[...five, extra]])];
  fc.assert(property, { seed: 3, numRuns: 1000, examples });
  expect([...blamedCounts].sort()).toEqual([0, 3, 5]);
});

test("the refusal names the clauses by number and by variables", () => {
  expect(() => buildInstance(formulaOf("147 789 258 369"))).toThrow(
    "clauses 1 (1 4 7), 3 (2 5 8) and 4 (3 6 9) all cross each other",
  );
});

test("a clause can be drawn twice, but not three times", () => {
  expect(buildInstance(formulaOf("123 321")).sides).toEqual(["above", "below"]);
  expect(() => buildInstance(formulaOf("123 321 213"))).toThrow(/remove the copy/);
});

test("a long cycle of crossings is named in part", () => {
  const strip = Array.from({ length: 100 }, (_, i) => [3 * i + 2, 3 * i + 4, 3 * i + 6]);
  const formula = { variableCount: 310, clauses: [...strip, [1, 3, 302]] };
  expect(() => buildInstance(formula)).toThrow(/and 76 more each cross the next/);
});
