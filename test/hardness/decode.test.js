import { buildInstance, decodeAssignment, drawInstance } from "quorate/hardness";
import { expect, test } from "vitest";
import { formulaOf, tightClusterings } from "./helpers.js";

const instance = buildInstance(formulaOf("123 124"));
const count = instance.weights.length;
const [clustering] = tightClusterings(instance);

test("decoding does not depend on how the clusters are numbered", () => {
  const labels = Array.from(clustering.labels, (label) => 5000 - 7 * label);
  expect(decodeAssignment(instance, { labels })).toEqual(decodeAssignment(instance, clustering));
});

test("a coarse clustering stands for no assignment", () => {
  expect(decodeAssignment(instance, { labels: new Int32Array(count) })).toBeNull();
});

test.each([
  ["too few labels", { labels: [0, 0] }, /has 2 labels, but the formula has \d+ points/],
  ["no labels", undefined, /has no labels/],
  ["a point left out", { labels: clustering.labels.with(3, -1) }, /index 3 is -1/],
  ["a light cluster", { labels: [...instance.weights.keys()] }, /weighs 2; each needs at least 4/],
])("decoding refuses %s", (_, wrong, message) => {
  expect(() => decodeAssignment(instance, wrong)).toThrow(message);
});

test("the instance keeps its own copy of the formula", () => {
  const formula = formulaOf("321");
  const built = buildInstance(formula);
  expect(formula).toEqual(formulaOf("321"));
  formula.clauses[0][0] = 9;
  expect(built.formula).toEqual(formulaOf("321"));
});

test("the drawing has every point in view, and names the variables and clauses", () => {
  const svg = drawInstance(instance);
  const [left, top, width, height] = /viewBox="([^"]+)"/.exec(svg)[1].split(" ").map(Number);
  const dots = [...svg.matchAll(/<circle cx="([^"]+)" cy="([^"]+)"[^>]*><text[^>]*>(\d)</g)];
  expect(dots.map((dot) => Number(dot[3]))).toEqual([...instance.weights]);
  expect(dots.every(([, x, y]) => x > left && x < left + width && y > top && y < top + height)).toBe(true);
  expect(svg.match(/(?<=>)[xC]\d(?=<)/g)).toEqual(["x1", "x2", "x3", "x4", "C1", "C2"]);
});

test("the drawing of a clustering shades each cluster and gives the values", () => {
  const svg = drawInstance(instance, clustering);
  const shapes = (text) => text.match(/<path/g).length;
  expect(shapes(svg) - shapes(drawInstance(instance))).toBe(new Set(clustering.labels).size);
  expect(svg.match(/(?<= = )[TF]/g).map((value) => value === "T")).toEqual(decodeAssignment(instance, clustering));
});
