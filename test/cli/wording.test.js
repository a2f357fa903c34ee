import { expect, test } from "vitest";
import { reword } from "../../dist/cli/input/reword.js";
import { formatGap } from "../../dist/cli/output/summary.js";
import { formatBound } from "../../dist/cli/terminal/units.js";

const table = { name: "in.csv", lineNoun: "line", lineOf: (row) => row + 2 };
const source = { table, points: { rows: [0, 5] }, unit: "m" };

test.each([
  ["The weight of point 1 is 9, above maxSize 3.", "The weight of the point at line 7 is 9, above --max-size 3."],
  ['In group "point 1 minSize": none.', 'In group "point 1 minSize": none.'],
  [
    "Using groups with outliers is not supported: groups would",
    "Using --by with --outliers is not supported: groups would",
  ],
  ['Using method "net" with candidate sites is not', "Using --method net with --sites is not"],
  ["It takes a maxRadius of at least 1.5.", "It takes a --max-radius of at least 1500."],
  ["a maxRadius of at least 1.000000000001", "a --max-radius of at least 1000.0000002"],
  ["The weights total 3.", "The weights total 3."],
])("%s", (message, expected) => {
  expect(reword(message, source)).toBe(expected);
});

test("a bound is rounded down and a gap up, so that both stay true", () => {
  expect([1.2345678, 11.2, 1000].map((bound) => formatBound(bound, "km"))).toEqual([
    "1.23456 km",
    "11.2 km",
    "1,000 km",
  ]);
  expect([1e-7, 0.0101, 0.5, 0.501].map(formatGap)).toEqual(["0.1%", "1.1%", "50%", "51%"]);
});
