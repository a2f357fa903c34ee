// A command's files are all new, or all as they were.
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { writeAllOrNone, writeAtomically } from "../../dist/io/files/atomic.js";
import { workspace } from "../support/command.js";
import { PLANE } from "./files.js";

const OUTPUTS = {
  "-o": "table.csv",
  "--centers-out": "centers.csv",
  "--outlines-out": "outlines.geojson",
  "--certificate-out": "proof.json",
  "--report": "plan.svg",
};

function withEarlierFiles(more = {}) {
  const earlier = Object.fromEntries(Object.values(OUTPUTS).map((name) => [name, "earlier"]));
  const files = { "in.csv": PLANE, ...earlier, ...more };
  const folder = workspace(files);
  const contents = () => Object.fromEntries(folder.list().map((name) => [name, folder.read(name)]));
  return { ...folder, expectUnchanged: () => expect(contents()).toEqual(files) };
}

const lineWith = (changed) =>
  `cluster in.csv -m 2 ${Object.entries({ ...OUTPUTS, ...changed })
    .flat()
    .join(" ")}`;

/** A device on which every write finds the disk full. */
const FULL = "/dev/full";

test.runIf(existsSync(FULL)).each(["-o", "--centers-out", "--outlines-out", "--certificate-out"])(
  "a full disk at %s leaves all files as they were",
  (flag) => {
    const folder = withEarlierFiles();
    expect(folder.run(lineWith({ [flag]: FULL }))).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/disk is full/),
    });
    folder.expectUnchanged();
  },
);

test.runIf(existsSync(FULL))("so it does with the parts of a shapefile, and with quorate hardness", () => {
  const formula = readFileSync(new URL("../fixtures/released/formula.cnf", import.meta.url), "utf8");
  const folder = withEarlierFiles({ "table.shp": "earlier", "table.qix": "earlier", "formula.cnf": formula });
  for (const line of [
    lineWith({ "-o": "table.shp", "--certificate-out": FULL }),
    `hardness formula.cnf -o table.csv --svg ${FULL}`,
  ]) {
    expect(folder.run(line).stderr).toMatch(/the disk is full/);
    folder.expectUnchanged();
  }
});

test("nothing goes to standard output if a file then fails, as one does that is also a part of a shapefile", () => {
  const folder = withEarlierFiles();
  const { stdout, stderr } = folder.run("cluster in.csv -m 2 -o - --centers-out a.shp --certificate-out a.dbf");
  expect([stdout, stderr]).toEqual(["", expect.stringMatching(/a.shp and a.dbf would both write to a.dbf/)]);
  folder.expectUnchanged();
});

/** Makes the command send itself Ctrl-C as it starts on its nth file. */
const interruptingAt = (nth) => `data:text/javascript,
  import fs from "node:fs";
  import { syncBuiltinESMExports } from "node:module";
  const { openSync } = fs;
  let count = 0;
  fs.openSync = (path, ...rest) => {
    if (/quorate-.*tmp$/.test(path) && ++count === ${nth}) process.emit("SIGINT", "SIGINT");
    return openSync(path, ...rest);
  };
  syncBuiltinESMExports();`;

test.each([2, 3, 4, 5])("Ctrl-C at file %i of 5 leaves all as they were", async (nth) => {
  const folder = withEarlierFiles();
  const { status, stdout } = await folder.start(`${lineWith({})} --json`, ["--import", interruptingAt(nth)]).done;
  expect([status, JSON.parse(stdout).error]).toMatchObject([130, { name: "Interrupted", signal: "SIGINT" }]);
  folder.expectUnchanged();
});

test("if the last file cannot be put in place, the others are taken back", async () => {
  const folder = withEarlierFiles();
  const write = async () => {
    for (const name of ["table.csv", "new.csv", "blocked.csv"]) await writeAtomically(folder.path(name), "new");
    mkdirSync(folder.path("blocked.csv"));
  };
  await expect(writeAllOrNone(write)).rejects.toThrow(/Cannot write .*blocked.csv/);
  rmSync(folder.path("blocked.csv"), { recursive: true });
  folder.expectUnchanged();
});

test("an abort before the files are in place leaves them too", async () => {
  const folder = withEarlierFiles();
  const write = () => writeAtomically(folder.path("table.csv"), "new");
  await expect(writeAllOrNone(write, AbortSignal.abort(new Error("Stop")))).rejects.toThrow("Stop");
  folder.expectUnchanged();
});

test("otherwise all are new, and nothing else is left", () => {
  const folder = withEarlierFiles();
  const before = folder.list();
  folder.json(lineWith({}));
  expect(folder.list()).toEqual(before);
  for (const name of Object.values(OUTPUTS)) expect(folder.read(name)).not.toBe("earlier");
  expect(folder.json("verify table.csv -m 2 --certificate proof.json").optimal).toBe(true);
});
