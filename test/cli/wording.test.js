import { cluster } from "quorate";
import { expect, test } from "vitest";
import { chooseUnit, formatBound } from "../../dist/cli/terminal/units.js";
import { commandWording } from "../../dist/cli/terminal/wording.js";
import { formatGap } from "../../dist/wording/numbers.js";
import { inWords, say } from "../../dist/wording/phrase.js";

const table = { name: "in.csv", lineNoun: "line", lineOf: (row) => row + 2 };
const source = { table, points: { rows: [0, 5] }, unit: chooseUnit("haversine", "m") };

const least = (suggestion) => say`a ${{ option: "maxRadius" }} of at least ${{ suggestion, of: "maxRadius" }}`;
const line = [[0], [1], [2], [3]];

function refusal(input, options) {
  try {
    cluster(input, options);
  } catch (error) {
    return error;
  }
}

test.each([
  [
    refusal([[0], [1]], { minSize: 1, maxSize: 3, weights: [1, 9] }).phrase,
    "The weight of the point at line 7 is 9, above --max-size 3.",
  ],
  [refusal([[0]], { minSize: 2, groups: ["point 1 minSize"] }).phrase, 'In group "point 1 minSize": '],
  [
    refusal(line, { minSize: 2, groups: [0, 0, 0, 0], outliers: 1 }).phrase,
    "Using --by with --outliers is not supported: groups would",
  ],
  [refusal(line, { minSize: 2, method: "net", sites: line }).phrase, "Using --sites with --method net is not"],
  [least(1.5), "a --max-radius of at least 1500"],
  [least(1.000000000001), "a --max-radius of at least 1000.0000002"],
  [refusal([[0]], { minSize: 4, weights: [3] }).phrase, "The weights total 3,"],
])("the command has words of its own for facts (%#)", (phrase, expected) => {
  expect(inWords(phrase, commandWording(source))).toContain(expected);
});

test("an error carries its facts", () => {
  const { facts, message } = refusal([[0], [1]], { minSize: 1, maxSize: 3, weights: [1, 9] });
  expect(message).toBe("The weight of point 1 is 9, above maxSize 3. The least maxSize that could work is 9.");
  expect(facts).toEqual([
    { point: 1 },
    { option: "maxSize", value: 3 },
    { option: "maxSize" },
    { suggestion: 9, of: "maxSize" },
  ]);
});

test("a bound is rounded down and a gap up, so that both stay true", () => {
  expect([1.2345678, 11.2, 1000].map((bound) => formatBound(bound, chooseUnit("haversine", "km")))).toEqual([
    "1.23456 km",
    "11.2 km",
    "1,000 km",
  ]);
  expect([1e-7, 0.0101, 0.5, 0.501].map(formatGap)).toEqual(["0.1%", "1.1%", "50%", "51%"]);
});
