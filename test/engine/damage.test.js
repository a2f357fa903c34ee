// A power cut can leave a file of the work folder empty or short.
import { cpSync, fstatSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { seeded } from "../support/inputs.js";
import { inOrder, runInProcess, sync, toCsv } from "./local.js";

const random = seeded(3);
const NAMES = ["a.csv.gz", "b.csv.gz"];
// Gzipped, since the folder's copy of a plain file is that file itself.
const INPUTS = Object.fromEntries(
  NAMES.map((name) => [name, gzipSync(toCsv(random.list(30, () => [random(), random()])))]),
);
const SETTINGS = { minSize: 3, tileSize: 30, points: { columns: "v0,v1", metric: "euclidean" } };
const RUN = "work/run-0123456789abcdef";

async function outputsOf(files, execute) {
  const { bytesOf, notices } = await runInProcess(files, NAMES, SETTINGS, execute);
  return { text: `${await bytesOf("table")}${await bytesOf("centers")}`, notices };
}

const tried = new Set();

test.each(["solve", "label", "the end"])(
  "each piece emptied or cut short before %s gives the same output",
  async (step) => {
    const files = workspace(INPUTS);
    const expected = (await outputsOf(files)).text;
    if (step !== "the end") {
      rmSync(files.path("work"), { recursive: true });
      const stop = (folder, keys) =>
        keys[0].startsWith(step) ? Promise.reject(new Error("cut")) : inOrder(folder, keys);
      await expect(outputsOf(files, stop)).rejects.toThrow("cut");
    }
    cpSync(files.path(RUN), files.path("saved"), { recursive: true });
    expect(await outputsOf(files)).toEqual({ text: expected, notices: [] });

    // The last piece of each kind, since the pieces of one step are alike.
    const kindOf = (name) => name.replace(/-\w+/g, "");
    const pieces = new Map(readdirSync(files.path("saved")).map((name) => [kindOf(name), name]));
    expect(pieces.size).toBeGreaterThan(12);
    for (const [kind, piece] of pieces) {
      if (tried.has(kind)) continue;
      tried.add(kind);
      for (const length of new Set([0, statSync(files.path(`saved/${piece}`)).size - 1])) {
        rmSync(files.path(RUN), { recursive: true });
        cpSync(files.path("saved"), files.path(RUN), { recursive: true });
        truncateSync(files.path(`${RUN}/${piece}`), length);
        const { text, notices } = await outputsOf(files);
        expect(text, `${piece} at ${length} bytes`).toBe(expected);
        for (const notice of notices) expect(notice).toContain(`${piece} is damaged`);
      }
    }
  },
);

test("a piece that is cut short during the run stops the output", async () => {
  const files = workspace(INPUTS);
  const { bytesOf } = await runInProcess(files, NAMES, SETTINGS, async (folder, keys) => {
    await inOrder(folder, keys);
    if (keys[0].startsWith("write")) truncateSync(folder.path(`${keys[1]}.text`), 0);
  });
  await expect(bytesOf()).rejects.toThrow(/text is damaged/);
});

test("rows are counted before the output appears", async () => {
  const files = workspace(INPUTS);
  const { bytesOf } = await runInProcess(files, NAMES, SETTINGS, async (folder, keys) => {
    await inOrder(folder, keys);
    if (!keys[0].startsWith("write")) return;
    const receipt = folder.path(`${keys[0]}.done`);
    files.write(`${RUN}/${basename(receipt)}`, readFileSync(receipt, "utf8").replace('"rows":30', '"rows":29'));
  });
  await expect(bytesOf()).rejects.toThrow(/came to 59 rows instead of 60/);
});

test("a job's files are synced before it counts as done", async () => {
  const files = workspace(INPUTS);
  await runInProcess(files, NAMES, SETTINGS, async (folder, keys) => {
    for (const key of keys) {
      const synced = [];
      sync.mockImplementation((descriptor) => folder.isDone(key) || synced.push(fstatSync(descriptor).ino));
      await inOrder(folder, [key]);
      const written = readdirSync(folder.directory).filter((name) => name.startsWith(key) && !name.endsWith(".job"));
      for (const name of [".", ...written]) expect(synced).toContain(statSync(files.path(`${RUN}/${name}`)).ino);
    }
  }).finally(() => sync.mockReturnValue());
});
