import fc from "fast-check";
import { cluster, verify } from "quorate";
import { describe, expect, test } from "vitest";
import { histogram } from "../../dist/report/charts.js";
import { cause, verdict } from "../../dist/report/findings.js";
import { formatBound } from "../../dist/report/format.js";
import { pick } from "../../dist/report/map/pick.js";
import { buildScene } from "../../dist/report/map/scene.js";
import { fitView, screenX, screenY } from "../../dist/report/map/view.js";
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
    skipped: 0,
    unit: "",
    remarks: [],
  };
  return {
    subject,
    run: { name: "", settings: options, result, gains: [] },
    scene: buildScene(subject, result, [0, 1]),
  };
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
        point,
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
  const run = (result, settings = {}) => ({ settings, result: { sizes: [3], optimal: false, ...result } });

  test("never round a bound up, or a gap down", () => {
    const positive = fc.double({ min: 1e-20, max: 1e20, noNaN: true });
    const property = fc.property(positive, (bound) => {
      const shown = Number(formatBound(bound, "").replaceAll(",", ""));
      expect(shown).toBeLessThanOrEqual(bound * (1 + 1e-14));
      expect(shown).toBeGreaterThan(0.998 * bound);
    });
    fc.assert(property, { seed: 1 });
    expect(verdict(subject, run({ radius: 10, lowerBound: 9.99999 }))).toMatch(/below 9\.999 km.*at most 0\.1% above/);
  });

  test("do not call the radius optimal because the mean is", () => {
    const result = { radius: 10, lowerBound: 5, optimal: true };
    expect(verdict(subject, run(result, { objective: "mean" }))).toContain("at most 2 times the best possible");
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
