import { assign, cluster, InputError } from "quorate";
import { expect, test } from "vitest";
import { distanceTable, rounding } from "../support/brute-force.js";
import { SHAPES, seeded } from "../support/inputs.js";

test.each(Object.keys(SHAPES))("%s points get a nearest center", (shape) => {
  const random = seeded(1);
  const { point, metric } = SHAPES[shape];
  const [points, centers] = [200, 70].map((count) => random.list(count, () => point(random)));
  const { labels, distances, radius } = assign(points, centers, { metric });
  distanceTable(points, { sites: centers, metric }).table.forEach((row, i) => {
    const nearest = Math.min(...row);
    expect(row[labels[i]] - nearest).toBeLessThanOrEqual(rounding(nearest, metric));
    expect(Math.abs(distances[i] - nearest)).toBeLessThanOrEqual(rounding(nearest, metric));
  });
  expect(radius).toBe(Math.max(...distances));
});

test("maxRadius is inclusive, and leaves the rest out", () => {
  const found = assign(
    [
      [3, 4],
      [0, 1],
      [30, 0],
    ],
    [[0, 0]],
    { maxRadius: 5 },
  );
  expect(found).toMatchObject({ unassigned: 1, radius: 5, meanDistance: 3 });
  expect([[...found.labels], [...found.distances]]).toEqual([
    [0, 0, -1],
    [5, 1, NaN],
  ]);
  const globe = (maxRadius) => assign([[179.9, 10]], [[-179.3, 11]], { metric: "haversine", maxRadius });
  expect(globe(globe().radius).unassigned).toBe(0);
});

test("a point gets only a center of its group", () => {
  const { labels } = assign([[0], [0], [0]], [[1], [9]], { groups: ["a", "b", "c"], centerGroups: ["a", "b"] });
  expect([...labels]).toEqual([0, 1, -1]);
});

test.each([
  { metric: "manhattan" },
  { metric: "haversine" },
  { standardize: "z-score" },
  { standardize: "mahalanobis" },
])("a result made with %j is measured the same way", (options) => {
  const random = seeded(2);
  const points = random.list(60, () => [100 * random(), random()]);
  const result = cluster(points, { minSize: 5, ...options });
  const { labels, distances } = assign(points, result);
  expect(labels.filter((label, i) => label === result.labels[i]).length).toBeGreaterThan(30);
  labels.forEach((label, i) => {
    if (label === result.labels[i]) expect(distances[i]).toBeCloseTo(result.distances[i], 9);
    else expect(distances[i]).toBeLessThanOrEqual(result.distances[i] + 1e-9);
  });
});

test("no points, or no centers, is no error", () => {
  expect(assign([], [[1, 2, 3]]).labels).toHaveLength(0);
  expect(assign([[1, 2, 3]], []).unassigned).toBe(1);
});

const result = { centerCoords: [0, 0], dims: 2, metric: "euclidean" };

test.each([
  [[[0, NaN]], result, {}, /point 0/],
  [[[0]], result, {}, /1 coordinates/],
  [[[0, 0]], null, {}, /centers are null/],
  [[[0, 0]], result, { metric: "manhattan" }, /result's/],
  [[[0, 0]], { ...result, metric: "custom" }, {}, /own distances/],
  [[[0, 0]], result, { maxRadius: -1 }, /maxRadius/],
  [[[0, 0]], result, { minSize: 2 }, /no option "minSize"/],
  [[[0, 0]], result, { groups: ["a"] }, /centerGroups/],
])("assign(%j, %j, %j) is refused", (points, centers, options, message) => {
  expect(() => assign(points, centers, options)).toThrow(InputError);
  expect(() => assign(points, centers, options)).toThrow(message);
});
