// Inputs of many files: partitions, Delta tables and GeoParquet.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { parse } from "csv-parse/sync";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { geojsonToWkb, parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { runInProcess } from "./local.js";

function filesOf(contents) {
  const files = workspace();
  for (const [name, content] of Object.entries(contents)) {
    mkdirSync(dirname(files.path(name)), { recursive: true });
    files.write(name, content);
  }
  return files;
}

const pair = (x) => `x,y\n${x},0\n${x},1\n`;
const toBuffer = (bytes) => Uint8Array.from(bytes).buffer;

async function rowsOf(contents, names, content) {
  const { bytesOf } = await runInProcess(filesOf(contents), names, { points: { metric: "euclidean" } });
  return parse(await bytesOf(content), { columns: true });
}

describe("partitions", () => {
  const HIVE = {
    "t/year=2020/city=S%C3%A3o Paulo%2FSP/0.csv": pair(0),
    "t/year=2021/city=__HIVE_DEFAULT_PARTITION__/0.csv": pair(10),
    "t/year=2021/city=007/x=99/0.csv": pair(20),
  };
  const cells = (rows) => rows.map(({ x, year, city }) => [x, year, city].join()).sort();
  const EXPECTED = ["0,2020,São Paulo/SP", "10,2021,", "20,2021,007"];

  test("become columns of the table and the centers, unless the files have them", async () => {
    const rows = await rowsOf(HIVE, ["t"]);
    expect(Object.keys(rows[0])).toEqual(["x", "y", "year", "city", "cluster", "is_center", "distance"]);
    expect(cells(rows)).toEqual(EXPECTED.flatMap((row) => [row, row]));
    expect(cells(await rowsOf(HIVE, ["t"], "centers"))).toEqual(EXPECTED);
  });

  test("of files that are named count if the files differ in them", async () => {
    const rows = await rowsOf(HIVE, Object.keys(HIVE).slice(1));
    expect(rows.map(({ year, city }) => [year, city])).toEqual(["", "", "007", "007"].map((city) => [undefined, city]));
  });

  test("keep their type in Parquet, even if the first is empty", async () => {
    const files = filesOf({ "t/n=__HIVE_DEFAULT_PARTITION__/0.csv": pair(0), "t/n=7/0.csv": pair(9) });
    const { bytesOf } = await runInProcess(files, ["t/n=__HIVE_DEFAULT_PARTITION__", "t/n=7"], {});
    const rows = await parquetReadObjects({ file: toBuffer(await bytesOf("table", "parquet")) });
    expect(rows.map(({ n }) => n)).toEqual([null, null, 7, 7]);
  });
});

describe("a Delta table", () => {
  const commit = (version, ...actions) => ({
    [`t/_delta_log/${String(version).padStart(20, "0")}.json`]: actions
      .map((action) => `${JSON.stringify(action)}\n`)
      .join(""),
  });
  const add = (path, more) => ({ add: { path, partitionValues: { year: /\d{4}/.exec(path)[0] }, ...more } });
  const TABLE = {
    ...{ "t/year=2020/old.csv": pair(1), "t/year=2020/new one.csv": pair(2), "t/year=2021/a.csv": pair(3) },
    "t/year=2021/uncommitted.csv": pair(4),
    ...commit(0, add("year=2020/old.csv"), add("year=2021/a.csv")),
    ...commit(1, add("year=2020/new%20one.csv"), { remove: { path: "year=2020/old.csv" } }),
  };

  test.each([
    ["t", ["2,2020", "2,2020", "3,2021", "3,2021"]],
    ["t/year=2020", ["2,2020", "2,2020"]],
  ])("%s gives the rows of its current version", async (name, expected) => {
    expect((await rowsOf(TABLE, [name])).map(({ x, year }) => `${x},${year}`)).toEqual(expected);
  });

  test.each([
    ["t/year=2020/old.csv", {}, /removed from its Delta table/],
    ["t", commit(3, add("year=2021/uncommitted.csv")), /no longer holds every commit/],
    ["t", commit(2, add("year=2021/a.csv", { deletionVector: { cardinality: 1 } })), /deletion vectors/],
    ["t", commit(2, { metaData: { configuration: { "delta.columnMapping.mode": "name" } } }), /other names/],
    ["t", commit(2, add("../2022.csv")), /outside its folder/],
    ["t", commit(2, add("year=2021/lost.csv")), /lost.csv: there is no such file/],
    ["t", { "t/_delta_log/00000000000000000002.json": '{"add"' }, /log, is damaged/],
    ["h", { "h/.hoodie/hoodie.properties": "", "h/0.csv": pair(0) }, /Hudi/],
    ["i/data", { "i/metadata/v1.metadata.json": "{}", "i/data/0.csv": pair(0) }, /Iceberg/],
  ])("%s is refused if its rows cannot be told (%#)", async (name, more, message) => {
    await expect(rowsOf({ ...TABLE, ...more }, [name])).rejects.toThrow(message);
  });
});

describe("GeoParquet files", () => {
  const projected = (code) => ({ type: "ProjectedCRS", name: `System ${code}`, id: { authority: "EPSG", code } });
  function geoParquet(x, column) {
    const data = [0, 1].map((y) => geojsonToWkb({ type: "Point", coordinates: [x, y] }).slice());
    const geometry = { encoding: "WKB", geometry_types: ["Point"], bbox: [x, 0, x, 1], ...column };
    const value = JSON.stringify({ version: "1.1.0", primary_column: "geometry", columns: { geometry } });
    const columnData = [{ name: "geometry", type: "BYTE_ARRAY", data }];
    return Buffer.from(parquetWriteBuffer({ columnData, kvMetadata: [{ key: "geo", value }] }));
  }
  const run = (first, second) =>
    runInProcess(filesOf({ "t/a.parquet": geoParquet(5, first), "t/b.parquet": geoParquet(50, second) }), ["t"], {});

  test.each([
    [{ crs: projected(25832) }, { crs: projected(25833) }],
    [{}, { crs: projected(25833) }],
    [{ crs: projected(25832) }, { crs: null }],
  ])("in different systems are refused (%#)", async (first, second) => {
    await expect(run(first, second)).rejects.toThrow(/need one coordinate system.*a.parquet.*b.parquet/);
  });

  test.each([
    [
      { crs: { type: "GeographicCRS", name: "WGS 84", id: { authority: "EPSG", code: 4326 } } },
      [5, 0, 50, 1],
      ["Point"],
    ],
    [{ bbox: undefined, geometry_types: [] }, undefined, []],
    [{ bbox: [50, 0, -170, 1], geometry_types: ["MultiPoint"] }, undefined, ["Point", "MultiPoint"]],
  ])("give an output whose metadata is true of them all (%#)", async (second, bbox, types) => {
    const { bytesOf } = await run({}, second);
    const { key_value_metadata } = parquetMetadata(toBuffer(await bytesOf("table", "parquet")));
    const { geometry } = JSON.parse(key_value_metadata.find(({ key }) => key === "geo").value).columns;
    expect([geometry.bbox, geometry.geometry_types]).toEqual([bbox, types]);
  });
});
