// The files in `fixtures/released` are as release 0.1.0 wrote them, by the commands in `runs.json`. Never rewrite them.
import { readTable } from "quorate/io";
import { expect, test } from "vitest";
import { releasedFiles, releasedJson, releasedPath } from "./files.js";

const RUNS = releasedJson("runs.json");
const CELLS = releasedJson("cells.json");
const FORMATS = ["csv.gz", "tsv", "json", "geojson", "jsonl", "parquet", "geoparquet", "xlsx"];

function expectChecked(line, { radius, lowerBound, ...counts }) {
  const figures = { ...counts, radius: expect.closeTo(radius, 6), lowerBound: expect.closeTo(lowerBound, 6) };
  expect(releasedFiles().json(line)).toMatchObject({ valid: true, problems: [], ...figures });
}

test("there is a certificate of every kind", () => {
  const kinds = new Set(RUNS.map(({ name }) => releasedJson(`${name}.certificate.json`).kind));
  expect([...kinds].sort()).toEqual(["none", "open-sites", "packing", "subproblem", "witness"]);
});

test.each(RUNS)("the table and certificate of $name still verify", ({ check, figures }) => {
  expect(figures.boundChecked).toBe(true);
  expectChecked(check, figures);
});

test.each(FORMATS)("a table in %s still verifies, against a saved summary", (format) => {
  const [{ check, figures }] = RUNS;
  expectChecked(check.replace("table.csv", `table.${format}`).replace("certificate.json", "summary.json"), figures);
});

test.each(Object.keys(CELLS))("%s opens with every cell", async (name) => {
  const table = await readTable(releasedPath(name));
  const rows = Array.from({ length: table.rowCount }, (_, row) => table.columns.map((_, at) => table.text(row, at)));
  expect([table.columns, ...rows].map((cells) => cells.join("|"))).toEqual(CELLS[name]);
});

test.each([
  ...["csv", ...FORMATS].map((format) => [`globe.centers.${format} --unit m`, "globe"]),
  ["scaled.centers.csv --columns lat,people --by side --certificate scaled.certificate.json", "scaled"],
])("points are assigned to %s as before", (centers, name) => {
  const files = releasedFiles();
  files.json(`assign stops.csv --centers ${centers} -o out.csv`);
  const expected = files.rows(`${name}.assigned.csv`);
  const measured = (rows) => rows.map((row) => ({ ...row, distance: Number(row.distance).toFixed(6) }));
  expect(measured(files.rows("out.csv"))).toEqual(measured(expected));
});
