// Runs the recipes of docs/python-r-qgis.md as they are written.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { MAIN, workspace } from "../support/command.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const page = read("docs/python-r-qgis.md");

// Debian's packages are seen only by Debian's Python, which another on PATH may hide.
const LANGUAGES = [
  ["Python", ["python3", "/usr/bin/python3"], ["-c", "import pandas"], "pandas"],
  ["R", ["Rscript"], ["-e", "library(jsonlite)"], "jsonlite"],
];

for (const [language, programs, probe, library] of LANGUAGES) {
  const program = programs.find((name) => spawnSync(name, probe).status === 0);
  if (!program)
    process.stderr.write(`Skipped the recipe for ${language}: there is no ${programs[0]} with ${library}.\n`);

  test.skipIf(!program)(`the recipe for ${language} reads the plan and its summary`, () => {
    const [, recipe] = page.split(`\n## ${language}\n`)[1].match(/```\w+\n(.*?)```/s);
    const folder = workspace({ recipe, "deliveries.csv": read("examples/deliveries.csv") });
    mkdirSync(folder.path("bin"));
    symlinkSync(MAIN, folder.path("bin/quorate"));
    const env = { ...process.env, PATH: folder.path("bin") + delimiter + process.env.PATH };
    const { status, stdout, stderr } = spawnSync(program, ["recipe"], { cwd: folder.path("."), env, encoding: "utf8" });
    expect([status, stderr]).toEqual([0, ""]);

    const verdict = folder.json("verify plan.csv --clusters 5 --balance 5% --weight parcels");
    const [radius, ...loads] = stdout.match(/[\d.]+/g).map(Number);
    expect(radius).toBeCloseTo(verdict.radius, 5);
    expect(loads).toHaveLength(5);
    const parcels = folder.rows("deliveries.csv").reduce((sum, row) => sum + Number(row.parcels), 0);
    expect(loads.reduce((sum, load) => sum + load)).toBe(parcels);
  });
}
