// Installs the package as users do, from a packed tarball and from a git URL, and runs it there.
// The git install sees only what is committed.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const { exports, version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const modules = Object.keys(exports).filter((path) => !path.endsWith(".json"));

const LIBRARY_CHECK = `
import assert from "node:assert/strict";
import { availableParallelism } from "node:os";
import { clusterAsync, verify } from "quorate";

for (const path of ${JSON.stringify(modules)}) assert(Object.keys(await import("quorate" + path.slice(1))).length > 0);

let workers = 0;
process.on("worker", () => workers++);
const points = { coords: Float64Array.from({ length: 400_000 }, (_, i) => (Math.sin(i) * 1e4) % 1), dims: 2 };
const options = { minSize: 10, method: "fast", threads: 2 };
assert.deepEqual(verify(points, await clusterAsync(points, options), options).problems, []);
assert(workers > 0 || availableParallelism() < 2, "No worker thread was started.");

const few = Array.from({ length: 40 }, (_, i) => [points.coords[2 * i], points.coords[2 * i + 1]]);
assert((await clusterAsync(few, { minSize: 5, maxSize: 5, method: "exact" })).optimal);
`;

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

function check(folder, source) {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", "--loglevel=error", source);
  writeFileSync(join(folder, "check.mjs"), LIBRARY_CHECK);
  run(folder, process.execPath, "check.mjs");

  const quorate = (line) => run(folder, join(folder, "node_modules", ".bin", "quorate"), ...line.split(" "));
  writeFileSync(join(folder, "in.csv"), "lat,lon\n48.85,2.35\n48.8,2.13\n52.52,13.4\n52.39,13.06\n");
  assert.equal(quorate("--version").trim(), version);
  for (const output of ["out.csv", "out.parquet", "out.xlsx", "out.gpkg", "out.shp"]) {
    assert.match(quorate(`cluster in.csv --min-size 2 -o ${output} --certificate-out proof.json`), /Proved optimal/);
    assert(JSON.parse(quorate(`verify ${output} --min-size 2 --certificate proof.json --json`)).optimal);
  }
}

const scratch = mkdtempSync(join(tmpdir(), "quorate-install-"));
try {
  run(root, "npm", "pack", "--loglevel=error", "--pack-destination", scratch);
  check(join(scratch, "packed"), join(scratch, readdirSync(scratch)[0]));
  console.log("Installed from a tarball: the library, its workers and the command run.");
  const commit = run(root, "git", "rev-parse", "HEAD").trim();
  check(join(scratch, "cloned"), `git+${pathToFileURL(root).href.replace(/\/$/, "")}#${commit}`);
  console.log("Installed from a git URL: the library, its workers and the command run.");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
