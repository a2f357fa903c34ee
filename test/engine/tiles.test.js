import { cluster, InfeasibleError } from "quorate";
import { describe, expect, test } from "vitest";
import { runJob } from "../../dist/engine/steps/index.js";
import { formTiles, largestFit } from "../../dist/engine/tiling.js";
import { distance, optimalRadius, rounding } from "../support/brute-force.js";
import { SHAPES, seeded } from "../support/inputs.js";
import { clusterInTiles } from "./local.js";

const uniform = (count, seed) => {
  const random = seeded(seed);
  return random.list(count, () => [random(), random()]);
};

/** The largest b(p), from all pairs. */
function largestReach(points, { minSize, weights, metric }) {
  const table = points.map((a) => points.map((b) => distance(a, b, metric)));
  const radii = table.map((row) => {
    let total = 0;
    const nearestFirst = [...row.keys()].sort((a, b) => row[a] - row[b]);
    const fills = (point) => {
      total += weights?.[point] ?? 1;
      return total >= minSize * (1 - 1e-10);
    };
    return row[nearestFirst.find(fills)];
  });
  return Math.max(...table.map((row) => Math.min(...row.map((length, center) => Math.max(length, radii[center])))));
}

describe.each(Object.keys(SHAPES))("%s points", (name) => {
  const { point, metric } = SHAPES[name];
  const random = seeded(name.length);
  const draw = (count) => random.list(count, () => point(random));

  test("get a valid clustering and the bound of the whole input", async () => {
    for (const choices of [undefined, [0, 0.5, 1, 3]]) {
      const points = draw(200);
      const options = {
        minSize: random.between(2, 7),
        metric,
        weights: choices && points.map(() => random.pick(choices)),
      };
      const { lowerBound, centers } = await clusterInTiles(points, options, 30);
      const expected = largestReach(points, options);
      expect(Math.abs(lowerBound - expected)).toBeLessThanOrEqual(rounding(expected, metric));
      expect(new Set(centers.map((center) => points[center].join())).size).toBe(centers.length);
    }
  });

  test("fit a tight maxSize", async () => {
    const [minSize, maxSize] = random.pick([
      [5, 5],
      [7, 7],
      [9, 10],
    ]);
    const { smallest, largest } = await clusterInTiles(draw(210), { minSize, maxSize, metric }, 40);
    expect([smallest >= minSize, largest <= maxSize]).toEqual([true, true]);
  });

  test("never get a bound above the optimum", async () => {
    const points = draw(10);
    const options = { minSize: 1, metric, weights: points.map(() => random.pick([0, 0.5, 2, 3])).with(0, 1) };
    const optimum = optimalRadius(points, options);
    const { lowerBound } = await clusterInTiles(points, options, 2);
    expect(lowerBound).toBeLessThanOrEqual(optimum + rounding(optimum, metric));
  });
});

test("a cut through a sparse place leaves neither a false bound nor a coarse radius", async () => {
  // Villages of exactly minSize along a road: a cut through one strands its points, far from all others in their tile.
  const random = seeded(3);
  const points = random.list(2005, (i) => [1000 * Math.floor(i / 5) + random(), random()]);
  const { tiles, radius, lowerBound } = await clusterInTiles(points, { minSize: 5 }, 111);
  expect(tiles).toBeGreaterThan(15);
  expect(radius).toBeLessThan(1.5);
  expect(lowerBound).toBe(radius);
});

test("an island off a crowded coast is measured exactly, though its range holds many tiles", async () => {
  const points = [...uniform(900, 4), [9, 0.5], [9.5, 0.4], [9.2, 3]];
  const { lowerBound, radius, witness } = await clusterInTiles(points, { minSize: 6 }, 60);
  expect(lowerBound).toBeCloseTo(largestReach(points, { minSize: 6 }), 12);
  expect(witness.row).toBeGreaterThanOrEqual(900);
  expect(radius).toBe(lowerBound);
});

test.each([{ minSize: 10 }, { minSize: 10, maxSize: 12 }])(
  "radius and mean are near one machine's with %o",
  async (sizes) => {
    const points = uniform(60_000, 5);
    const options = { ...sizes, method: "auto" };
    const whole = cluster(points, options);
    const tiled = await clusterInTiles(points, options, 5000);
    expect(tiled.tiles).toBe(12);
    expect(tiled.radius / whole.radius).toBeLessThan(1.02);
    expect(tiled.meanDistance / whole.meanDistance).toBeLessThan(1.02);
  },
);

test("the order of jobs, and running each twice, change nothing", async () => {
  const points = uniform(3000, 6);
  const backwardsAndTwice = async (folder, keys) => {
    for (const key of [...keys.toReversed(), ...keys]) {
      folder.remove([`${key}.done`]);
      await runJob(folder, key);
    }
  };
  const { text } = await clusterInTiles(points, { minSize: 5 }, 400);
  expect((await clusterInTiles(points, { minSize: 5 }, 400, backwardsAndTwice)).text).toBe(text);
});

test("tiles that hold too little weight are joined", async () => {
  const points = uniform(2000, 7);
  const weights = points.map(([x]) => (x < 0.2 ? 1 : 0));
  const { tiles, notices } = await clusterInTiles(points, { minSize: 8, weights }, 200);
  expect(tiles).toBeLessThan(10);
  expect(notices.join()).toMatch(/well over --tile-size/);
});

test("weights fit a maxSize", async () => {
  const random = seeded(8);
  const points = uniform(2000, 8);
  const weights = points.map(() => random.between(1, 30));
  const { largest } = await clusterInTiles(points, { minSize: 100, maxSize: 120, weights }, 250);
  expect(largest).toBeLessThanOrEqual(120);
});

test.each([
  [{ minSize: 30 }, /23 points, below --min-size 30.*is 23/],
  [{ minSize: 10, maxSize: 11 }, /cannot be split.*--max-size 12/],
  [
    { minSize: 2, maxSize: 4, weights: new Array(23).fill(1).with(5, 9) },
    /line 7 of .*in\.csv is 9, above --max-size 4/,
  ],
])("what counting rules out is refused: %#", async (options, message) => {
  const error = await clusterInTiles(uniform(23, 9), options, 8).catch((error) => error);
  expect(error).toBeInstanceOf(InfeasibleError);
  expect(error.message).toMatch(message);
});

test("every tile can be divided whenever the whole can", () => {
  const random = seeded(10);
  for (let trial = 0; trial < 3000; trial++) {
    const minSize = random.between(1, 12);
    const sizes = { minSize, maxSize: minSize + random.pick([0, 0, 1, 2, 1000]), isWeighted: false };
    const amounts = random.list(random.between(1, 12), () => random.between(0, random.pick([5, 80])));
    const total = amounts.reduce((a, b) => a + b);
    amounts[0] += total < minSize || largestFit(total, sizes) < total ? minSize - (total % minSize) : 0;
    const borders = amounts.slice(1).map((_, i) => ({ cells: [random.between(0, i), i + 1], anchor: [] }));
    const { tileOf, tileCount, gifts } = formTiles({ cuts: 0, cellCount: amounts.length, borders }, amounts, sizes);
    const held = new Array(tileCount).fill(0);
    for (const [cell, tile] of tileOf.entries()) held[tile] += amounts[cell];
    for (const { from, count } of gifts) expect(count).toBeLessThan(held[from]);
    for (const { from, to, count } of gifts) [held[from], held[to]] = [held[from] - count, held[to] + count];
    expect(held.filter((count) => count === 0 || largestFit(count, sizes) !== count)).toEqual([]);
  }
});
