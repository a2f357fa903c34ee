import { anonymize, anonymizeAsync, InfeasibleError, InputError } from "quorate";
import { expect, test } from "vitest";
import { mdavLoss, meanOf, membersOf, microdata, scatter, sum, zScores } from "../objective/helpers.js";
import { distance } from "../support/brute-force.js";

const rowsOf = ({ coords, dims, labels }) =>
  Array.from(labels, (_, i) => [...coords.subarray(i * dims, (i + 1) * dims)]);

function rarest(rows) {
  const counts = new Map();
  for (const row of rows) counts.set(String(row), (counts.get(String(row)) ?? 0) + 1);
  return Math.min(...counts.values());
}

test.each([3, 5, 10])("at k = %i it keeps the means, and loses far less than MDAV", (minSize) => {
  const records = microdata(400, 6);
  const release = anonymize(records, { minSize, method: "fast" });
  expect(rarest(rowsOf(release))).toBeGreaterThanOrEqual(minSize);
  expect(meanOf(rowsOf(release))).toEqual(meanOf(records).map((mean) => expect.closeTo(mean, 7)));
  const scores = zScores(records);
  const loss = (100 * sum(membersOf(scores, release.labels).map(scatter))) / scatter(scores);
  expect(release.informationLoss).toBeCloseTo(loss, 9);
  expect(sum(release.columnLosses) / 6).toBeCloseTo(loss, 9);
  expect(loss).toBeLessThan(0.92 * mdavLoss(records, minSize));
  expect(release.maxDisplacement).toBeUndefined();
});

test("constant columns stay exactly as they are, and lose nothing", () => {
  const single = microdata(50, 1);
  const release = anonymize(
    single.map(([x]) => [0.1, x]),
    { minSize: 3 },
  );
  expect(new Set(rowsOf(release).map(([constant]) => constant))).toEqual(new Set([0.1]));
  expect(release.informationLoss).toBeCloseTo(anonymize(single, { minSize: 3 }).informationLoss, 9);
  expect(anonymize([[2], [2], [2]], { minSize: 2 })).toMatchObject({ informationLoss: 0, suppressed: 0 });
});

test("medians are those of each cluster, column by column", () => {
  const records = microdata(75, 3);
  const release = anonymize(records, { minSize: 4, aggregate: "median" });
  const median = (values) => {
    const sorted = values.toSorted((a, b) => a - b);
    return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  };
  const medians = membersOf(records, release.labels).map((rows) => [0, 1, 2].map((k) => median(rows.map((r) => r[k]))));
  expect(rowsOf(release)).toEqual(Array.from(release.labels, (label) => medians[label]));
  expect(release.informationLoss).toBeGreaterThan(anonymize(records, { minSize: 4 }).informationLoss);
});

test("a record with a missing value loses all of its values, and the input is left alone", () => {
  const records = [
    [1, 2],
    [null, 777],
    [3, 4],
    [888, Number.NaN],
    [999, undefined],
  ];
  const before = structuredClone(records);
  const gone = [Number.NaN, Number.NaN];
  for (const input of [records, { coords: records.flat(), dims: 2 }]) {
    const release = anonymize(input, { minSize: 2, groups: ["a", "b", "a", "c", "a"] });
    expect(rowsOf(release)).toEqual([[2, 3], gone, [2, 3], gone, gone]);
    expect([release.suppressed, ...release.labels]).toEqual([3, 0, -1, 0, -1, -1]);
  }
  expect(records).toEqual(before);
  expect(() => anonymize(records, { minSize: 3 })).toThrow(/Only 2 of 5 records are complete/);
});

test("strata stay apart and keep their own means", async () => {
  const records = microdata(90, 2);
  const options = { minSize: 4, groups: records.map((_, i) => i % 3) };
  const release = await anonymizeAsync(records, options);
  expect(release).toEqual(anonymize(records, options));
  const [before, after] = [records, rowsOf(release)].map((rows) => membersOf(rows, options.groups).flatMap(meanOf));
  expect(after).toEqual(before.map((mean) => expect.closeTo(mean, 8)));
  expect(() => anonymize(records, { ...options, minSize: 31 })).toThrow(InfeasibleError);
});

test("centroids lie on the sphere, across the date line and around a pole", () => {
  const places = [
    [179.9, 0],
    [-179.9, 0],
    [0, 89.9],
    [180, 89.9],
    [12.34, 56.78],
    [12.34, 56.78],
  ];
  const release = anonymize(places, { minSize: 2, metric: "haversine" });
  const rows = rowsOf(release);
  expect(Math.abs(rows[0][0])).toBeCloseTo(180, 9);
  expect(rows[2][1]).toBeCloseTo(90, 9);
  expect(rows[4]).toEqual(places[4]);
  const moved = places.map((place, i) => distance(place, rows[i], "haversine"));
  expect(release.maxDisplacement).toBeCloseTo(Math.max(...moved), 6);
  expect(release.informationLoss).toBeGreaterThan(0);
});

test.each([
  [undefined, /minSize/],
  [{}, /minSize/],
  [{ minSize: 1 }, /hide nothing/],
  [{ minSize: 2.5 }, /whole number/],
  [{ minSize: 2, weights: [1, 1] }, /no option "weights"/],
  [{ minSize: 2, aggregate: "mode" }, /"mean", "median", "range"/],
  [{ minSize: 2, metric: "manhattan" }, /"euclidean" or "haversine"/],
  [{ minSize: 2, metric: "haversine", aggregate: "median" }, /median/],
  [{ minSize: 2, groups: ["a"] }, /groups has 1 values/],
  [{ minSize: 2, threads: 2 }, /anonymizeAsync/],
])("refuses %j", (options, message) => {
  const call = () =>
    anonymize(
      [
        [1, 2],
        [3, 4],
      ],
      options,
    );
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

test("a value that is wrong rather than missing is refused with its record", () => {
  expect(() => anonymize([[null], [1], ["2"]], { minSize: 2 })).toThrow(/record 2/);
  expect(() => anonymize([[null], [1], [Infinity]], { minSize: 2 })).toThrow(/record 2/);
  expect(() => anonymize([], { minSize: 2 })).toThrow(InfeasibleError);
});
