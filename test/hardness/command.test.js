import { buildInstance } from "quorate/hardness";
import { beforeEach, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { formulaOf, tightClusterings } from "./helpers.js";

const DIMACS = "p cnf 4 3\n1 2 3 0\n1 2 4 0\n1 3 4 0\n";
let folder;
beforeEach(() => {
  folder = workspace({ "f.cnf": DIMACS });
});

const instance = buildInstance(formulaOf("123 124 134"));
const rows = Array.from(instance.weights, (weight, p) => [
  ...instance.points.coords.subarray(2 * p, 2 * p + 2),
  weight,
]);
const [{ labels }] = tightClusterings(instance);
const clustered = (labelOf) => rows.map((row, point) => `${row},${labelOf(point)}`);
const decode = (lines, flags = "") =>
  folder.run(`hardness f.cnf --decode -${flags}`, ["x,y,weight,cluster", ...lines].join("\n"));

test("writes every coordinate in full, and a drawing", () => {
  const { status, stdout } = folder.run("hardness f.cnf -o p.csv --svg p.svg");
  expect([status, stdout.split("\n")[0]]).toEqual([0, `3 clauses on 4 variables: ${rows.length} points.`]);
  const [header, ...lines] = folder.read("p.csv").trim().split(/\r?\n/);
  expect(header).toBe("x,y,weight");
  expect(lines.map((line) => line.split(",").map(Number))).toEqual(rows.map((row) => row.map((value) => value + 0)));
  expect(folder.read("p.svg")).toMatch(/^<svg.*<\/svg>\n$/s);
});

test("works in a pipe, with UTF-16 too, and keeps the summary out of the table", () => {
  const { stdout, stderr } = folder.run("hardness - -o -", Buffer.from(`\ufeff${DIMACS}`, "utf16le"));
  expect(stdout.trim().split("\n")).toHaveLength(rows.length + 1);
  expect(stderr).toContain("3 clauses");
});

test("refuses crossing clauses by name, and writes nothing", () => {
  const { status, stderr } = folder.run("hardness - -o none.csv", "p cnf 9 3\n1 4 7 0\n2 5 8 0\n3 6 9 0\n");
  expect([status, folder.list()]).toEqual([2, ["f.cnf"]]);
  expect(stderr).toContain("1 (1 4 7), 2 (2 5 8) and 3 (3 6 9)");
});

test("does not write over the formula", () => {
  expect(folder.run("hardness f.cnf --svg f.cnf").status).toBe(2);
  expect(folder.read("f.cnf")).toBe(DIMACS);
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

test("the points go through the cluster command and decode", () => {
  const { stdout: points } = folder.run("hardness f.cnf -o -");
  const solved = folder.run(
    "cluster - --min-size 4 --weight weight --metric euclidean --centers free --method exact -o c.csv --json",
    points,
  );
  expect(JSON.parse(solved.stdout)).toMatchObject({ radius: expect.closeTo(0.5, 11), optimal: true });
  const { stdout } = folder.run("hardness f.cnf --decode c.csv --json");
  expect(JSON.parse(stdout).assignment).toEqual([true, false, false, false]);
});
