import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildInstance } from "quorate/hardness";
import { afterAll, expect, test } from "vitest";
import { formulaOf, tightClusterings } from "./helpers.js";

const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "quorate-hardness-"));
afterAll(() => rmSync(folder, { recursive: true }));

const quorate = (line, input) =>
  spawnSync(process.execPath, [MAIN, ...line.split(" ")], { cwd: folder, input, encoding: "utf8" });
const read = (name) => readFileSync(join(folder, name), "utf8");

const DIMACS = "p cnf 4 3\n1 2 3 0\n1 2 4 0\n1 3 4 0\n";
writeFileSync(join(folder, "f.cnf"), DIMACS);
const instance = buildInstance(formulaOf("123 124 134"));
const rows = Array.from(instance.weights, (weight, p) => [
  ...instance.points.coords.subarray(2 * p, 2 * p + 2),
  weight,
]);
const [{ labels }] = tightClusterings(instance);
const clustered = (labelOf) => rows.map((row, point) => `${row},${labelOf(point)}`);
const decode = (lines, flags = "") =>
  quorate(`hardness f.cnf --decode -${flags}`, ["x,y,weight,cluster", ...lines].join("\n"));

test("writes every coordinate in full, and a drawing", () => {
  const { status, stdout } = quorate("hardness f.cnf -o p.csv --svg p.svg");
  expect([status, stdout.split("\n")[0]]).toEqual([0, `3 clauses on 4 variables: ${rows.length} points.`]);
  const [header, ...lines] = read("p.csv").trim().split(/\r?\n/);
  expect(header).toBe("x,y,weight");
  expect(lines.map((line) => line.split(",").map(Number))).toEqual(rows.map((row) => row.map((value) => value + 0)));
  expect(read("p.svg")).toMatch(/^<svg.*<\/svg>\n$/s);
});

test("works in a pipe, with UTF-16 too, and keeps the summary out of the table", () => {
  const { stdout, stderr } = quorate("hardness - -o -", Buffer.from(`\ufeff${DIMACS}`, "utf16le"));
  expect(stdout.trim().split("\n")).toHaveLength(rows.length + 1);
  expect(stderr).toContain("3 clauses");
});

test("refuses crossing clauses by name, and writes nothing", () => {
  const { status, stderr } = quorate("hardness - -o none.csv", "p cnf 9 3\n1 4 7 0\n2 5 8 0\n3 6 9 0\n");
  expect([status, existsSync(join(folder, "none.csv"))]).toEqual([2, false]);
  expect(stderr).toContain("1 (1 4 7), 2 (2 5 8) and 3 (3 6 9)");
});

test("does not write over the formula", () => {
  expect(quorate("hardness f.cnf --svg f.cnf").status).toBe(2);
  expect(read("f.cnf")).toBe(DIMACS);
});

test("decodes a clustering, and exits with 1 if it stands for nothing", () => {
  expect(decode(clustered((point) => labels[point])).stdout).toMatch(/others false: 1\n$/);
  const coarse = decode(
    clustered(() => 0),
    " --json",
  );
  expect([coarse.status, JSON.parse(coarse.stdout).assignment]).toEqual([1, null]);
});

test.each([
  ["rows are missing", (lines) => lines.slice(1), /rows, not \d+/],
  ["rows are reordered", (lines) => lines.toReversed(), /line 2 .* is not where the formula puts it/],
  ["a point has no cluster", (lines) => lines.with(1, `${rows[1]},`), /line 3 .* has no cluster number/],
])("does not decode if %s", (_, change, message) => {
  const { status, stderr } = decode(change(clustered((point) => labels[point])));
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
});
