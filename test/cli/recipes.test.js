// Runs the R recipe of docs/r-qgis.md as it is written. python/check tests the Python package.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { MAIN, workspace } from "../support/command.js";

const inRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const read = (path) => readFileSync(inRoot(path), "utf8");

const hasR = spawnSync("Rscript", ["-e", "library(jsonlite)"]).status === 0;
if (!hasR) process.stderr.write("Skipped the recipe for R: there is no Rscript with jsonlite.\n");

test.skipIf(!hasR)("the recipe for R reads the plan and its summary", () => {
  const [, recipe] = read("docs/r-qgis.md").match(/```r\n(.*?)```/s);
  const folder = workspace({ recipe, "deliveries.csv": read("examples/deliveries.csv") });
  mkdirSync(folder.path("bin"));
  symlinkSync(MAIN, folder.path("bin/quorate"));
  const env = { ...process.env, PATH: folder.path("bin") + delimiter + process.env.PATH };
  const { status, stdout, stderr } = spawnSync("Rscript", ["recipe"], { cwd: folder.path("."), env, encoding: "utf8" });
  expect([status, stderr]).toEqual([0, ""]);

  const verdict = folder.json("verify plan.csv --clusters 5 --balance 5% --weight parcels");
  const [radius, ...loads] = stdout.match(/[\d.]+/g).map(Number);
  expect(radius).toBeCloseTo(verdict.radius, 5);
  expect(loads).toHaveLength(5);
  const parcels = folder.rows("deliveries.csv").reduce((sum, row) => sum + Number(row.parcels), 0);
  expect(loads.reduce((sum, load) => sum + load)).toBe(parcels);
});

test("the options of the Python package are the command's flags", () => {
  const { status, stderr } = spawnSync(process.execPath, [inRoot("scripts/python-options.mjs"), "--check"], {
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([0, ""]);
});
