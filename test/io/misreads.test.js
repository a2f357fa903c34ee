import { readFileSync } from "node:fs";
import { readTable, writeTable } from "quorate/io";
import { expect, test } from "vitest";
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
