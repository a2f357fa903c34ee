import { anonymize, anonymizeAsync, InfeasibleError, InputError } from "quorate";
import { expect, test } from "vitest";
import { membersOf, sum } from "../objective/helpers.js";
import { seeded } from "../support/inputs.js";
import { certaintyPenalties, mixedTable, mondrian, TABLES } from "./tables.js";

const column = (values, options) =>
  anonymize(
    values.map((value) => [value]),
    { minSize: values.length, ...options },
  ).records[0][0];

test.each([
  [["F", "F"], {}, "F"],
  [["M", "F", " M"], {}, "{F, M}"],
  [["a, b", "c", null], {}, '{"a, b", c} or missing'],
  [[true, false], {}, "{false, true}"],
  [["02139", "02141"], {}, "021*"],
  [["E11.9", "E10.1", ""], {}, "E1* or missing"],
  [["02139", "94110"], {}, "{02139, 94110}"],
  [[94110, 94117], { categorical: [0] }, "9411*"],
  [[1, 10, 12], { categorical: [0] }, "{1, 10, 12}"],
  [[3, -1.5, 2], { aggregate: "range" }, "[-1.5, 3]"],
  [[3, 3], { aggregate: "range" }, "3"],
  [[3, null, 5], { aggregate: "range" }, "[3, 5] or missing"],
  [[null, null], { aggregate: "range" }, null],
  [[85, "90+", 90], { aggregate: "range" }, "[85, 90+]"],
  [["<5", 7], { aggregate: "range" }, "[<5, 7]"],
  [[80, "90 or over"], {}, 85],
  [[3, null, 5], { missing: "mask" }, 4],
  [[3, 4, 4], { round: true }, 4],
  [[1.25, 2, 2], { round: true }, 1.75],
  [[0.1, 0.2, 0.2, 0.7], { round: true, aggregate: "median" }, 0.2],
  [[-1, 0, 0], { round: true }, 0],
  [["2000-01-01", "2000-01-04", "2000-01-05"], {}, "2000-01-03"],
  [["2000-01", "2000-02", "2000-03"], {}, "2000-02"],
  [["1969-12-31 23:00", "1970-01-01T02:00:00+01:00"], {}, "1970-01-01T00:00:00"],
  [["12/25/1999", "01/02/2000"], { aggregate: "range" }, "[1999-12-25, 2000-01-02]"],
  [["25.12.1999", "1.2.2000"], { aggregate: "range" }, "[1999-12-25, 2000-02-01]"],
  [["19JUL2007", "March 3, 2008"], { aggregate: "range" }, "[2007-07-19, 2008-03-03]"],
  [["2001-02-29", "2001-03-01"], {}, "2001-0*"],
  [[new Date("2000-01-01"), new Date("2000-01-03")], {}, new Date("2000-01-02")],
])("%j with %j is published as %j", (values, options, expected) => {
  expect(column(values, options)).toEqual(expected);
});

test.each(Object.keys(TABLES))("%s: ranges lose at most 0.8 of what Mondrian does", (name) => {
  const records = mixedTable(name, 1500, 7);
  for (const minSize of [5, 10]) {
    const { labels, sizes } = anonymize(records, { minSize, aggregate: "range", method: "fast" });
    expect(Math.min(...sizes)).toBeGreaterThanOrEqual(minSize);
    const [own, plain] = [membersOf(records, labels), mondrian(records, minSize)].map((classes) =>
      sum(certaintyPenalties(records, classes)),
    );
    expect(own / plain).toBeLessThan(0.8);
  }
});

test("the loss of each column is its certainty penalty, and the same on any number of threads", async () => {
  const records = mixedTable("workers", 300);
  const options = { minSize: 4, aggregate: "range", method: "fast" };
  const release = anonymize(records, options);
  const penalties = certaintyPenalties(records, membersOf(records, release.labels));
  expect(release.columnLosses).toEqual(penalties.map((penalty) => expect.closeTo(penalty, 9)));
  expect(release.informationLoss).toBeCloseTo(sum(penalties) / penalties.length, 9);
  expect(await anonymizeAsync(records, options)).toEqual(release);
});

test.each([
  [2, 3, 200],
  [12, 2, 1000],
  [60, 1, 2000],
])("%i categories beside %i numbers stay pure in %i records", (values, numbers, count) => {
  const random = seeded(values);
  const records = random.list(count, () => [`value ${random.between(1, values)}`, ...random.list(numbers, random)]);
  const release = anonymize(records, { minSize: 5, method: "fast" });
  expect(records.filter(([value], i) => release.records[i][0] === value).length).toBeGreaterThan(0.97 * count);
  expect(release.coords[0]).toBeNaN();
  expect(release.coords[1]).toBe(release.records[0][1]);
});

test.each([
  ["spread evenly", 3, 250, (_, random) => random.between(1, 4)],
  ["mostly one", 2, 100, (_, random) => (random() < 0.1 ? random.between(1, 500) : 0)],
  ["all different", 5, 250, (_, random) => random()],
  ["the same as a masked column", 2, 150, ([sex]) => sex],
])("sensitive values that are %s: %i in each of at least %i classes", (_, diversity, classes, draw) => {
  const random = seeded(3);
  const records = mixedTable("patients", 1500);
  const sensitive = records.map((record) => draw(record, random));
  const { labels, sizes, disclosure } = anonymize(records, { minSize: 5, sensitive, diversity, method: "fast" });
  const least = Math.min(...membersOf(sensitive, labels).map((values) => new Set(values).size));
  expect(least).toBeGreaterThanOrEqual(diversity);
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(5);
  expect(disclosure).toMatchObject({ singleValued: 0, leastDiversity: least });
  expect(disclosure.classes).toBeGreaterThan(classes);
});

test("spellings of one sensitive value, and missing ones, add no diversity", () => {
  const records = [[1], [2], [3], [4]];
  const call = (sensitive) => () => anonymize(records, { minSize: 2, sensitive, diversity: 2 });
  expect(call(["HIV", "hiv ", "", "NA"])).toThrow(/1 distinct sensitive value .* below diversity 2/);
  expect(call(["hiv", "hiv", "none", "none"])().disclosure).toEqual({
    classes: 2,
    singleValued: 0,
    skewedRecords: 0,
    leastDiversity: 2,
  });
});

test("a small stratum is refused, left out or pooled", () => {
  const records = [[1], [2], [3], [10], [11], [12], [11.5]];
  const options = { minSize: 3, groups: ["a", "a", "a", "a", "a", "a", "b"] };
  expect(() => anonymize(records, options)).toThrow(InfeasibleError);
  expect(() => anonymize(records, options)).toThrow(/"b" has 1 complete record.*smallStrata "suppress".*"pool"/);
  const without = anonymize(records, { ...options, smallStrata: "suppress" });
  expect(without).toMatchObject({ suppressed: 1, records: [[2], [2], [2], [11], [11], [11], null] });
  const pooled = anonymize(records, { ...options, smallStrata: "pool" });
  expect(pooled.groups).toEqual(["a", "a", "a", ...new Array(4).fill("{a, b}")]);
  expect(pooled.suppressed).toBe(0);
});

test("too few incomplete records take the nearest cluster's values, and leave those as they were", () => {
  const { records, suppressed, sizes } = anonymize(
    [
      [1, 10],
      [3, 30],
      [7, 70],
      [9, 90],
      [null, 75],
    ],
    { minSize: 2 },
  );
  expect(records).toEqual([
    [2, 20],
    [2, 20],
    [8, 80],
    [8, 80],
    [8, 80],
  ]);
  expect([suppressed, sum([...sizes])]).toEqual([0, 5]);
});

test.each([
  [[["a"], [1]], {}, /Column 0 of record 0 is "a".*categorical/],
  [[[new Date(0)], ["soon"]], {}, /record 1.*dates/],
  [[[{}], ["a"]], {}, /record 0 is an object/],
  [[[1], [2, 3]], {}, /record 1 has 2 values/],
  [[[1], [2]], { categorical: [1] }, /from 0 to 0/],
  [[[1], [2]], { diversity: 2 }, /needs sensitive/],
  [[[1], [2]], { sensitive: ["a"] }, /sensitive has 1 values/],
  [[[1], [2]], { smallStrata: "pool" }, /needs groups/],
  [
    [
      [1, "a"],
      [2, "b"],
    ],
    { metric: "haversine" },
    /two numbers/,
  ],
  [
    [
      [1, 2],
      [2, 95],
    ],
    { metric: "haversine" },
    /latitude of record 1/,
  ],
  [
    [
      [1, 2],
      [2, 3],
    ],
    { metric: "haversine", aggregate: "range" },
    /range is not supported/,
  ],
])("refuses %j with %j", (records, options, message) => {
  const call = () => anonymize(records, { minSize: 2, ...options });
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
