// All constraints in combination, against brute force. QUORATE_CASES sets how many cases each test draws.
import { clusterAsync, InfeasibleError, verifyAsync } from "quorate";
import { expect, test } from "vitest";
import { optimalRadius, rounding } from "../support/brute-force.js";
import { seeded, tinyCase } from "../support/inputs.js";
import { mixedCase } from "../support/mixes.js";
import { judge } from "../support/properties.js";

const CASES = Number(process.env.QUORATE_CASES ?? 120);

test.each([
  ["auto", 0],
  ["exact", 1],
  ["fast", 2],
])("with the method %s, each answer is valid and each claim true", async (method, turn) => {
  let feasible = 0;
  for (let seed = turn * CASES; seed < (turn + 1) * CASES; seed++) {
    const made = mixedCase(seed);
    const { faults, isFeasible, isSettled } = await judge(made, { method });
    expect(faults, made.name).toEqual([]);
    if (method !== "fast") expect(isSettled, made.name).toBe(true);
    feasible += Number(isFeasible);
  }
  expect(feasible).toBeGreaterThan(CASES / 3);
  expect(feasible).toBeLessThan(CASES);
});

/** Shares by which a limit misses a sum of weights: rounding, and each tolerance of the solver and of the checker. */
const MISSES = [0, 2e-16, 1e-13, 1e-12, 5e-11, 1e-10, 1.000001e-10, 0.999999e-10, 3e-10, 1e-9, 1e-8];

test("a limit within rounding of a sum of weights gives no false bound", async () => {
  let bounds = 0;
  for (let seed = 0; seed < CASES; seed++) {
    const random = seeded(seed);
    const constraints = random.pick([[], [], ["outliers"], ["sites"], ["clusters"], ["most"], ["adjacency"]]);
    const { name, input, options } = tinyCase(seed, { constraints, maxPoints: 8, shapes: ["uniform", "line", "ties"] });
    const choices = random.pick([[0.1], [0.1, 0.2, 0.7], [1 / 3, 2 / 3], [2 ** 53 - 1, 2 ** 52 + 1, 1]]);
    const weights = input.map(() => random.pick(choices));
    const sum = weights.slice(0, random.between(1, 3)).reduce((a, b) => a + b);
    const miss = 1 + random.pick(MISSES);
    const limits = random.pick([{ minSize: sum * miss }, { minSize: sum / 2, maxSize: sum / miss }]);
    const asked = { ...options, weights, ...limits };
    // Brute force allows fractions a relative 1e-10, which this takes back.
    const back = weights.every(Number.isInteger) ? 1 : 1 + 0.9999e-10;
    const strict = { ...asked, minSize: limits.minSize * back, maxSize: (limits.maxSize ?? Infinity) / back };
    const result = await clusterAsync(input, asked).catch((error) => error);
    if (result instanceof InfeasibleError) {
      if (result.proved) expect(optimalRadius(input, strict), name).toBe(Infinity);
      continue;
    }
    expect(await verifyAsync(input, result, asked), name).toMatchObject({ problems: [], boundChecked: true });
    const optimum = optimalRadius(input, { ...strict, ...(options.clusters && { clusters: result.centers.length }) });
    expect(result.lowerBound, name).toBeLessThanOrEqual(optimum + rounding(optimum));
    bounds++;
  }
  expect(bounds).toBeGreaterThan(CASES / 3);
});

test("a balance whose limits round a hair off whole weights admits them", async () => {
  // In floating point, 100 × (1 − 0.43) is above 57, and 100 × (1 + 0.15) is below 115.
  for (const [balance, weights] of [
    [0.43, [57, 143]],
    [0.15, [85, 115]],
  ]) {
    const options = { clusters: 2, balance, weights };
    const result = await clusterAsync([[0], [1]], options);
    expect(await verifyAsync([[0], [1]], result, options)).toMatchObject({ valid: true, radius: 0 });
  }
});

test("weights left out that tie but for rounding count as equal", async () => {
  // 0.1 + 0.7 is below 0.8 in floating point, and leaving out the 0.8 gives the smaller radius.
  const options = { clusters: 1, maxRadius: 3, weights: [0.1, 0.7, 5, 0.8] };
  const input = [[-1], [-0.5], [0], [3]];
  const made = { input, options: { ...options, sites: [[-0.5], [2.8]] } };
  expect(await judge(made)).toMatchObject({ faults: [], isSettled: true });
  expect((await clusterAsync(input, made.options)).radius).toBe(0.5);
});

test.each([
  [{ objective: "variance" }, "adjacency outliers most"],
  [{ centers: "free" }, "weights fewest maxSize"],
  [{ centers: "free", method: "exact" }, "clusters outliers"],
])("with %j and %s, every bound is verified", async (extra, text) => {
  const settings = { constraints: text.split(" "), maxPoints: 8, shapes: ["uniform", "ties", "line", "clumps"] };
  let count = 0;
  for (let seed = 0; seed < CASES / 6; seed++) {
    const { name, input, options } = tinyCase(seed, settings);
    const result = await clusterAsync(input, { ...options, ...extra }).catch((error) => error);
    if (result instanceof InfeasibleError) continue;
    const checked = await verifyAsync(input, result, { ...options, ...extra });
    expect(checked, name).toMatchObject({ problems: [], boundChecked: true });
    expect(checked.countChecked, name).not.toBe(false);
    count++;
  }
  expect(count).toBeGreaterThan(CASES / 24);
});
