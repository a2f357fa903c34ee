import { readFileSync } from "node:fs";
import { cluster } from "quorate";
import { readTable, writeTable } from "quorate/io";
import { expect, test } from "vitest";
import { centersTable, positionColumns } from "../../dist/io/output/added.js";
import { fixture, load, newPath, open, save, texts } from "./helpers.js";

const refusal = (content, options) =>
  load(content, options).then(
    () => "no refusal",
    (error) => error.message,
  );

test("two stray quotes do not swallow the rows between them", async () => {
  await expect(open(fixture("stray-quotes.tsv"))).rejects.toThrow(/quote that opens at line 2 .* line 4.*--no-quotes/);
  expect((await open(fixture("stray-quotes.tsv"), { quotes: false })).points.rows).toHaveLength(4);
  for (const rows of ['1,2,"a\n3,4,b"', '1,2,"a\r\n\r\n3,4,12" pipe', '"1,2,a\n3,4,b"']) {
    expect(await refusal(`x,y,n\n${rows}\n5,6,c`)).toMatch(/line 2.*--no-quotes/);
  }
});

test("a quoted field may still have lines, with delimiters in them", async () => {
  const { table } = await load('x,y,n\n1,2,"1 Main St,\n3, Floor, Leeds"\n3,4,"a\n5,b,c"');
  expect(table.rowCount).toBe(2);
});

test("R's row names get a column of their own, whatever --ragged says", async () => {
  for (const ragged of [false, true]) {
    const table = await readTable(fixture("row-names.txt"), { ragged });
    expect([table.columns, texts(table)[0]]).toEqual([
      ["", "age", "income", "score"],
      ["1", "31", "1000", "7"],
    ]);
  }
  for (const content of ['"lat","lon"\n"Leeds",50,10\n"York",51,11', "lat\tlon\n1\t50\t10\n2\t51\t11"]) {
    expect(await load(content)).toMatchObject({ coords: [10, 50, 11, 51], notices: expect.stringMatching(/as R/) });
  }
});

test.each([
  ["a last column without a name", '"name","lat","lon"\n"a",50,10,7\n"b",51,11,8'],
  ["quoted numbers beside one", '"lat","lon"\n"50.5","10.5","7"\n"51.5","11.5","8"'],
  ["row names that nothing marks", "lat,lon\nLeeds,50,10\nYork,51,11"],
  ["a comma in a name", "name,lat,lon\na,1,2\nParis, France,48,2"],
  ["a decimal comma", "x,y\n1,2\n3,5,4"],
  ["a gap between aligned columns", "x y name\n1 2 a\n3   b"],
])("--ragged is not advised for %s, where it would shift the values", async (_, content) => {
  const message = await refusal(content);
  expect(message).toMatch(/Correct the file/);
  expect(message).not.toMatch(/--ragged/);
});

test("of several lists, the one with coordinates is read, and --layer picks another", async () => {
  const { coords, notices } = await open(fixture("two-lists.json"));
  expect([coords, notices]).toEqual([[10.1, 50.1, 10.2, 50.2], expect.stringMatching(/"records".*"fields"; --layer/)]);
  const both = JSON.stringify({ from: [{ x: 1, y: 2 }], data: { to: [{ at: { lat: 3, lon: 4 } }] } });
  expect(await refusal(both)).toMatch(/"from", "data.to". Choose one with --layer/);
  expect((await load(both, { layer: "from" })).coords).toEqual([1, 2]);
  expect(await refusal('[{"x":1,"y":2}]', { layer: "a" })).toMatch(/--layer does not apply/);
  expect((await load('{"features":[{"lat":1,"lon":2}]}')).coords).toEqual([2, 1]);
});

test("rows that each have a key of their own share one column for them, and are written back as they were", async () => {
  const rows = Array.from({ length: 30_000 }, (_, i) => ({ x: i, y: 1, [`key${i}`]: i }));
  const lines = rows.map((row) => `${JSON.stringify(row)}\n`).join("");
  const table = await readTable(save(lines, "jsonl"));
  expect([table.columns, table.text(7, 2)]).toEqual([["x", "y", "other_keys"], '{"key7":7}']);
  const out = newPath("jsonl");
  await writeTable(table, out);
  expect(readFileSync(out, "utf8")).toBe(lines);
  const features = rows.map((properties) => ({ type: "Feature", properties, geometry: null }));
  expect((await readTable(save(JSON.stringify(features)))).columns).toHaveLength(3);
});

const radiusOf = ({ points }) => cluster(points, { minSize: 2, metric: points.metric }).radius;

test.each([
  ["e7.json", 2, 13.206],
  ["ewkb.csv", 4, 13.206],
  ["esri.json", 2, 13.206],
  ["overpass.json", 3, 13.206],
  ["lon-lat-alt.csv", 4, 11.086],
  ["cp1251.csv", 4, 12.808],
])("%s has %d points, and a radius of %d km, also once it is written as CSV", async (name, count, radius) => {
  const read = await open(fixture(name));
  const out = newPath("csv");
  await writeTable(read.table, out);
  expect([read.points.rows.length, radiusOf(read)]).toEqual([count, expect.closeTo(radius, 2)]);
  expect((await open(out)).coords).toEqual(read.coords);
});

test.each(["e7.json", "lon-lat-alt.csv", "overpass.json"])(
  "new positions and centers for %s read back",
  async (name) => {
    const { table, points, coords } = await open(fixture(name));
    const moved = coords.map((_, i) => (i % 2 === 0 ? 11.25 : 48.5));
    const [replaced, centers] = [newPath("csv"), newPath("csv")];
    await writeTable(table, replaced, { replace: positionColumns(table, points, moved) });
    expect((await open(replaced)).coords).toEqual(moved);
    const result = cluster(points, { minSize: 2, metric: points.metric });
    await writeTable(centersTable(table, points, result), centers);
    expect((await open(centers)).coords).toEqual([...result.centerCoords]);
  },
);

test("a geometry in hex is read in each spelling", async () => {
  const little = "010100000000000000000024400000000000004940";
  for (const hex of [little, `\\x${little}`, `0x${little}`, "000000000140240000000000004049000000000000"]) {
    expect((await load(`geom,a,b\n${hex},1.5,2.5`)).coords).toEqual([10, 50]);
  }
});

test("three numbers in a text follow their header, and are a point in space if they cannot be degrees", async () => {
  expect((await load('lat_lon_alt\n"50.5,10.5,3"')).coords).toEqual([10.5, 50.5]);
  expect((await load('n,position\na,"500.5,1000.5,3"')).coords).toEqual([500.5, 1000.5, 3]);
  expect((await load('n,position\na,"5.5,1.5,3"', { metric: "euclidean" })).coords).toEqual([5.5, 1.5, 3]);
});

test("degrees with a height get a notice, and its advice gives the right radius", async () => {
  const path = fixture("xyz-degrees.csv");
  expect((await open(path)).notices).toMatch(/"X", "Y" look like degrees.*--metric haversine --columns "X,Y"/);
  for (const columns of [undefined, ["X", "Y"]]) {
    expect(radiusOf(await open(path, { metric: "haversine", columns }))).toBeCloseTo(0.0713, 4);
  }
  const arrays = '[{"coordinates":[10.5,50.5,3]}]';
  expect((await load(arrays)).notices).toMatch(/look like degrees.*longitude is first, pass --metric haversine/);
  expect((await load(arrays, { metric: "haversine" })).coords).toEqual([10.5, 50.5]);
});

test("for columns of unknown names, no order of longitude and latitude is taken in silence", async () => {
  const either = (await load("p,q\n55.1,37.1")).notices;
  expect(either).toMatch(/"p" is the longitude, pass .* "p,q"; if "q" is the longitude, pass .* "q,p"/);
  expect((await load("p,q\n35.1,139.1")).notices).not.toMatch(/"p,q"/);
  expect((await load("p,q\n55.1,37.1", { metric: "haversine" })).notices).toMatch(/"p" for the longitude.*"q,p" swaps/);
});

test.each([
  ["scaled degrees", "lat,lon\n501000000,101000000", /latitudeE7/],
  ["swapped columns", "lat,lon\n139.1,35.1", /swapped/],
  ["addresses", "name,street\na,High Street", /no numbers or positions/],
  ["no geometry", readFileSync(fixture("no-geometry.geojson")), /^No feature of \S+ has a geometry.$/],
  ["bytes of no known kind", Buffer.alloc(100, 1).fill(0, 0, 3), /neither text nor/],
])("the refusal of %s advises no flag", async (_, content, expected) => {
  const message = await refusal(content);
  expect(message).toMatch(expected);
  expect(message).not.toMatch(/ --/);
});

test("a flag that was not given is not blamed", async () => {
  expect(await refusal("lat,lon\nhere,there")).not.toMatch(/--weight|--decimal/);
  expect(await refusal("lat,lon,w\n1,2,many", { weight: "w" })).not.toMatch(/--columns|--decimal/);
});

test("a replaced geometry in hex still names its system", async () => {
  const { table, points } = await load("geom\n0101000020E86400000000000080841E410000000060E35641");
  const out = newPath("csv");
  await writeTable(table, out, { replace: positionColumns(table, points, [500_001, 6_000_001]) });
  expect(await open(out)).toMatchObject({ coords: [500_001, 6_000_001], points: { crs: { code: "EPSG:25832" } } });
});
