// The library inside other programs: in a bundle, and on a machine that is short of free memory.
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { buildSync } from "esbuild";
import { cluster } from "quorate";
import { expect, onTestFinished, test, vi } from "vitest";
import { checkRoom } from "../../dist/api/memory-limit.js";
import { workspace } from "../support/command.js";

const STRANGER = 'process.getBuiltinModule("node:fs").writeFileSync("stranger-ran", "");';

const APP = `
  import { clusterAsync, verifyAsync } from "quorate";
  import { ProofThread } from "./dist/proof/thread.js";
  import { addRow, addVariable, emptyProgram } from "./dist/proof/program.js";

  async function main() {
    let threads = 0;
    process.on("worker", () => threads++);
    const scatter = (count) => ({ coords: Float64Array.from({ length: 2 * count }, (_, i) => (Math.sin(i) * 1e4) % 1), dims: 2 });
    const proved = [];
    for (const search of [{ method: "exact" }, { timeLimit: 600 }]) {
      const options = { minSize: 5, maxSize: 5, ...search };
      proved.push((await verifyAsync(scatter(30), await clusterAsync(scatter(30), options), options)).optimalChecked);
    }
    const program = emptyProgram();
    addRow(program, 1, [[addVariable(program), 1]], 1);
    const thread = new ProofThread();
    const { status } = await thread.solve(program, { nodes: 1, seconds: Infinity });
    thread.close();
    threads = 0;
    await clusterAsync(scatter(70_000), { minSize: 4, method: "fast", threads: 2 });
    console.log(JSON.stringify({ proved, status, threads }));
  }
  main();`;

test.each([
  ["esm", "mjs"],
  ["cjs", "cjs"],
])("a Node app bundled as %s proves and uses threads, with no package beside it", (format, extension) => {
  const files = workspace();
  mkdirSync(files.path("out"));
  for (const name of ["worker.js", "out/worker.js"]) files.write(name, STRANGER);
  const outfile = files.path(`out/app.${extension}`);
  const stdin = { contents: APP, resolveDir: process.cwd() };
  buildSync({ stdin, outfile, format, bundle: true, minify: true, platform: "node", logLevel: "error" });
  const { stdout, stderr } = spawnSync(process.execPath, [outfile], { cwd: files.path("."), encoding: "utf8" });
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual({ proved: [true, true], status: "feasible", threads: 1 });
  expect(files.list()).toEqual(["out", "worker.js"]);
});

function pretend({ machine, container, free }) {
  onTestFinished(() => vi.restoreAllMocks());
  vi.spyOn(process.getBuiltinModule("node:os"), "totalmem").mockReturnValue(machine);
  vi.spyOn(process, "constrainedMemory").mockReturnValue(container);
  vi.spyOn(process, "availableMemory").mockReturnValue(free);
}

test.each([0, undefined, 2 ** 64, 2 ** 31])("little free memory refuses nothing, with a limit of %s", (container) => {
  pretend({ machine: 2 ** 33, container, free: 2 ** 20 });
  expect(() => checkRoom(10_000_000, 2)).not.toThrow();
});

test.each([
  { machine: 2 ** 28, container: 0 },
  { machine: 2 ** 36, container: 2 ** 28 },
])("what cannot fit the machine or its container is refused", (limits) => {
  pretend({ ...limits, free: 2 ** 36 });
  const points = { coords: new Float32Array(8_000_000), dims: 2 };
  expect(() => cluster(points, { minSize: 2 })).toThrow(/limit here is 0.3 GB: enough for 2917776 points/);
});
