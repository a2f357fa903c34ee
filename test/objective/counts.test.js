import { cluster, clusterAsync, InfeasibleError, verify } from "quorate";
import { describe, expect, test } from "vitest";
import { survey } from "../support/brute-force.js";
import { SHAPES, seeded, tinyCases } from "../support/inputs.js";
import { leastWithCount, scatter } from "./helpers.js";

function checked(input, options, name) {
  const result = cluster(input, options);
  expect(verify(input, result, options).problems, name).toEqual([]);
  return result;
}

const ANYWHERE = [
  ["clusters"],
  ["balance"],
  ["maxClusters", "maxSize"],
  ["clusters", "quotas", "outliers"],
  ["outliers"],
  ["maxSize", "fewest"],
  ["weights", "most"],
  ["weights", "balance", "outliers"],
];
const AT_SITES = [
  ["clusters", "siteSizes"],
  ["clusters", "openSites", "outliers"],
  ["maxClusters", "pairs"],
  ["siteSizes", "matrix"],
  ["maxRadius"],
  ["maxRadius", "fewest"],
  ["clusters", "maxRadius", "sites"],
];

describe.each([
  ["variance", ANYWHERE, []],
  ["mean", [...ANYWHERE, ...AT_SITES], []],
  ["weighted-mean", [[], ["maxSize", "quotas"], ["clusters", "maxSize"], ["balance"], ...AT_SITES], ["weights"]],
])("%s", (objective, constraintSets, always) => {
  const shapes = Object.keys(SHAPES).filter((shape) => objective !== "variance" || shape !== "manhattan");

  test.each(constraintSets.map((set) => [[...always, ...set]]))(
    "is valid, with a true bound, under %j",
    (constraints) => {
      for (const { name, input, options } of tinyCases(16, { constraints, shapes, maxPoints: 7 })) {
        const { best, rivalRadius } = survey(input, options);
        let result;
        try {
          result = checked(input, { ...options, objective }, name);
        } catch (error) {
          if (!(error instanceof InfeasibleError)) throw error;
          expect(best === null || !error.proved, name).toBe(true);
          continue;
        }
        expect(result.lowerBound, name).toBeLessThanOrEqual(rivalRadius(result) * (1 + 1e-9) + 1e-9);
      }
    },
  );
});

describe.each(["mean", "weighted-mean", "variance"])("the %s of a tiny input", (objective) => {
  test.each([[{}], [{ maxSize: 12 }], [{ outliers: 2 }]])("is nearly always least with a count and %j", (limits) => {
    const random = seeded(5);
    let hits = 0;
    for (let trial = 0; trial < 20; trial++) {
      const points = random.list(8, () => [random() ** 2, random()]);
      const weights = points.map(() => random.between(1, 5));
      const options = { objective, weights, clusters: 3, ...limits };
      hits += checked(points, options).objectiveValue <= survey(points, options).best.radius * (1 + 1e-9);
    }
    expect(hits).toBeGreaterThanOrEqual(18);
  });
});

test("one column is cut exactly into a set number of clusters", () => {
  const random = seeded(6);
  for (let trial = 0; trial < 30; trial++) {
    const points = random.list(8, () => [random.between(0, 30)]);
    const options = {
      objective: "variance",
      clusters: 3,
      minSize: random.between(1, 2),
      maxSize: random.between(3, 6),
    };
    const fits = ({ length }) => length >= options.minSize && length <= options.maxSize;
    const least = leastWithCount(8, options, (part) => (fits(part) ? scatter(part.map((i) => points[i])) : Infinity));
    const result = checked(points, options);
    expect(result.optimal).toBe(true);
    expect(result.objectiveValue).toBeCloseTo(least, 9);
  }
});

test("the weighted mean puts the center at the city, and the plain mean among the hamlets", () => {
  const points = [[0], [10], [11], [12], [13]];
  const options = { clusters: 1, weights: [1000, 1, 1, 0, 1] };
  expect([...checked(points, { ...options, objective: "weighted-mean" }).centers]).toEqual([0]);
  expect([...checked(points, { ...options, objective: "mean" }).centers]).toEqual([2]);
});

test("the weighted mean beats the plain one at its own measure in many small clusters", () => {
  const random = seeded(7);
  const points = random.list(1500, () => [random(), random()]);
  const options = { minSize: 150, weights: points.map(() => Math.floor(5 / (0.01 + random())) - 4), method: "fast" };
  const [plain, weighted] = ["mean", "weighted-mean"].map((objective) => checked(points, { ...options, objective }));
  expect(weighted.weightedMeanDistance).toBeLessThan(0.85 * plain.weightedMeanDistance);
  expect(plain.meanDistance).toBeLessThan(weighted.meanDistance);
});

describe.each(["mean", "variance"])("the %s", (objective) => {
  /** Tight towns of uneven size, far apart. */
  function towns(count, random) {
    const places = random.list(count, (i) => [100 * (i % 9) + 40 * random(), 100 * Math.floor(i / 9) + 40 * random()]);
    return places.flatMap((place, i) => random.list(i % 5 === 0 ? 30 : 4, () => place.map((x) => x + random())));
  }

  test.each([8, 60])("gives each of %i towns a center of its own", (clusters) => {
    expect(checked(towns(clusters, seeded(8)), { objective, clusters, method: "fast" }).radius).toBeLessThan(2);
  });

  test.each([[{ clusters: 8 }], [{ minSize: 4 }]])("leaves out the remote points with %j", (limits) => {
    const points = [[-900, 0], [0, 2000], [5000, 70], ...towns(8, seeded(9))];
    const { labels, radius } = checked(points, { objective, outliers: 3, method: "fast", ...limits });
    expect([...labels.slice(0, 3)]).toEqual([-1, -1, -1]);
    expect(radius).toBeLessThan(2);
  });

  test("cuts a large strip into equal squares, alike on any number of threads", async () => {
    const random = seeded(10);
    const points = random.list(20_000, () => [4 * random(), random()]);
    const options = { objective, clusters: 4, balance: 0, method: "fast" };
    const { labels, sizes, meanDistance } = checked(points, options);
    expect([...sizes]).toEqual([5000, 5000, 5000, 5000]);
    // From the middle of a unit square, the mean distance is (√2 + asinh 1) / 6.
    expect(meanDistance).toBeLessThan((1.01 * (Math.SQRT2 + Math.asinh(1))) / 6);
    const threaded = await clusterAsync(points, { ...options, threads: 2 });
    expect(threaded.labels.every((label, i) => label === labels[i])).toBe(true);
  });
});

test("the mean keeps within maxRadius, and serves as many as the radius does", () => {
  const random = seeded(11);
  const points = random.list(300, () => [random() ** 3, random()]);
  const options = { clusters: 5, maxRadius: 0.25, method: "fast" };
  const [radius, mean] = ["radius", "mean"].map((objective) => checked(points, { ...options, objective }));
  expect(mean.radius).toBeLessThanOrEqual(0.25);
  expect(mean.unassigned).toBeLessThanOrEqual(radius.unassigned);
  expect(mean.meanDistance).toBeLessThanOrEqual(radius.meanDistance);
});
