import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import fc from "fast-check";
import { createTable, readTable, resultColumns, textColumn, writeOutlines, writeTable } from "quorate/io";
import { expect, test } from "vitest";
import { removePendingFiles, writeAtomically } from "../../dist/io/files/atomic.js";
import { outline } from "../../dist/io/geo/outlines.js";
import { centersTable, findAddedColumn, positionColumns } from "../../dist/io/output/added.js";
import { featureCollection, folder, load, newPath, open, pointFeature, save, texts } from "./helpers.js";

const FORMATS = ["csv", "tsv", "csv.gz", "json", "jsonl", "geojson", "parquet", "geoparquet", "xlsx"];
const RESULT = {
  labels: Int32Array.of(0, 0, -1),
  distances: Float64Array.of(0, 0.1 + 0.2, Number.NaN),
  centers: Int32Array.of(0),
  centerCoords: Float64Array.of(2.25, 48.5),
  sizes: Float64Array.of(2),
  dims: 2,
};
const STOPS =
  "zip,id,__proto__,2020,lat,lon\n" +
  '00501,12345678901234567890,"a, ""b""\r\n\x01_x0041_ <&> ",1.10,48.5,2.25\n' +
  "10001,9007199254740993,constructor,2,-12.25,-77.5\n" +
  "02134,3,é😀,3,,\n" +
  "99999,4,__proto__,4,59.75,10.5\n";

async function written(table, extension, options) {
  const path = newPath(extension);
  await writeTable(table, path, options);
  return path;
}
const writtenText = async (...all) => readFileSync(await written(...all), "utf8");

test.each(FORMATS)("%s brings back every row and column, and again from there", async (extension) => {
  const { table, points, coords } = await load(STOPS);
  const first = await open(await written(table, extension, { add: resultColumns(table, points, RESULT), points }));
  const added = [
    ["0", "true", "0"],
    ["0", "false", "0.30000000000000004"],
    ["", "", ""],
    ["", "", ""],
  ];
  expect(first.table.columns.slice(0, 9)).toEqual([...table.columns, "cluster", "is_center", "distance"]);
  expect(texts(first.table).map((row) => row.slice(0, 9))).toEqual(texts(table).map((row, i) => [...row, ...added[i]]));
  expect([first.coords, first.points.metric]).toEqual([coords, "haversine"]);
  for (const next of [extension, "csv"]) {
    const second = await open(await written(first.table, next));
    expect([texts(second.table), second.coords]).toEqual([texts(first.table), coords]);
  }
});

test.each(FORMATS)("%s keeps plane points in the plane", async (extension) => {
  const { table, points, coords } = await load("x,y,z\n1,2.5,3\n4,5.5,6");
  const back = await open(await written(table, extension, { points }));
  expect([back.coords, back.points.metric]).toEqual([coords, "euclidean"]);
});

test("CSV keeps the input's dialect and bytes", async () => {
  const { table } = await load('\ufeffx;y;n\r\n"1,50";2,5;a\r\n');
  const add = [{ name: "distance", values: Float64Array.of(0.5) }];
  expect(await writtenText(table, "csv", { add })).toBe('\ufeffx;y;n;distance\r\n"1,50";2,5;a;0,5\r\n');
  const { table: ragged } = await load("x,y\n1,2,a\n3\n", { ragged: true });
  expect(await writtenText(ragged, "csv")).toBe("x,y,column_3\n1,2,a\n3,,\n");
});

test("a clash of names loses nothing, and the latest column is found again", async () => {
  let { table } = await load("x,y,Cluster,cluster_2020,n,n\n1,2,mine,old,a,b");
  for (const value of [7, 8]) {
    table = await readTable(await written(table, "jsonl", { add: [{ name: "cluster", values: [value] }] }));
    expect(textColumn(table, findAddedColumn(table, "cluster"))).toEqual([String(value)]);
  }
  expect(table.columns.slice(4)).toEqual(["n", "n_2", "quorate_cluster", "quorate_cluster_2"]);
  expect(texts(table)).toEqual([["1", "2", "mine", "old", "a", "b", "7", "8"]]);
});

test("formulas stay text, and negative numbers stay numbers", async () => {
  const content = 'x,y,=n\n-1.5,-2e-3,=1+1\n1,2,"-33.9, -70.1"\n1,2,-2+3\n1,2," @SUM(A1)"\n';
  const { table } = await load(content);
  const guarded = `x,y,'=n\n-1.5,-2e-3,'=1+1\n1,2,"-33.9, -70.1"\n1,2,'-2+3\n1,2,' @SUM(A1)\n`;
  expect(await writtenText(table, "csv")).toBe(guarded);
  expect(await writtenText(table, "csv", { formulaGuard: false })).toBe(content);
  const sheet = await readTable(await written(table, "xlsx"));
  expect([sheet.value(0, 0), sheet.value(0, 2)]).toEqual([-1.5, "=1+1"]);
});

test("GeoJSON keeps ids, third coordinates and other members, and omits the cluster of unassigned points", async () => {
  const features = [
    pointFeature([2.25, 48.5, 35], { id: "p", deep: { a: [1] } }, { id: "007", title: "t" }),
    pointFeature([3, 49], { id: null }, { id: 8 }),
    pointFeature(null, {}),
    pointFeature([4, 50], { id: 1 }),
  ];
  const content = featureCollection(features, { name: "stops" });
  const { table, points } = await load(content.replace('"id":8', '"id":12345678901234567891'));
  const text = await writtenText(table, "geojson", { add: resultColumns(table, points, RESULT).slice(0, 1), points });
  for (const feature of features.slice(0, 2)) feature.properties.cluster = 0;
  expect(JSON.parse(text.replace("12345678901234567891", "8"))).toEqual({ ...JSON.parse(content), features });
});

const secret = [
  pointFeature([2.1234, 48.5678, 777], { lat: 48.5678, lon: "2.1234", n: 1 }, { bbox: [2.1234, 48.5678] }),
];
const SECRETS = [
  ["two columns", "lat,lon\n48.5678,2.1234\n48.5678,", undefined],
  ["a pair", 'id,location\n1,"48.5678, 2.1234"', undefined],
  ["well-known text", "id,wkt\n1,POINT (2.1234 48.5678)", undefined],
  ["properties that the geometry repeats", featureCollection(secret, { bbox: [2.1234, 48.5678] }), ["lat", "lon"]],
  ["a geometry", featureCollection([{ ...secret[0], properties: {} }]), undefined],
];

test.each(SECRETS)("no original value survives replacing %s", async (_, content, columns) => {
  const { table, points } = await load(content, { columns });
  for (const extension of ["csv", "geojson", "geoparquet", "xlsx"]) {
    const path = await written(table, extension, { points, replace: positionColumns(table, points, [3.5, 49.5]) });
    const back = await open(path);
    expect(back.coords).toEqual([3.5, 49.5]);
    expect(extension === "geojson" ? readFileSync(path, "utf8") : texts(back.table).join()).not.toMatch(
      /1234|5678|777/,
    );
  }
});

test("warns when another column repeats a replaced position, and drops columns", async () => {
  const { table, points } = await load('id,lat,lon,xy\n1,48.5678,2.1234,"48.568, 2.123"');
  const notices = [];
  const replace = positionColumns(table, points, [3, 49]);
  const text = await writtenText(table, "csv", { points, replace, drop: ["id"], onNotice: (n) => notices.push(n) });
  expect(text).toMatch(/^lat,lon,xy\n49,3,/);
  expect(notices.join()).toMatch(/remain in "xy".*--drop/);
});

test("centers and outlines are GeoJSON", async () => {
  const { table, points } = await load(STOPS);
  const [center] = JSON.parse(await writtenText(centersTable(table, points, RESULT), "geojson")).features;
  expect(center.geometry).toEqual({ type: "Point", coordinates: [2.25, 48.5] });
  expect(center.properties).toMatchObject({ cluster: 0, size: 2, radius: 0.1 + 0.2, zip: "00501" });
  const path = newPath("geojson");
  await writeOutlines(points, RESULT, path);
  const [{ geometry, properties }] = JSON.parse(readFileSync(path, "utf8")).features;
  expect([geometry.type, properties]).toEqual(["LineString", { cluster: 0, size: 2 }]);
});

test("an outline is closed, anticlockwise, cut at the date line, and holds its points", () => {
  const offsets = fc.array(fc.tuple(fc.integer({ min: -4, max: 4 }), fc.integer({ min: -4, max: 4 })), {
    minLength: 1,
  });
  const turn = ([ax, ay], [bx, by], [x, y]) => (bx - ax) * (y - ay) - (by - ay) * (x - ax);
  const property = fc.property(offsets, fc.constantFrom(0, 177, 180, 183), (list, middle) => {
    const points = list.map(([x, y]) => [middle + x > 180 ? middle + x - 360 : middle + x, y]);
    const { type, coordinates } = outline(points, true);
    const parts = type.startsWith("Multi") ? coordinates : [coordinates];
    const paths = parts.map((part) => (type === "Point" ? [part] : type.endsWith("Polygon") ? part[0] : part));
    for (const path of paths)
      expect(path.every(([x]) => Math.abs(x) <= 180 && Math.abs(x - path[0][0]) <= 8)).toBe(true);
    if (!type.endsWith("Polygon")) return;
    for (const ring of paths) expect([ring.at(-1), turn(...ring) > 0]).toEqual([ring[0], true]);
    const holds = (ring, point) => ring.slice(1).every((corner, i) => turn(ring[i], corner, point) >= -1e-9);
    for (const [x, y] of points)
      expect(paths.some((ring) => holds(ring, [x, y]) || holds(ring, [x - 360, y]))).toBe(true);
  });
  fc.assert(property, { seed: 4, numRuns: 500 });
  expect(
    outline(
      [
        [0, 88],
        [120, 89],
        [-120, 89],
      ],
      true,
    ).coordinates[0],
  ).toContainEqual([180, 90]);
});

test("a failed or interrupted write leaves the earlier file whole, and nothing else", async () => {
  const path = save("earlier");
  const before = readdirSync(folder);
  function* failing() {
    yield "half";
    throw new Error("failed");
  }
  await expect(writeAtomically(path, failing())).rejects.toThrow("failed");
  async function* interrupted() {
    yield "half";
    removePendingFiles();
    expect(readdirSync(folder)).toEqual(before);
  }
  await expect(writeAtomically(path, interrupted())).rejects.toThrow(/Cannot write/);
  expect([readFileSync(path, "utf8"), readdirSync(folder)]).toEqual(["earlier", before]);
});

test("a write keeps a link and the file's permissions, and refuses what it cannot do", async () => {
  const [path, link] = [save("earlier"), newPath("csv")];
  chmodSync(path, 0o600);
  symlinkSync(path, link);
  await writeAtomically(link, "later");
  expect([readFileSync(path, "utf8"), statSync(path).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual([
    "later",
    0o600,
    true,
  ]);
  const table = createTable([{ name: "a", values: ["x".repeat(40_000)] }]);
  await expect(writeTable(table, newPath("kml"))).rejects.toThrow(/--format/);
  await expect(writeTable(table, `${folder}/no/out.csv`)).rejects.toThrow(/folder does not exist/);
  await expect(writeTable(table, newPath("xlsx"))).rejects.toThrow(/32,767 characters/);
});
