import { gzipSync } from "node:zlib";
import { numberColumn, readTable, textColumn } from "quorate/io";
import { describe, expect, test } from "vitest";
import { featureCollection, folder, load, pointFeature, save, texts } from "./helpers.js";

const CLEAN = "name,lat,lon\nCafé €,48.5,2.25\nLima,-12.25,-77.5\nOslo,59.75,10.5\n";
const POSITIONS = [
  [2.25, 48.5],
  [-77.5, -12.25],
  [10.5, 59.75],
];
const rows = (header, line) => `${header}\n${POSITIONS.map(([lon, lat], i) => line(lon, lat, i + 1)).join("\n")}`;
const headed = (header) => CLEAN.replace("name,lat,lon", header);
const json = (item) => POSITIONS.map(([lon, lat]) => JSON.stringify(item(lon, lat)));
const european = CLEAN.replaceAll(",", ";").replaceAll(".", ",");

describe("gives the same points as a clean file", () => {
  test.each(
    Object.entries({
      "a byte-order mark": `\ufeff${CLEAN}`,
      "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
      "big-endian UTF-16 with no mark": Buffer.from(CLEAN, "utf16le").swap16(),
      gzip: gzipSync(CLEAN),
      "mixed line ends": CLEAN.replace("\n", "\r").replace("\n", "\r\n"),
      "semicolons and decimal commas": european,
      "a sep= line": `sep=;\r\n${european}`,
      tabs: CLEAN.replaceAll(",", "\t"),
      "aligned columns": rows("  lat    lon", (lon, lat) => `  ${lat}   ${lon} `),
      "a title": `Stops, as of May\n\n${CLEAN}`,
      "a padded title": `Stops,,\nExported,2024-05-01,\n,,\n${CLEAN}`,
      comments: `# made by hand, with care, in May, 2024\n${CLEAN}`,
      "empty rows": CLEAN.replaceAll("\n", '\n\n,,\n"","",""\n'),
      "a totals row": `${CLEAN}Total,96,-64.75\n`,
      "totals and a source": `${CLEAN}Summe,,\n\nSource: the city\n`,
      "a delimiter after each row": CLEAN.replaceAll("\n", ",\n"),
      "a delimiter after the header": headed("name,lat,lon,"),
      "numbers as text": rows("lat,lon", (lon, lat) =>
        `"=""${lat}""",' ${lon}`.replace("' ", "'").replaceAll("-", "−"),
      ),
      "an accountant's negatives": CLEAN.replace("-12.25", "(12.25)").replace("-77.5", "77.5-"),
      "a stray NUL": CLEAN.replace("Lima", "Li\0ma"),
      "spaces around quotes": rows('"lat", "lon"', (lon, lat) => `"${lat}" , "${lon}"`),
      "longitude first": rows("lng,lat", (lon, lat) => `${lon},${lat}`),
      "longitudes to 360": rows("lat,lon", (lon, lat) => `${lat},${(lon + 360) % 360}`),
      "one lat, lon column": rows("id,location", (lon, lat, i) => `${i},"${lat}, ${lon}"`),
      "only a lat, lon column": rows("coordinates", (lon, lat) => `${lat}, ${lon}`),
      "a lon_lat column": rows("id;lon_lat", (lon, lat, i) => `${i};(${lon} ${lat})`),
      "well-known text": rows("WKT,id", (lon, lat, i) => `POINT Z (${lon} ${lat} 7),${i}`),
      "only well-known text": rows("geom", (lon, lat) => `SRID=4326;POINT(${lon} ${lat})`),
      "hemisphere letters": "a,b\n48.5N,2.25 E\n12.25° S,W77.5\n59.75n,10.5e",
      "minutes and seconds": `lat,lon\n48°30'0"N,2°15'0"E\n12°15'0"S,77°30'0"W\n59°45',10 30 0`,
      "JSON objects": `[${json((lon, lat) => ({ lat: String(lat), lon }))}]`,
      "wrapped JSON objects": `{"data":{"stops":[${json((lng, lat) => ({ at: 1, location: { lng, lat } }))}]}}`,
      "JSON Lines": json((lon, lat) => ({ lon, lat })).join("\r\n"),
      "JSON arrays under a header": `[["lat","lon"],${json((lon, lat) => [lat, lon])}]`,
      GeoJSON: featureCollection(POSITIONS.map((position) => pointFeature([...position, 9], { lat: 1, lon: 1 }))),
      "GeoJSON lines": json((lon, lat) => pointFeature([lon, lat])).join("\n"),
      "a MultiPoint": JSON.stringify({ type: "MultiPoint", coordinates: POSITIONS }),
      TSPLIB: "NAME: t\nEDGE_WEIGHT_TYPE : GEO\nNODE_COORD_SECTION\n1 48.30 2.15\n 2 -12.15 -77.30\n3 59.45 10.30\nEOF",
    }),
  )("%s", async (_, content) => {
    const { table, points, coords } = await load(content, { extension: "txt" });
    expect([table.rowCount, points.metric, coords]).toEqual([3, "haversine", POSITIONS.flat()]);
  });

  test.each([
    " LATITUDE , Longitude (°)",
    "lAtItUdE,lOnGiTuDe",
    "stop_lat,stop_lon",
    "decimalLatitude,decimalLongitude",
    "DECIMALLATITUDE,DECIMALLONGITUDE",
    "Breitengrad,Längengrad",
    "Breite,Länge",
    "latitud,longitud",
    "Szerokość geograficzna,Długość geograficzna",
    "Широта,Долгота",
    "pickup_lat,pickup_long",
    "LAT_WGS84,LON_WGS84",
  ])("the names %s", async (names) => {
    expect((await load(headed(`id,${names}`))).coords).toEqual(POSITIONS.flat());
  });
});

test("a code page is guessed aloud, or named", async () => {
  const bytes = Buffer.from(CLEAN.replace("€", "\x80"), "latin1");
  const { table, notices } = await load(bytes);
  expect(table.text(0, 0)).toBe("Café €");
  expect(notices).toMatch(/line 2.*windows-1252.*--encoding/);
  expect((await load(bytes, { encoding: "cp1251" })).table.text(0, 0)).toBe("Cafй Ђ");
});

test("titles and totals are skipped aloud, but a place called Total is kept", async () => {
  expect((await load(`Stops\n${CLEAN}Total,,\n`)).notices).toMatch(/title.*line 1.*\n.*totals.*line 6/);
  expect((await load(`${CLEAN}Total,48.6,2.3\n`)).table.rowCount).toBe(4);
  expect((await load(`${CLEAN}Nowhere,,\n`)).table.rowCount).toBe(4);
  expect((await load("name,lat,lon\nNowhere,,\nn/a,NA,NA\nOslo,59.75,10.5")).table.rowCount).toBe(3);
});

test.each([
  ["no header", "1.5,2\n3,4.5\n", [1.5, 2, 3, 4.5]],
  ["no header, under a title", "My points\n1.5,2\n3,4.5\n", [1.5, 2, 3, 4.5]],
  ["no header, with ids and names", "1,a,0.5,2.5\n2,b,3.5,4.5\n3,c,5.5,6.5", [0.5, 2.5, 3.5, 4.5, 5.5, 6.5]],
  ["no header, with decimal commas", "1,5;2,5\n3,5;4,5\n", [1.5, 2.5, 3.5, 4.5]],
  ["a third coordinate", "z,id,y,x\n3,9,2,1", [1, 2, 3]],
  ["numbered columns", "id,d1,d2,d3,d4\n7,1,2,3,4.5", [1, 2, 3, 4.5]],
  ["a numbered column that counts up", "x1,x2,x3\n1,0,5\n2,0,6\n3,0,9", [1, 0, 5, 2, 0, 6, 3, 0, 9]],
  ["one column", "value\n1\n2\n3", [1, 2, 3]],
  ["thousands", 'x,y\n"1,234.5",1 000\n"2,000",1\'000', [1234.5, 1000, 2000, 1000]],
  ["European thousands", "x;y\n1.234,5;1.000\n2.000;1.000.000", [1234.5, 1000, 2000, 1e6]],
  ["arrays of coordinates", "[[1,0,5],[2,0,6],[3,0,7]]", [1, 0, 5, 2, 0, 6, 3, 0, 7]],
  ["EUC_3D", "EDGE_WEIGHT_TYPE: EUC_3D\nNODE_COORD_SECTION\n1 1e2 2 3\n", [100, 2, 3]],
  [
    "projected GeoJSON",
    featureCollection([pointFeature([5e5, 6e6])], {
      crs: { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::25832" } },
    }),
    [5e5, 6e6],
  ],
])("reads plane points with %s", async (_, content, expected) => {
  const { coords, points } = await load(content);
  expect([coords, points.metric]).toEqual([expected, "euclidean"]);
});

const square = {
  type: "Polygon",
  coordinates: [
    [
      [179, 0],
      [-179, 0],
      [-179, 2],
      [179, 2],
      [179, 0],
    ],
  ],
};

test.each([
  [
    "two pairs",
    "a_lat,a_lon,b_lat,b_lon\n1,2,3,4",
    /--columns "a_lon,a_lat" or/,
    { columns: ["b_lat", "b_lon"] },
    [4, 3],
  ],
  ["unnamed columns", "a,b,c\n1,2,3", /--columns/, { columns: ["C", "1"] }, [3, 1]],
  ["an id and one number", "id,a\n7,2.5\n9,3.5", /--columns/, { columns: ["a"] }, [2.5, 3.5]],
  ["1,234", 'x,y\n"1,234",5', /"1,234".*line 2.*--decimal/, { decimal: "." }, [1234, 5]],
  ["1,234 again", "x;y\n1,234;5", /--decimal/, { decimal: "," }, [1.234, 5]],
  ["a short row", "x,y,n\n1,2\n3,4,a", /Line 2.*--ragged/, { ragged: true }, [1, 2, 3, 4]],
  ["a long row", "x,y\n1,2\n3,4,a", /Line 3.*--ragged/, { ragged: true }, [1, 2, 3, 4]],
  ["a ragged array", "[[1,2],[3]]", /--ragged.*item 2/, { ragged: true }, [1, 2]],
  ["an open quote", 'x,y,n\n1,2,"a\n3,4,b', /line 2.*--no-quotes/, { quotes: false }, [1, 2, 3, 4]],
  ["a quote closed rows later", 'x,y,n\n1,2,"a\n3,4,"b"', /line 2.*--no-quotes/, { quotes: false }, [1, 2, 3, 4]],
  ["metres called degrees", "lat,lon\n6e6,5e5", /--metric euclidean/, { metric: "euclidean" }, [5e5, 6e6]],
  [
    "a polygon",
    JSON.stringify({ type: "Feature", geometry: square }),
    /Polygon.*--centroids/,
    { centroids: true },
    [180, 1],
  ],
  ["a line", 'wkt\n"LINESTRING (0 0, 2 4)"', /LineString.*--centroids/, { centroids: true }, [1, 2]],
])("asks about %s, and the flag settles it", async (_, content, message, options, expected) => {
  await expect(load(content)).rejects.toThrow(message);
  expect((await load(content, options)).coords).toEqual(expected);
});

test("takes hints from the language and the delimiter", async () => {
  expect((await load("Breite;Länge\n52,5 N;13,5 O")).coords).toEqual([13.5, 52.5]);
  expect((await load("latitud;longitud\n40,5 N;3,5 O")).coords).toEqual([-3.5, 40.5]);
  expect((await load("x;y\n1.234;5")).notices).toMatch(/"1.234".*--decimal/);
  expect((await load("name,a,b\nLong Beach,NA,NA\nc,1,2\nd,5,3")).table.columns).toEqual(["name", "a", "b"]);
});

test("warns of degrees under x and y, and of a few points at (0, 0)", async () => {
  expect((await load(headed("name,y,x"))).notices).toMatch(/look like degrees.*--metric haversine/);
  expect((await load(headed("name,y,x"), { metric: "haversine" })).coords).toEqual(POSITIONS.flat());
  expect((await load("x,y\n0.5,0.25\n0,0\n3.5,1")).notices).toBe("");
  expect((await load(`${CLEAN}Lost,0,0\n`)).notices).toMatch(/1 point.*\(0, 0\).*line 5/);
});

test("rows without usable values are counted, and never read as 0", async () => {
  const content = 'lat,lon,w,id\n1,2,3,007\n,2,3,"a\nb"\n\n1,x,3,\n95,2,3,\n1,2,,\n1,2,-1,\n4,5,0,\n';
  const { table, points, notices } = await load(content, { weight: "w" });
  expect([[...points.rows], [...points.weights]]).toEqual([
    [0, 6],
    [3, 0],
  ]);
  expect(points.skipped).toEqual({ count: 5, lines: [3, 6, 7, 8, 9] });
  expect(notices).toMatch(/5 rows.*lines 3, 6, 7, 8, 9/);
  expect(numberColumn(table, "W")[4]).toBeNaN();
  expect(textColumn(table, "id")[0]).toBe("007");
  await expect(load(content, { strict: true })).rejects.toThrow(/--strict.*line 3/);
  const { points: features } = await load(featureCollection([pointFeature(null), pointFeature([1, 2])]));
  expect(features.skipped).toEqual({ count: 1, lines: [1] });
});

test.each([",1,2\n1,0,5\n2,5,0", "id,1,2\n1,0,5\n2,5,0", "from,a,b\na,0,5\nb,5,0"])(
  "finds a matrix's header: %j",
  async (content) => {
    expect(texts(await readTable(save(content))).map((row) => row.slice(1))).toEqual([
      ["0", "5"],
      ["5", "0"],
    ]);
  },
);

test.each([
  ["an empty file", "", {}, /is empty/],
  ["only a header", "x,y\n", {}, /no rows/],
  ["an unknown column", CLEAN, { weight: "pop" }, /no column "pop" \(--weight\). It has "name"/],
  ["an option for another format", CLEAN, { sheet: "1" }, /--sheet does not apply/],
  ["O for east or west", "lat,lon\n1N,2O", {}, /E or W/],
  ["broken JSON", '[\n{"x":1,\n"y":oops}]', {}, /not valid JSON.*"oops.*line 3/],
  ["cut-off JSON", '[{"x":1,"y":2},{"x"', {}, /ends early/],
  ["a cut-off gzip", gzipSync(CLEAN).subarray(0, 30), {}, /incomplete gzip/],
  ["a cut-off TSPLIB", "DIMENSION: 2\nNODE_COORD_SECTION\n1 2 3", {}, /DIMENSION is 2/],
  ["a cut-off workbook", "PK\x03\x04....", {}, /damaged or incomplete zip/],
  ["a cut-off Parquet", "PAR1\x15\x00....", {}, /cannot be read as Parquet/],
  ["deep nesting", "[".repeat(1e5), {}, /100 levels/],
  ["too many dimensions", JSON.stringify([new Array(5000).fill(1)]), {}, /limit of 4096/],
  ["too many columns", "a,".repeat(2e5), {}, /limit of 100,000 columns/],
])("refuses %s", async (_, content, options, message) => {
  await expect(load(content, options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("refuses an endless row, a gzip bomb and a path that is no file", async () => {
  await expect(load(`x,y\n1,${"2".repeat(65 * 2 ** 20)}`)).rejects.toThrow(/Line 2.*64 MiB/);
  const bomb = Buffer.concat(new Array(300).fill(gzipSync(Buffer.alloc(2 ** 20, "1"))));
  await expect(load(bomb)).rejects.toThrow(/unpacks to over 256 MiB/);
  await expect(readTable(`${folder}/missing.csv`)).rejects.toThrow(/no such file/);
  await expect(readTable(folder)).rejects.toThrow(/is a folder/);
});
