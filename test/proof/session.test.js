import { execFileSync } from "node:child_process";
import { cluster, clusterAsync, verify, verifyAsync } from "quorate";
import { describe, expect, test } from "vitest";
import { seeded } from "../support/inputs.js";

function uniform(count, seed) {
  const random = seeded(seed);
  return random.list(count, () => [random(), random()]);
}

/** No point is remote, so the gap stays open for a long time. */
function lattice(side) {
  const random = seeded(1);
  return random.list(side * side, (i) => [(i % side) + 0.1 * random(), Math.floor(i / side) + 0.1 * random()]);
}

const HARD = { points: lattice(40), minSize: 40 };

/** Runs a module in a process of its own, which must end by itself. */
function runScript(source) {
  const header = `import { clusterAsync, verifyAsync } from "quorate";
    const points = ${JSON.stringify(uniform(500, 1))};`;
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module"], { input: header + source, timeout: 120_000 }),
  );
}

describe("the default attempt", () => {
  // With fewer clusters, the program over the sites alone would prove it first.
  const points = uniform(1500, 1);
  const options = { minSize: 10 };

  test("closes a gap that cluster leaves, with a certificate that only verifyAsync checks", async () => {
    expect(cluster(points, options).optimal).toBe(false);
    const result = await clusterAsync(points, options);
    expect(result).toMatchObject({ optimal: true, certificate: { version: 1, kind: "subproblem" } });
    expect(verify(points, result, options)).toMatchObject({ valid: true, boundChecked: false, optimalChecked: false });
    expect(await verifyAsync(points, result, options)).toMatchObject({ valid: true, optimalChecked: true });
    expect(await clusterAsync(points, { ...options, threads: 1 })).toEqual(result);
  });

  test("gives a certificate that fails without its points", async () => {
    const result = await clusterAsync(points, options);
    const certificate = { ...result.certificate, points: result.certificate.points.slice(0, 1) };
    const { problems } = await verifyAsync(points, { ...result, certificate }, options);
    expect(problems).toEqual(["The certificate fails: smaller clusters can serve its points."]);
  });

  test("starts no thread for a small input", () => {
    const source = `let threads = 0;
      process.on("worker", () => threads++);
      for (const minSize of [10, 25]) await clusterAsync(points, { minSize, maxSize: minSize + 1 });
      setImmediate(() => console.log(threads));`;
    expect(runScript(source)).toBe(0);
  });
});

test.each([0, 1, 2])("exact solves 500 uniform points at a minimum of 5, seed %i", async (seed) => {
  const points = uniform(500, seed);
  for (const options of [{ minSize: 5 }, { minSize: 5, centers: "free" }, { minSize: 5, outliers: 10 }]) {
    const result = await clusterAsync(points, { ...options, method: "exact" });
    expect(await verifyAsync(points, result, options)).toMatchObject({ valid: true, optimalChecked: true });
  }
});

test("only the widest group needs a proof", async () => {
  const points = [...HARD.points.map(([x, y]) => [x / 1000, y / 1000]), ...uniform(500, 1)];
  const options = { minSize: 10, groups: points.map((_, i) => Number(i < HARD.points.length)) };
  const result = await clusterAsync(points, { ...options, method: "exact" });
  expect(await verifyAsync(points, result, options)).toMatchObject({ valid: true, optimalChecked: true });
});

test("exact tells a proof of impossibility from a search that found nothing", async () => {
  // Three clusters of exactly 10 fit the total, but no two of the heavy points fit together.
  const weights = [6, 6, 6, 6, 2, 2, 2];
  const points = weights.map((_, i) => [i]);
  const options = { minSize: 10, maxSize: 10, weights };
  await expect(clusterAsync(points, { ...options, method: "fast" })).rejects.toMatchObject({ proved: false });
  await expect(clusterAsync(points, { ...options, method: "exact" })).rejects.toMatchObject({ proved: true });
});

describe.each([{ method: "exact" }, { timeLimit: 3600 }])("with %j", (mode) => {
  const { points, minSize } = HARD;
  const stopDuringProof = (controller) => {
    let reports = 0;
    return ({ stage }) => stage === "prove" && ++reports === 12 && controller.abort(new Error("enough"));
  };

  test("finishSignal gives the best so far", async () => {
    const controller = new AbortController();
    const onProgress = stopDuringProof(controller);
    const result = await clusterAsync(points, { minSize, ...mode, finishSignal: controller.signal, onProgress });
    expect(controller.signal.aborted).toBe(true);
    expect(verify(points, result, { minSize }).problems).toEqual([]);
    expect(result.radius).toBeLessThanOrEqual(cluster(points, { minSize }).radius);
  });

  test("signal rejects", async () => {
    const controller = new AbortController();
    const onProgress = stopDuringProof(controller);
    await expect(clusterAsync(points, { minSize, ...mode, signal: controller.signal, onProgress })).rejects.toThrow(
      "enough",
    );
  });
});

test.each([0, 1])("timeLimit %d returns a valid result", async (timeLimit) => {
  const { points, minSize } = HARD;
  const result = await clusterAsync(points, { minSize, timeLimit });
  expect(verify(points, result, { minSize }).problems).toEqual([]);
  expect(result.lowerBound).toBeGreaterThanOrEqual(cluster(points, { minSize }).lowerBound);
});

test("the process ends after a proof, a time limit and an abort", () => {
  const source = `const { optimal } = await clusterAsync(points, { minSize: 10, timeLimit: 3600 });
    await clusterAsync(points, { minSize: 40, maxSize: 42, timeLimit: 0.3 });
    const signal = AbortSignal.timeout(500);
    await clusterAsync(points, { minSize: 40, maxSize: 42, method: "exact", signal }).catch(() => {});
    console.log(optimal);`;
  expect(runScript(source)).toBe(true);
});

test("without Node's threads, timeLimit and verifyAsync work and exact says what it needs", () => {
  const source = `delete process.getBuiltinModule;
    const result = await clusterAsync(points, { minSize: 10, timeLimit: 3600, threads: 1 });
    const { optimalChecked } = await verifyAsync(points, result, { minSize: 10 });
    const error = await clusterAsync(points, { minSize: 10, method: "exact" }).catch((error) => error.message);
    console.log(JSON.stringify([optimalChecked, error]));`;
  expect(runScript(source)).toEqual([true, expect.stringMatching(/needs Node.js/)]);
});
