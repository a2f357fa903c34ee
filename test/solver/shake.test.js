import { execFileSync } from "node:child_process";
import { cluster, clusterAsync } from "quorate";
import { expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { buildResult } from "../../dist/api/result.js";
import { NO_BOUND, radiusOf } from "../../dist/model/problem.js";
import { runSync } from "../../dist/parallel/steps.js";
import { SCRIPT } from "../../dist/scripts/shaker.js";
import { seed } from "../../dist/search/seed.js";
import { kernelOf } from "../../dist/search/threshold/task.js";
import { thresholdAccepting } from "../../dist/search/threshold/threshold-accepting.js";
import { seeded } from "../support/inputs.js";
import { expectValid, towns, uniform } from "./helpers.js";

function pose(input, options) {
  const prepared = runSync(prepare(input, options));
  const [part] = prepared.parts;
  const problem = poseProblem(part, options);
  const resultOf = (centerOf) => {
    const solution = { centerOf: centerOf.slice(), bound: NO_BOUND };
    const result = buildResult(prepared, [{ part, problem, solution }], options);
    expectValid(input, result, options);
    return result;
  };
  return { part, problem, resultOf };
}

/** The verified seed, and the verified result of shaking it. `planFor` gets the seed's radius. */
function shaken(input, options, planFor) {
  const { problem, resultOf } = pose(input, options);
  const centerOf = runSync(seed(problem));
  const before = resultOf(centerOf);
  const { passes, ...tariff } = planFor(radiusOf(problem.space, centerOf));
  runSync(thresholdAccepting(problem, passes).first(centerOf, tariff));
  return [before, resultOf(centerOf)];
}

const onGrid = (points, step) => points.map((point) => point.map((value) => Math.round(value / step) * step));

const INPUTS = {
  "a square": [uniform(3000, 2, 1)],
  "a cube": [uniform(3000, 3, 2)],
  towns: [towns(3000, 3)],
  "towns on the globe": [towns(3000, 4).map(([x, y]) => [x, y / 3]), { metric: "haversine" }],
  "towns with many twins": [onGrid(towns(3000, 5), 0.5)],
  "a crowd of 600 twins": [[...new Array(600).fill([50, 50]), ...towns(600, 6)]],
  "huge coordinates": [towns(1000, 7).map((point) => point.map((value) => value * 1e290))],
};
const SIZES = [
  { minSize: 2 },
  { minSize: 3, maxSize: 4 },
  { minSize: 7.5 },
  { minSize: 10, maxSize: 11 },
  { minSize: 16 },
];

test.each(Object.keys(INPUTS))("shaking %s lowers the mean, within the limits and the radius", (name) => {
  const [input, options] = INPUTS[name];
  for (const sizes of SIZES) {
    for (const passes of [1, 6, 40]) {
      const [before, after] = shaken(input, { ...options, ...sizes }, (limit) => ({
        limit,
        penalty: Infinity,
        passes,
      }));
      expect(after.radius).toBeLessThanOrEqual(before.radius);
      expect(after.meanDistance).toBeLessThan((passes === 40 ? 0.99 : 1) * before.meanDistance);
    }
  }
});

test("shaking brings most strays within the limit", () => {
  const plan = (radius) => ({ limit: 0.75 * radius, penalty: 4, passes: 5 });
  const [before, after] = shaken(uniform(20_000, 2, 8), { minSize: 10 }, plan);
  const strays = ({ distances }) => distances.filter((distance) => distance > 0.75 * before.radius).length;
  expect(strays(before)).toBeGreaterThan(10);
  expect(strays(after)).toBeLessThan(strays(before) / 4);
});

test("a cluster that straddles two villages is dissolved", () => {
  const random = seeded(9);
  const village = (x) => random.list(6, () => [x + random(), random()]);
  const { part, problem, resultOf } = pose([...village(0), ...village(100)], { minSize: 4 });
  const pointOf = (row) => part.pointOrder.indexOf(row);
  const centerOf = part.pointOrder.map((row) => pointOf(4 * Math.floor(row / 4)));
  expect(resultOf(centerOf).radius).toBeGreaterThan(98);
  runSync(thresholdAccepting(problem, 2).first(centerOf, { limit: Infinity, penalty: 0 }));
  expect([...resultOf(centerOf).sizes]).toEqual([6, 6]);
  expect(resultOf(centerOf).radius).toBeLessThan(1.5);
});

test("the kernel's memory grows without detaching a buffer, which would slow all typed arrays in the process", () => {
  const kernel = kernelOf(new WebAssembly.Module(Buffer.from(SCRIPT, "base64")));
  const { buffer } = kernel.memory;
  const bytes = buffer.byteLength;
  kernel.reserve(1, bytes);
  expect(kernel.memory.buffer.byteLength).toBeGreaterThan(bytes);
  expect(buffer.byteLength).toBe(bytes);
  expect(bytes).toBeGreaterThan(0);
});

test.each([
  ["weights", { minSize: 5, weights: Array.from({ length: 100 }, (_, i) => 1 + (i % 3)) }],
  ["sites", { minSize: 5, sites: towns(20, 11) }],
  ["a count", { minSize: 5, clusters: 15 }],
  ["Manhattan distance", { minSize: 5, metric: "manhattan" }],
  ["clusters of one", { minSize: 1 }],
])("a problem with %s is not shaken", (_, options) => {
  expect(thresholdAccepting(pose(towns(100, 10), options).problem, 5)).toBe(null);
});

test.each([{}, { outliers: 50 }, { maxRadius: 1 }])(
  "a shaken input is the same on two threads, with %j",
  async (more) => {
    const input = towns(120_000, 12);
    const options = { minSize: 8, ...more };
    const result = await clusterAsync(input, { ...options, threads: 2 });
    expectValid(input, result, options);
    expect(result.labels).toEqual((await clusterAsync(input, { ...options, threads: 1 })).labels);
    expect(result.meanDistance).toBeLessThan(cluster(input, { ...options, method: "fast" }).meanDistance);
  },
);

/** What a new process makes of 120,000 points on two threads, after a shell command and a line of its own. */
function meanInProcess(command, line) {
  const script = `${line};
    const { clusterAsync, verify } = await import("quorate");
    const points = { coords: Float64Array.from({ length: 240_000 }, (_, i) => (Math.sin(i * i) * 1e4) % 1), dims: 2 };
    const result = await clusterAsync(points, { minSize: 5, threads: 2 });
    if (verify(points, result, { minSize: 5 }).valid) console.log(result.meanDistance);`;
  const shell = [`${command}; exec "$0" --input-type=module -e "$1"`, process.execPath, script];
  return Number.parseFloat(execFileSync("sh", ["-c", ...shell], { encoding: "utf8" }));
}

test.runIf(process.platform === "linux")(
  "where there can be no kernel, another thread or the polish does the work",
  () => {
    const shaken = meanInProcess("true", "");
    const polished = meanInProcess("true", "delete globalThis.WebAssembly");
    expect(polished).not.toBe(shaken);
    expect(polished / shaken).toBeCloseTo(1, 1);
    expect(meanInProcess("ulimit -v 6000000", "")).toBe(polished);
    expect(meanInProcess("ulimit -v 16000000", "")).toBe(shaken);
  },
);
