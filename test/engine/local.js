// Runs the engine's stages in this process, with no Redis: the steps are plain functions of files.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { parse } from "csv-parse/sync";
import { verify } from "quorate";
import { expect, vi } from "vitest";
import { clusterFiles } from "../../dist/engine/driver.js";
import { RunFolder } from "../../dist/engine/folder.js";
import { findInputs } from "../../dist/engine/inputs.js";
import { produce } from "../../dist/engine/products.js";
import { Run } from "../../dist/engine/run.js";
import { runJob } from "../../dist/engine/steps/index.js";
import { workspace } from "../support/command.js";

/** Waiting for the disk would take most of these tests' time. */
export const sync = vi.spyOn(fs, "fsyncSync").mockReturnValue();
syncBuiltinESMExports();

export function toCsv(points, weights) {
  const names = points[0].map((_, axis) => `v${axis}`);
  const rows = points.map((point, i) => [...point, ...(weights ? [weights[i]] : [])].join());
  return `${[[...names, ...(weights ? ["w"] : [])].join(), ...rows].join("\n")}\n`;
}

export const inOrder = async (folder, keys) => {
  for (const key of keys) await runJob(folder, key);
};

/** A run of these files in the workspace's folder `work`, which goes on from whatever is there. */
export async function runInProcess(files, names, settings, execute = inOrder) {
  const folder = new RunFolder(files.path("work"), "run-0123456789abcdef");
  folder.create();
  const run = new Run(
    folder,
    (keys) => execute(folder, keys),
    () => {},
  );
  const notices = [];
  const onNotice = (text) => notices.push(text);
  const defaults = { minSize: 2, method: "fast", seed: 0, tileSize: 1000, read: {}, points: {} };
  const outcome = await clusterFiles(
    run,
    findInputs(names.map(files.path)),
    { ...defaults, ...settings },
    { onNotice },
  );
  const bytesOf = async (content = "table", format = "csv") => {
    const chunks = [];
    const product = { content, format, unit: 1, constants: {} };
    for await (const chunk of await produce(run, outcome, product, onNotice)) chunks.push(chunk);
    return Buffer.concat(chunks);
  };
  return { folder, outcome, notices, bytesOf };
}

/** Clusters in tiles, and has `verify` check the written table and the bound. */
export async function clusterInTiles(points, options, tileSize, execute = inOrder) {
  const { minSize, maxSize, weights, metric = "euclidean", method = "fast" } = options;
  const files = workspace({ "in.csv": toCsv(points, weights) });
  const columns = points[0].map((_, axis) => `v${axis}`).join();
  const settings = { minSize, maxSize, method, tileSize, points: { columns, metric, weight: weights && "w" } };
  const { outcome, notices, bytesOf } = await runInProcess(files, ["in.csv"], settings, execute);
  const text = (await bytesOf()).toString();

  const rows = parse(text, { from: 2 }).map((cells) => cells.slice(-3));
  const centers = [];
  for (const [point, [label, isCenter]] of rows.entries()) if (isCenter === "true") centers[label] = point;
  const { lowerBound, witness, radius, meanDistance } = outcome;
  const certificate = {
    version: 1,
    kind: witness ? "witness" : "none",
    bound: lowerBound,
    points: witness ? [witness.row] : [],
  };
  const [labels, distances] = [0, 2].map((column) => rows.map((cells) => Number(cells[column])));
  const result = { labels, centers, distances, radius, meanDistance, lowerBound, certificate };
  const verdict = verify(points, result, { minSize, maxSize, weights, metric });
  expect(verdict.problems).toEqual([]);
  expect(verdict).toMatchObject({ valid: true, boundChecked: true });
  expect(centers).toHaveLength(outcome.clusters);
  return { ...outcome, text, notices, centers };
}
