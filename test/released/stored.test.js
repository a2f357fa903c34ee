// Each release's files are as it wrote them, by the commands in its `runs.json`. Never rewrite them.
import { readTable } from "quorate/io";
import { describe, expect, test } from "vitest";
import { RELEASES } from "./files.js";

/** For each release, the centers that it assigned to other than on the globe, and the name of what it then wrote. */
const OTHER_ASSIGNMENTS = {
  "0.1.0": [
    "stops.csv --centers scaled.centers.csv --columns lat,people --by side --certificate scaled.certificate.json",
    "scaled",
  ],
  "1abdba4": ["towns.csv --centers projected.centers.csv --crs EPSG:25832", "projected"],
};

test("there is a certificate of every kind, with every kind of row and of further evidence", () => {
  const saved = RELEASES.flatMap(({ json }) => json("runs.json").map(({ name }) => json(`${name}.certificate.json`)));
  const declared = (type) =>
    RELEASES.at(-1)
      .json("interface.json")
      .exports.quorate.flatMap((name) => name.split(`${type}.kind=`)[1] ?? []);
  const kindsOf = (items) => new Set(items.map(({ kind }) => kind));
  expect(kindsOf(saved)).toEqual(new Set(declared("Certificate")));
  expect(kindsOf(saved.flatMap(({ refutation }) => refutation?.rows ?? []))).toEqual(new Set(declared("Row")));
  expect(saved.some(({ refutation }) => refutation?.cases.length > 1)).toBe(true);
  expect(saved.flatMap(Object.keys)).toEqual(expect.arrayContaining(["counts", "countBound", "services", "crs"]));
});

describe.each(RELEASES)("of release $name", (release) => {
  const runs = release.json("runs.json");
  const cells = release.json("cells.json");
  const formats = Object.keys(cells).flatMap((name) => name.split("globe.table.")[1] ?? []);

  function expectChecked(line, { radius, lowerBound, ...counts }) {
    const figures = { ...counts, radius: expect.closeTo(radius, 6), lowerBound: expect.closeTo(lowerBound, 6) };
    expect(release.files().json(line)).toMatchObject({ valid: true, problems: [], ...figures });
  }

  test.each(runs)("the table and certificate of $name still verify", ({ check, figures }) => {
    expect(figures.boundChecked).toBe(true);
    expectChecked(check, figures);
  });

  test.each(formats)("a table in %s still verifies, against a saved summary", (format) => {
    const [{ check, figures }] = runs;
    expectChecked(check.replace("table.csv", `table.${format}`).replace("certificate.json", "summary.json"), figures);
  });

  test.each(Object.keys(cells))("%s opens with every cell", async (name) => {
    const table = await readTable(release.path(name));
    const rows = Array.from({ length: table.rowCount }, (_, row) => table.columns.map((_, at) => table.text(row, at)));
    expect([table.columns, ...rows].map((texts) => texts.join("|"))).toEqual(cells[name]);
  });

  test.each([
    ...formats.map((format) => [`stops.csv --centers globe.centers.${format} --unit m`, "globe"]),
    OTHER_ASSIGNMENTS[release.name],
  ])("assign %s gives what it gave", (line, name) => {
    const files = release.files();
    files.json(`assign ${line} -o out.csv`);
    const measured = (rows) => rows.map((row) => ({ ...row, distance: Number(row.distance).toFixed(6) }));
    expect(measured(files.rows("out.csv"))).toEqual(measured(files.rows(`${name}.assigned.csv`)));
  });
});
