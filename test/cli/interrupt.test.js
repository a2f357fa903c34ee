import { watch } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { scatter } from "./files.js";

/** Makes the command draw its progress bar into a pipe, which tells the test what stage it is in. */
const AS_TERMINAL = ["--import", "data:text/javascript,process.stderr.isTTY=true;process.env.TERM='xterm'"];

function interruptAt(stage, folder, line) {
  const { child, done } = folder.start(line, AS_TERMINAL);
  const listen = (chunk) => {
    if (!stage.test(chunk)) return;
    child.stderr.off("data", listen);
    child.kill("SIGINT");
  };
  child.stderr.on("data", listen);
  return done;
}

test("Ctrl-C while clustering leaves the earlier file", async () => {
  const folder = workspace({ "in.csv": scatter(100_000), "out.csv": "earlier" });
  const { status, stderr } = await interruptAt(/%/, folder, "cluster in.csv -m 10 -o out.csv");
  expect(stderr).toMatch(/Stopped/);
  expect([status, folder.read("out.csv"), folder.list()]).toEqual([130, "earlier", ["in.csv", "out.csv"]]);
});

test("Ctrl-C while proving writes the best result so far", async () => {
  // Even points in large, equal clusters leave a gap that no proof closes soon.
  const folder = workspace({ "in.csv": scatter(8000) });
  const request = "-m 50 --max-size 50";
  const { status, stderr } = await interruptAt(
    /% prove/,
    folder,
    `cluster in.csv ${request} --time-limit 900 -o out.csv`,
  );
  expect(stderr).toMatch(/Keeping the best result/);
  expect(status).toBe(0);
  expect(folder.json(`verify out.csv ${request}`).valid).toBe(true);
});

test("Ctrl-C while writing leaves the earlier file, and no temporary one", async () => {
  const folder = workspace({ "in.csv": scatter(100_000), "centers.csv": "x,y\n0,0\n", "out.geojson.gz": "earlier" });
  const { child, done } = folder.start("assign in.csv --centers centers.csv -o out.geojson.gz");
  const watcher = watch(folder.path("."), () => {
    watcher.close();
    child.kill("SIGINT");
  });
  expect((await done).status).toBe(130);
  expect([folder.read("out.geojson.gz"), folder.list()]).toEqual([
    "earlier",
    ["centers.csv", "in.csv", "out.geojson.gz"],
  ]);
});
