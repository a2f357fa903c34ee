import fc from "fast-check";
import { greedyPermutation, isValidNet, kCenter, kthDistance, rNet, wellSeparatedPairs } from "quorate/geometry";
import { describe, expect, test } from "vitest";
import { InputError } from "../../dist/errors.js";
import { Grid } from "../../dist/geometry/grid.js";
import { distance, distanceTable, optimalRadius, rounding } from "../support/brute-force.js";
import { SHAPES, seeded, tinyCases } from "../support/inputs.js";

const ALL_SHAPES = {
  ...SHAPES,
  space: { point: (random) => random.list(3, () => random() - 0.5) },
  manhattanSpace: { point: (random) => random.list(3, () => 9 * random()), metric: "manhattan" },
  longStrip: { point: (random) => [2000 * random() - 1000, random()] },
  fullSpread: { point: (random) => random.list(2, () => 10 ** random.between(-150, 150)) },
  beyond32Bits: { point: (random) => [2 ** 32 * random.between(-3, 3) + 4 * random(), random()] },
};

/** One test for each shape, given its points, their options and all their distances. */
function testShapes(name, count, check) {
  test.each(Object.keys(ALL_SHAPES))(`${name}: %s`, (shape) => {
    const { point, metric } = ALL_SHAPES[shape];
    const random = seeded(count);
    const points = random.list(count, () => point(random));
    const { table } = distanceTable(points, { metric });
    const atMost = (a, b) => a <= b + rounding(b, metric);
    const same = (a, b) => atMost(a, b) && atMost(b, a);
    check({ points, options: { metric }, table, random, atMost, same });
  });
}

const sortedDistances = (table) => Float64Array.from(table.flatMap((row, i) => row.slice(0, i))).sort();
const indices = (count) => Array.from({ length: count }, (_, i) => i);

function expectNearestCenters({ centers, labels, distances, radius }, table, same) {
  const wrong = indices(table.length).filter((point) => {
    const nearest = Math.min(...Array.from(centers, (center) => table[point][center]));
    return !same(distances[point], nearest) || !same(table[point][centers[labels[point]]], nearest);
  });
  expect(wrong).toEqual([]);
  expect(Array.from(centers, (center) => labels[center])).toEqual(indices(centers.length));
  expect(radius).toBe(Math.max(...distances));
}

describe("rNet", () => {
  testShapes("packs, covers and assigns to the nearest center", 300, ({ points, options, table, atMost, same }) => {
    const sorted = sortedDistances(table);
    const radii = [0, 0.001, 0.01, 0.05, 0.3, 0.9].map((share) => sorted[Math.floor(share * sorted.length)]);
    for (const radius of [0, ...radii, Infinity]) {
      const net = rNet(points, radius, options);
      expectNearestCenters(net, table, same);
      expect(net.radius).toBeLessThanOrEqual(radius);
      expect(net.centers.every((a, i) => net.centers.slice(0, i).every((b) => atMost(radius, table[a][b])))).toBe(true);
    }
  });

  test("covers a point at exactly the radius, and keeps centers strictly farther apart", () => {
    const lattice = fc.array(fc.tuple(fc.integer({ min: -300, max: 300 }), fc.integer({ min: -3, max: 3 })), {
      size: "large",
      maxLength: 150,
    });
    const property = fc.property(lattice, fc.nat(6), (points, radius) => {
      const net = rNet(points, radius, { metric: "manhattan" });
      const centers = Array.from(net.centers, (center) => points[center]);
      const isPacked = centers.every((a) => centers.every((b) => a === b || distance(a, b, "manhattan") > radius));
      return isPacked && points.every((point, i) => distance(point, centers[net.labels[i]], "manhattan") <= radius);
    });
    expect(fc.check(property, { seed: 1 }).counterexample).toBeNull();
  });

  test("joins two places at the very distance that kthDistance gives for them", () => {
    const random = seeded(3);
    for (let i = 0; i < 200; i++) {
      const pair = random.list(2, () => SHAPES.world.point(random));
      const radius = kthDistance(pair, 1, { metric: "haversine" });
      expect(rNet(pair, radius, { metric: "haversine" }).centers).toHaveLength(1);
    }
  });

  test("looks at each point a constant number of times", () => {
    const random = seeded(1);
    for (const count of [2000, 50_000]) {
      const coords = Float64Array.from({ length: 2 * count }, () => Math.sqrt(count) * random());
      for (const radius of [0.01, 3, 40]) {
        const grid = new Grid({ coords, dims: 2, manhattan: false }, radius);
        for (let row = 0; row < count; row++) if (grid.gap(row) > radius) grid.scoop(row, 0);
        expect(grid.work / count).toBeLessThan(15);
      }
    }
  });
});

describe("isValidNet", () => {
  test("decides as Lemma 3.4 says", () => {
    const cases = [...tinyCases(96, { maxPoints: 8 }), ...tinyCases(96, { maxPoints: 8, constraints: ["weights"] })];
    for (const { input, options, name } of cases) {
      const { minSize, metric, weights } = options;
      const optimum = optimalRadius(input, options);
      const isValid = (radius) => isValidNet(rNet(input, radius, { metric }), minSize, { weights });
      expect(isValid(4 * (optimum + rounding(optimum, metric))), name).toBe(true);
      if (optimum > rounding(0, metric)) expect(isValid(0.99 * optimum), name).toBe(false);
    }
  });

  test("is not monotone in the radius", () => {
    const random = seeded(2);
    const turnsInvalid = (points) =>
      indices(12).some((r) => isValidNet(rNet(points, r), 2) && !isValidNet(rNet(points, r + 1), 2));
    expect(random.list(200, () => random.list(8, () => [random.between(0, 20)])).some(turnsInvalid)).toBe(true);
  });
});

describe("wellSeparatedPairs", () => {
  testShapes("separates every two points exactly once", 70, ({ points, options, table, atMost }) => {
    const between = (a, b) => a.flatMap((i) => b.map((j) => table[i][j]));
    for (const separation of [0.25, 2, 10]) {
      const { order, pairs } = wellSeparatedPairs(points, separation, options);
      const times = table.map((row, i) => row.map((_, j) => Number(i === j)));
      let isSeparated = true;
      for (let at = 0; at < pairs.length; at += 4) {
        const [a, b] = [at, at + 2].map((run) => [...order.subarray(pairs[run], pairs[run + 1])]);
        for (const i of a) for (const j of b) times[i][j] = ++times[j][i];
        const diameter = Math.max(...between(a, a), ...between(b, b));
        isSeparated &&= atMost(diameter, Math.min(...between(a, b)) / separation);
      }
      expect(isSeparated).toBe(true);
      expect(new Set(times.flat())).toEqual(new Set([1]));
    }
  });

  test("makes a linear number of pairs", () => {
    const random = seeded(1);
    const perPoint = (count) => {
      const points = random.list(count, () => [random(), random()]);
      return wellSeparatedPairs(points, 1).pairs.length / 4 / count;
    };
    expect(perPoint(20_000)).toBeLessThan(1.2 * perPoint(2000));
  });
});

describe("kthDistance", () => {
  testShapes("equals sorting", 400, ({ points, options, table, random, same }) => {
    const sorted = sortedDistances(table);
    for (const k of [1, 2, sorted.length, ...random.list(6, () => random.between(1, sorted.length))]) {
      expect(same(kthDistance(points, k, options), sorted[k - 1]), `k = ${k}`).toBe(true);
    }
  });

  test("is exact on both sides of each run of ties", () => {
    const random = seeded(4);
    const points = random.list(250, () => [random.between(0, 6), random.between(0, 6)]);
    const sorted = sortedDistances(distanceTable(points, { metric: "manhattan" }).table);
    for (let k = 1; k <= sorted.length; k++) {
      if (sorted[k - 1] === sorted[k] && sorted[k - 1] === sorted[k - 2]) continue;
      expect(kthDistance(points, k, { metric: "manhattan" })).toBe(sorted[k - 1]);
    }
  });

  test("counts more pairs than 32 bits hold", () => {
    const count = 100_000;
    const line = { coords: Float64Array.from(indices(count)), dims: 1 };
    const upTo = (gap) => gap * count - (gap * (gap + 1)) / 2;
    expect([0, 1].map((more) => kthDistance(line, upTo(90_000) + more))).toEqual([90_000, 90_001]);
  });
});

describe("greedyPermutation", () => {
  testShapes("always takes a farthest point", 200, ({ points, options, table, same }) => {
    const { order, radii } = greedyPermutation(points, { ...options, first: 17 });
    expect(order[0]).toBe(17);
    expect([...order.toSorted()]).toEqual(indices(points.length));
    let gaps = points.map(() => Infinity);
    const wrong = [...order].filter((center, i) => {
      const isFarthest = i === 0 || same(gaps[center], radii[i - 1]);
      gaps = gaps.map((gap, point) => Math.min(gap, table[point][center]));
      return !isFarthest || !same(radii[i], Math.max(...gaps));
    });
    expect(wrong).toEqual([]);
  });
});

describe("kCenter", () => {
  testShapes("is a prefix of the greedy permutation", 150, ({ points, options, table, same }) => {
    const { order, radii } = greedyPermutation(points, options);
    for (const k of [1, 7, 1000]) {
      const result = kCenter(points, k, options);
      expect(result.centers).toEqual(order.slice(0, Math.min(k, radii.indexOf(0) + 1)));
      expectNearestCenters(result, table, same);
    }
  });

  testShapes("is within twice the best three centers", 14, ({ points, options, table, atMost }) => {
    const all = indices(points.length);
    const cost = (...centers) => Math.max(...table.map((row) => Math.min(...centers.map((center) => row[center]))));
    const optimum = Math.min(...all.flatMap((a) => all.flatMap((b) => all.map((c) => cost(a, b, c)))));
    const { radius, lowerBound } = kCenter(points, 3, options);
    expect(radius).toBeLessThanOrEqual(2 * lowerBound);
    expect(atMost(lowerBound, optimum)).toBe(true);
  });
});

describe("arguments", () => {
  const line = [[0], [1], [3]];

  test.each([
    [() => rNet(line, -1), /radius is -1/],
    [() => rNet(line, "2"), /radius is "2"/],
    [() => rNet([[NaN]], 1), /Coordinate 0 of point 0/],
    [() => rNet([[1e-200], [1e200]], 1), /orders of magnitude/],
    [() => rNet(line, 1, { metric: "cosine" }), /metric is "cosine"/],
    [() => rNet(line, 1, "manhattan"), /options are "manhattan"/],
    [() => rNet(line, 1, { weights: [1, 1, 1] }), /no option "weights"/],
    [() => isValidNet(line, 2), /result of rNet/],
    [() => isValidNet(rNet(line, 1), 0), /minSize is 0/],
    [() => isValidNet(rNet(line, 1), 2, { weights: [1] }), /each of the 3 points/],
    [() => isValidNet(rNet(line, 1), 2, { weights: [1, -1, 1] }), /weight of point 1/],
    [() => wellSeparatedPairs(line, 0), /separation is 0/],
    [() => kthDistance(line, 4), /from 1 to 3/],
    [() => kthDistance([[0]], 1), /at least 2 points/],
    [() => kCenter(line, 1.5), /k is 1.5/],
    [() => greedyPermutation(line, { first: 3 }), /from 0 to 2/],
  ])("refuses bad ones: %#", (call, message) => {
    expect(call).toThrow(InputError);
    expect(call).toThrow(message);
  });

  test.each([[[]], [[[5, 5]]]])("may be as few as %j", (points) => {
    expect(rNet(points, 1).centers).toHaveLength(points.length);
    expect(rNet(points, 0).centers).toHaveLength(points.length);
    expect(wellSeparatedPairs(points, 2).pairs).toHaveLength(0);
    expect(greedyPermutation(points).order).toHaveLength(points.length);
    expect(kCenter(points, 2).radius).toBe(0);
  });

  test("are left unchanged", () => {
    const random = seeded(1);
    const coords = Float64Array.from({ length: 600 }, random);
    const before = coords.slice();
    for (const dims of [2, 5]) {
      for (const call of [rNet, wellSeparatedPairs, kthDistance, kCenter]) call({ coords, dims }, 1);
    }
    expect(coords).toEqual(before);
  });
});
