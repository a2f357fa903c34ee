import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { scatter } from "./files.js";

const BUNDLE = new URL("../../dist/cli/bundle.js", import.meta.url).href;

test("the bundle and the modules, which older versions of Node load instead, write the same", async () => {
  const folder = workspace({ "in.csv": scatter(300) });
  const line = "cluster in.csv --min-size 5 --certificate-out proof.json -o";
  const bundled = folder.run(`${line} bundled.parquet`);
  const proof = folder.read("proof.json");
  const flags = process.features.require_module ? ["--no-experimental-require-module"] : [];
  const plain = await folder.start(`${line} plain.parquet`, flags).done;
  expect([bundled.status, bundled.stderr, plain.status, plain.stderr]).toEqual([0, "", 0, ""]);
  expect(plain.stdout).toBe(bundled.stdout);
  expect(folder.read("proof.json")).toBe(proof);
  expect(folder.read("plain.parquet")).toBe(folder.read("bundled.parquet"));
});

test("a thousand points run from saved bytecode and start no worker", () => {
  const folder = workspace({
    "in.csv": scatter(1000),
    "watch.mjs": `import { runBundle } from ${JSON.stringify(BUNDLE)};
      process.on("worker", () => console.error("worker"));
      console.error("rejected:", runBundle().cachedDataRejected);`,
  });
  const words = ["watch.mjs", "cluster", "in.csv", "--min-size", "10", "-o", "out.csv"];
  const { status, stderr } = spawnSync(process.execPath, words, { cwd: folder.path("."), encoding: "utf8" });
  expect([status, stderr]).toEqual([0, "rejected: false\n"]);
  expect(folder.rows("out.csv")).toHaveLength(1000);
});
