import { readFileSync } from "node:fs";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { geojsonToWkb, parquetWriteBuffer } from "hyparquet-writer";
import { readTable, writeTable } from "quorate/io";
import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { openOnDisk } from "../../dist/io/files/source.js";
import { planParquet } from "../../dist/io/formats/parquet/pieces.js";
import { readParquet } from "../../dist/io/formats/parquet/read.js";
import { parquetChunks } from "../../dist/io/formats/parquet/write.js";
import { positionColumns } from "../../dist/io/output/added.js";
import { planOutput } from "../../dist/io/output/plan.js";
import { fixture, load, newPath, open, save, texts } from "./helpers.js";

const bufferOf = (path) => new Uint8Array(readFileSync(path)).buffer;
const field = (name, type, more) => ({ name, type, repetition_type: "OPTIONAL", ...more });
const group = (name, num_children, more) => ({ name, num_children, repetition_type: "OPTIONAL", ...more });

/** `columns` are [values, ...schema elements]. */
function parquetFile(columns, geo) {
  const buffer = parquetWriteBuffer({
    schema: [{ name: "root", num_children: columns.length }, ...columns.flatMap(([, ...elements]) => elements)],
    columnData: columns.map(([data, { name }]) => ({ name, data })),
    kvMetadata: geo && [
      { key: "geo", value: JSON.stringify({ version: "1.1.0", primary_column: "g", columns: { g: geo } }) },
    ],
    rowGroupSize: 2,
  });
  return save(new Uint8Array(buffer), "bin");
}

const TYPED = [
  [[1.5, 2.5, 3.5], field("x", "DOUBLE")],
  [[1, 2, null], field("y", "INT32")],
  [[2n ** 62n + 1n, 2n, 3n], field("id", "INT64")],
  [
    [-(10n ** 20n) - 1n, 5n, null],
    field("sum", "FIXED_LEN_BYTE_ARRAY", { type_length: 16, converted_type: "DECIMAL", precision: 30, scale: 2 }),
  ],
  [
    [1_000_000_001n, 0n, null],
    field("at", "INT64", { logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "NANOS" } }),
  ],
  [[45_001_500, 0, null], field("time", "INT32", { converted_type: "TIME_MILLIS" })],
  [
    [["a", "b"], [], null],
    group("tags", 1, { converted_type: "LIST" }),
    group("list", 1, { repetition_type: "REPEATED" }),
    field("element", "BYTE_ARRAY", { converted_type: "UTF8" }),
  ],
];

test("Parquet values are exact as text, and keep their types in Parquet", async () => {
  const path = parquetFile(TYPED);
  const { table, coords } = await open(path);
  expect(coords).toEqual([1.5, 1, 2.5, 2]);
  const exact = [
    "4611686018427387905",
    "-1000000000000000000.01",
    "1970-01-01T00:00:01.000000001Z",
    "12:30:01.5",
    '["a","b"]',
  ];
  expect(texts(table)[0].slice(2)).toEqual(exact);
  const out = newPath("parquet");
  await writeTable(table, out, { add: [{ name: "cluster", values: [0, 1, null], type: "integer" }] });
  expect(parquetMetadata(bufferOf(out)).schema.slice(1, -1)).toEqual(parquetMetadata(bufferOf(path)).schema.slice(1));
  const rows = await parquetReadObjects({ file: bufferOf(path) });
  expect(await parquetReadObjects({ file: bufferOf(out) })).toEqual(
    rows.map((row, i) => ({ ...row, cluster: [0, 1, null][i] })),
  );
});

test("nested decimals and timestamps keep their digits and their zone", async () => {
  const decimal = { type_length: 16, converted_type: "DECIMAL", precision: 30, scale: 2 };
  const instant = { logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" } };
  const repeated = (name, count) => group(name, count, { repetition_type: "REPEATED" });
  const path = parquetFile([
    [
      [{ sum: 10n ** 20n + 1n, price: 110n, at: 1_000_001n }, null],
      group("struct", 3),
      field("sum", "FIXED_LEN_BYTE_ARRAY", decimal),
      field("price", "INT32", { converted_type: "DECIMAL", precision: 5, scale: 2 }),
      field("at", "INT64", instant),
    ],
    [
      [[0n, null], []],
      group("times", 1, { converted_type: "LIST" }),
      repeated("list", 1),
      field("element", "INT64", instant),
    ],
    [
      [{ a: 10n ** 20n + 1n }, null],
      group("sums", 1, { converted_type: "MAP" }),
      repeated("key_value", 2),
      field("key", "BYTE_ARRAY", { converted_type: "UTF8", repetition_type: "REQUIRED" }),
      field("value", "BYTE_ARRAY", { ...decimal, type_length: undefined }),
    ],
  ]);
  expect(texts(await readTable(path))).toEqual([
    [
      '{"sum":1000000000000000000.01,"price":1.10,"at":"1970-01-01T00:00:01.000001Z"}',
      '["1970-01-01T00:00:00Z",null]',
      '{"a":1000000000000000000.01}',
    ],
    ["", "[]", ""],
  ]);
});

test("infinite timestamps and dates are read", async () => {
  expect(texts(await readTable(fixture("infinite-timestamp.parquet"))).flat()).toContain("infinity");
  const path = parquetFile([
    [[-(2n ** 63n) + 1n], field("at", "INT64", { converted_type: "TIMESTAMP_MILLIS" })],
    [[2 ** 31 - 1], field("on", "INT32", { converted_type: "DATE" })],
  ]);
  expect(texts(await readTable(path))).toEqual([["-infinity", "infinity"]]);
});

test("Parquet is read and written by row groups", async () => {
  const path = parquetFile(TYPED);
  const plan = await planParquet(path);
  const readPiece = (piece) => readParquet({ name: plan.path, bytes: openOnDisk(plan.path) }, {}, piece);
  const pieces = await Promise.all(plan.pieces.map(readPiece));
  expect(pieces.map((piece) => [piece.rowCount, piece.lineOf(0)])).toEqual([
    [2, 1],
    [1, 3],
  ]);
  expect(texts(await readPiece({ ...plan.pieces[1], columns: ["x"] }))).toEqual([["3.5"]]);
  const chunks = [];
  for await (const chunk of parquetChunks(pieces.map((piece) => planOutput(piece, "parquet", {})))) chunks.push(chunk);
  expect(texts(await readTable(save(Buffer.concat(chunks))))).toEqual(texts(await readTable(path)));
});

test("GeoParquet gives its geometry and reference system, and no box outlives a replaced geometry", async () => {
  const wkb = [[geojsonToWkb({ type: "Point", coordinates: [2.125, 48.5] }), null], field("g", "BYTE_ARRAY")];
  const box = [[{ xmin: 2.125 }, null], group("extent", 1), field("xmin", "DOUBLE")];
  const native = [[{ x: 5, y: 6 }], group("g", 2), field("x", "DOUBLE"), field("y", "DOUBLE")];
  const projected = await open(parquetFile([native], { encoding: "point", crs: { type: "ProjectedCRS" } }));
  expect([projected.coords, projected.points.metric]).toEqual([[5, 6], "euclidean"]);

  const geo = { encoding: "WKB", bbox: [2.125, 48.5, 2.125, 48.5], covering: { bbox: { xmin: ["extent", "xmin"] } } };
  const { table, points, coords } = await open(parquetFile([wkb, box], geo));
  expect([coords, points.metric, points.skipped.count]).toEqual([[2.125, 48.5], "haversine", 1]);
  const out = newPath("parquet");
  await writeTable(table, out, { points, replace: positionColumns(table, points, [3, 49]) });
  expect(texts(await readTable(out))).toEqual([["POINT (3 49)"], [""]]);
  expect(readFileSync(out, "latin1")).not.toContain("2.125");
});

test("a workbook's table is found past empty sheets, margins, a title and totals", async () => {
  const day = { value: new Date("2024-05-01"), format: "yyyy-mm-dd" };
  const stops = [
    ["Stops"],
    [],
    [null, "Name", "Lat", "Lon", "Day"],
    [null, " a ", "48,5", 2.25, day],
    [],
    [null, "b", null, 1],
    [null, "Total"],
  ];
  const sheets = [
    { sheet: "Empty", data: [] },
    { sheet: "Stops", data: stops },
    {
      sheet: "Plane",
      data: [
        ["x", "y"],
        [1, 2],
      ],
    },
  ];
  const content = await writeWorkbook(sheets).toBuffer();
  const { table, points, coords, notices } = await load(content);
  expect([texts(table)[0], coords, points.skipped.lines]).toEqual([
    [" a ", "48,5", "2.25", "2024-05-01"],
    [2.25, 48.5],
    [6],
  ]);
  expect(notices).toMatch(/"Stops".*"Plane"; --sheet/);
  for (const sheet of ["plane", "3", 3]) expect((await load(content, { sheet })).coords).toEqual([1, 2]);
  await expect(load(content, { sheet: "Other" })).rejects.toThrow(/no sheet "Other".*"Empty", "Stops"/);
});

test("a workbook with a far stray cell is refused", async () => {
  const rows = [[...new Array(16_000).fill(null), 1], ...new Array(4000).fill([1])];
  await expect(load(await writeWorkbook(rows).toBuffer())).rejects.toThrow(/stray cells/);
});
