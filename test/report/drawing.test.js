import fc from "fast-check";
import { cluster, verify } from "quorate";
import { createTable } from "quorate/io";
import { describe, expect, test } from "vitest";
import { aimsOf, asked } from "../../dist/report/aims.js";
import { histogram } from "../../dist/report/charts.js";
import { clusterColumns, measuresOf } from "../../dist/report/clusters.js";
import { cause } from "../../dist/report/findings.js";
import { formatBound } from "../../dist/report/format.js";
import { chooseColours } from "../../dist/report/map/colours.js";
import { pick } from "../../dist/report/map/pick.js";
import { buildScene } from "../../dist/report/map/scene.js";
import { fitView, screenX, screenY } from "../../dist/report/map/view.js";
import { findNameColumn } from "../../dist/report/names.js";
import { minimised } from "../../dist/report/objective.js";
import { settingsOf } from "../../dist/report/subject.js";
import { renderSvg } from "../../dist/report/svg.js";
import { scatter } from "./files.js";

function solve(points, options) {
  const result = cluster(points, { ...options, method: "fast" });
  expect(verify(points, result, options).valid).toBe(true);
  const subject = {
    title: "test",
    axes: points[0].map((_, axis) => ({
      name: `axis ${axis}`,
      values: Float64Array.from(points, (point) => point[axis]),
    })),
    geographic: options.metric === "haversine",
    rowNumbers: Int32Array.from(points.keys()),
    rowNoun: "line",
    absent: { rowNumbers: new Int32Array(0), onIsland: new Int32Array(0) },
    unit: "",
    remarks: [],
  };
  const run = { name: "", settings: settingsOf(options), result, gains: [] };
  return { subject, run, scene: buildScene(subject, run, [0, 1]) };
}

const onGlobe = (points) => solve(points, { minSize: 5, metric: "haversine" }).scene;
const degrees = (width) => (width * 180) / Math.PI;

describe("the map", () => {
  test("frames data across the date line as one piece", () => {
    const points = scatter(200, [
      [175, 185],
      [-20, -15],
    ]).map(([x, y]) => [x > 180 ? x - 360 : x, y]);
    const [left, , right] = onGlobe(points).frame;
    expect(degrees(right - left)).toBeCloseTo(10, 0);
  });

  test("tears no cluster at the edge of a world map", () => {
    const { boxes, clusterCount } = onGlobe(
      scatter(3000, [
        [-180, 180],
        [-60, 60],
      ]),
    );
    for (let c = 0; c < clusterCount; c++) expect(degrees(boxes[4 * c + 2] - boxes[4 * c])).toBeLessThan(40);
  });

  test.each([1, -1])("looks down on pole %i when the data surrounds it", (pole) => {
    const { frame } = onGlobe(
      [
        [0, 90],
        ...scatter(200, [
          [-180, 180],
          [80, 90],
        ]),
      ].map(([x, y]) => [x, pole * y]),
    );
    for (const edge of frame) expect(Math.abs(degrees(edge))).toBeLessThanOrEqual(10);
  });

  test("gives a cluster another colour than its three nearest", () => {
    const points = scatter(3000, [
      [0, 1],
      [0, 1],
    ]).map(([x, y]) => [x ** 3, y ** 3]);
    const { centers, colours } = solve(points, { minSize: 5 }).scene;
    const all = [...colours.keys()];
    for (const c of all) {
      const gap = (other) => Math.hypot(centers.xs[c] - centers.xs[other], centers.ys[c] - centers.ys[other]);
      const nearest = all.toSorted((a, b) => gap(a) - gap(b)).slice(1, 4);
      expect(nearest.map((other) => colours[other])).not.toContain(colours[c]);
    }
  });

  test("never gives one colour to clusters with rows side by side", () => {
    const points = scatter(500, [
      [0, 1],
      [0, 1],
    ]).map(([x, y]) => [x ** 3, y]);
    const { scene, run } = solve(points, { minSize: 12, maxSize: 13 });
    const { labels } = run.result;
    const gap = (a, b) => Math.hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]);
    const all = [...points.keys()];
    for (const a of all) {
      // No third row is nearer to both of a pair that lies side by side.
      const near = all.toSorted((b, c) => gap(a, b) - gap(a, c)).slice(1, 15);
      const beside = near.filter((b, i) => near.slice(0, i).every((c) => gap(b, c) > gap(a, b)));
      const others = beside.filter((b) => labels[b] !== labels[a]);
      expect(others.map((b) => scene.colours[labels[b]])).not.toContain(scene.colours[labels[a]]);
    }
  });

  test("finds colours for any flat map, however many neighbours a cluster has", () => {
    // Putting each new cluster inside a triangle of three others keeps the map flat.
    const property = fc.property(fc.array(fc.nat(), { maxLength: 300, size: "max" }), (choices) => {
      const [triangles, pairs] = [[[0, 1, 2]], [0, 1, 1, 2, 2, 0]];
      choices.forEach((choice, i) => {
        const [[a, b, c], added] = [triangles.splice(choice % triangles.length, 1)[0], i + 3];
        triangles.push([a, b, added], [b, c, added], [c, a, added]);
        pairs.push(a, added, b, added, c, added);
      });
      const colours = chooseColours(choices.length + 3, pairs, []);
      expect(pairs.filter((cluster, i) => colours[cluster] === colours[pairs[i ^ 1]])).toEqual([]);
      expect(Math.max(...colours)).toBeLessThan(10);
    });
    fc.assert(property, { seed: 1 });
  });

  test("finds every row under the pointer, left out or not", () => {
    const points = [
      ...scatter(200, [
        [0, 9],
        [0, 9],
      ]),
      [20, 20],
    ];
    const { scene, run } = solve(points, { minSize: 5, outliers: 1 });
    const view = fitView(scene.frame, 800, 600, false);
    points.forEach(([x, y], point) => {
      expect(pick(scene, view, screenX(view, x), screenY(view, y), 9)).toEqual({
        row: point,
        cluster: run.result.labels[point],
      });
    });
  });

  test("draws any scale, offset and number of dimensions with finite numbers", () => {
    const scales = fc.constantFrom(0, 1e-200, 1e-9, 1, 1e12, 1e200);
    const property = fc.property(
      scales,
      scales,
      fc.integer({ min: 1, max: 3 }),
      fc.nat(29),
      (scale, offset, dims, extra) => {
        const unit = scatter(1 + extra, new Array(dims).fill([0, 1]));
        const { subject, run } = solve(
          unit.map((point) => point.map((x) => offset + scale * x)),
          { minSize: Math.min(3, 1 + extra) },
        );
        expect(renderSvg({ subject, runs: [run], varies: "minSize" })).not.toMatch(/NaN|Infinity|undefined|∞/);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe("the words and charts", () => {
  const subject = { unit: "km" };
  const run = (result, settings = {}) => ({
    settings,
    result: { sizes: [3], optimal: false, objectiveValue: result.radius, objectiveBound: result.lowerBound, ...result },
  });

  test("never round a bound up, or a gap down", () => {
    const positive = fc.double({ min: 1e-20, max: 1e20, noNaN: true });
    const property = fc.property(positive, (bound) => {
      const shown = Number(formatBound(bound, "").replaceAll(",", ""));
      expect(shown).toBeLessThanOrEqual(bound * (1 + 1e-14));
      expect(shown).toBeGreaterThan(0.998 * bound);
    });
    fc.assert(property, { seed: 1 });
    expect(aimsOf(subject, run({ radius: 10, lowerBound: 9.99999 }))).toMatchObject([
      { standing: "Within 0.1% of the best", claim: "No valid clustering has a radius below 9.999 km." },
    ]);
  });

  test("do not call the mean proved because the radius is", () => {
    const result = { radius: 10, lowerBound: 10, objectiveValue: 4, objectiveBound: 0 };
    expect(aimsOf(subject, run(result, { objective: "mean" }))).toMatchObject([
      { title: "Minimised: mean distance", value: "4 km", isProved: false, standing: "Not proved best" },
    ]);
  });

  test("give the variance as a total, in squared units, over the rows that are served", () => {
    const points = [[0], [2], [10], [14], [99]];
    const { run: solved } = solve(points, { minSize: 2, objective: "variance", outliers: 1 });
    expect(minimised(solved.result, solved.settings).value).toBeCloseTo(10);
    expect(aimsOf(subject, solved)[0].value).toBe("10 km²");
  });

  test("put the number of clusters, and what is served, before the radius", () => {
    const result = { radius: 2, lowerBound: 2, sizes: [2, 1], labels: [0, 0, 1], unassigned: 0, countBound: 1 };
    const standings = (...request) => aimsOf(subject, run(...request)).map(({ value, standing }) => [value, standing]);
    expect(standings(result, { clusters: "fewest" })).toEqual([
      ["2", "The best is at least 1"],
      ["2 km", "Proved best"],
    ]);
    const partial = { ...result, labels: [0, 0, -1], unassigned: 1, countBound: undefined, served: "points" };
    expect(standings(partial, { maxRadius: 2 })[0]).toEqual(["66.6%", "Not proved best"]);
  });

  test.each([
    [{ maxSize: 30 }, "the fewest clusters; at most 30 rows each"],
    [{ clusters: 4, balance: 0.07, outliers: 1 }, "4 clusters; rows within 7% of the average; up to 1 row left out"],
    [{ maxClusters: 3, minSize: 2, maxSize: 1000 }, "at most 3 clusters; 2 to 1,000 rows each"],
    [{ minSize: 2, quotas: [{ min: 1, name: "arm=a" }] }, "at least 2 rows each; at least 1 with arm=a in each"],
  ])("say that %j was asked", (options, words) => {
    expect(asked(subject, settingsOf(options))).toBe(`Asked for ${words}.`);
  });

  test("give each measure its deviation, or the capacity that it uses", () => {
    const { subject: plain, run: solved } = solve([[0], [1], [2], [9]], { clusters: 2 });
    const totals = solved.result.sizes.map((size) => (size === 3 ? 999 : 5));
    const load = { name: "kg", totals, capacities: Float64Array.of(1000, 1000), isBalanced: false };
    const columns = clusterColumns(plain, solved, [...measuresOf(plain, solved), load]);
    expect(columns.map(({ heading, text }) => `${heading} ${text(solved.result.labels[0])}`)).toEqual([
      ...["Rows 3", "From average +50.0%", "kg 999", "Capacity used 99%", "Radius 1", "Mean 0.6667"],
    ]);
  });

  test.each([
    [{ id: ["a1", "a2", "a3"], "Store name": ["Oak", "Elm", "Ash"] }, 1],
    [{ state_name: ["Ohio", "Ohio", "Ohio"], town: ["Ada", "Kent", "Lima"] }, 1],
    [{ seen: ["2020-01-01T10:00", "2020-01-02T10:00", "2020-01-03T10:00"], zip_code: [1001, 1002, 1003] }, 1],
    [{ shape: ["POINT (1 2)", "POINT (3 4)", "POINT (5 6)"], age: [31, 45, 52] }, undefined],
  ])("find the names in %j", (columns, expected) => {
    const table = createTable(Object.entries(columns).map(([name, values]) => ({ name, values })));
    expect(findNameColumn(table, { taken: [] })).toBe(expected);
  });

  test("blame no row that the certificate does not name", () => {
    const certificate = { kind: "none", points: [] };
    const found = cause(
      subject,
      run({ radius: 4, lowerBound: 0, certificate, distances: Float64Array.of(Number.NaN, 1, 4, 0) }),
    );
    expect(found).toMatchObject({ title: "The farthest row", points: [2] });
  });

  test("count every value once in a histogram", () => {
    const values = fc.float64Array({ min: 0, max: 1e9, noNaN: true, minLength: 1, maxLength: 400, size: "max" });
    const property = fc.property(values, fc.boolean(), (all, fromZero) => {
      const { counts, beyond } = histogram(Float64Array.of(...all, Number.NaN), fromZero);
      expect(counts.reduce((sum, count) => sum + count, beyond)).toBe(all.length);
      expect(counts.length).toBeLessThanOrEqual(50);
    });
    fc.assert(property, { seed: 1 });
  });
});
