// KML, GPX, TopoJSON and Esri JSON, and files within a zip archive.
import { readFileSync } from "node:fs";
import { cluster } from "quorate";
import { readTable, textColumn, writeTable } from "quorate/io";
import { expect, test } from "vitest";
import { csvPoints, describeWithGdal, ogr2ogr, ogrFeatures } from "../support/gdal.js";
import { fixture, load, newPath, open, save, texts, zipped } from "./helpers.js";

const rowsOf = (table) => [table.columns, ...texts(table)];
const kml = (body) =>
  `<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>${body}</Document></kml>`;
const placemark = (name, geometry, more = "") => `<Placemark><name>${name}</name>${more}${geometry}</Placemark>`;
const point = (text) => `<Point><coordinates>${text}</coordinates></Point>`;
const folder = (name, body) => `<Folder><name>${name}</name>${body}</Folder>`;
const ring = (text) => `<LinearRing><coordinates>${text}</coordinates></LinearRing>`;

test("KML keeps a placemark's names, times and data", async () => {
  const schema = '<Schema><SimpleField name="n" type="int"/><SimpleField name="zip" type="string"/></Schema>';
  const data = `<description><![CDATA[<b>hi</b>]]></description><TimeStamp><when>2024</when></TimeStamp><ExtendedData>
    <Data name="name"><value>again</value></Data><Data name="__proto__"><value>a &amp; b</value></Data>
    <SchemaData><SimpleData name="n">5</SimpleData><SimpleData name="zip">007</SimpleData></SchemaData></ExtendedData>`;
  const content = kml(schema + placemark("東京", point("\n 10.5 , 50.5,3 "), data) + placemark("nowhere", ""));
  const { table, coords, points } = await load(`\n${content}`, { extension: "txt" });
  expect(rowsOf(table).slice(0, 2)).toEqual([
    ["name", "description", "when", "name_2", "__proto__", "n", "zip", "longitude", "latitude", "altitude"],
    ["東京", "<b>hi</b>", "2024", "again", "a & b", "5", "007", "10.5", "50.5", "3"],
  ]);
  expect([coords, table.value(0, 5), points.skipped.lines, points.metric]).toEqual([[10.5, 50.5], 5, [2], "haversine"]);
});

test("KML's shapes are kept whole", async () => {
  const polygon = `<Polygon><outerBoundaryIs>${ring("0,0 4,0 4,4 0,4")}</outerBoundaryIs>
    <innerBoundaryIs>${ring("1,1 1,2 2,2 1,1")}</innerBoundaryIs></Polygon>`;
  const shapes = [
    [polygon, "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 1 2, 2 2, 1 1))"],
    [`<MultiGeometry>${point("1,2")}${point("3,4")}</MultiGeometry>`, "MULTIPOINT ((1 2), (3 4))"],
    [
      `<MultiGeometry>${point("1,2")}${ring("0,0 1,1")}</MultiGeometry>`,
      "GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (0 0, 1 1))",
    ],
    [
      "<gx:Track><gx:coord>1 2 3</gx:coord><gx:coord/><gx:coord>4 5 6</gx:coord></gx:Track>",
      "LINESTRING Z (1 2 3, 4 5 6)",
    ],
  ];
  const table = await readTable(save(kml(shapes.map(([shape]) => placemark("a", shape)).join(""))));
  expect(textColumn(table, "geometry")).toEqual(shapes.map(([, text]) => text));
});

test("KML's folders are read together, or one by --layer, and so are the files of a KMZ", async () => {
  const [shops, homes] = [folder("Shops", placemark("a", point("1,2"))), folder("Homes", placemark("b", point("3,4")))];
  const link = "<NetworkLink><Link><href>layers/homes.kml</href></Link></NetworkLink>";
  for (const content of [
    kml(shops + homes),
    zipped({ "doc.kml": kml(shops + link), "layers/homes.kml": kml(homes) }),
  ]) {
    const { table, notices } = await load(content);
    expect(textColumn(table, "folder")).toEqual(["Shops", "Homes"]);
    expect(notices).toMatch(/^Read all 2 folders of \S+ --layer picks one.$/);
    expect((await load(content, { layer: "homes" })).coords).toEqual([3, 4]);
  }
});

test("XML is read in the encoding that it declares", async () => {
  const text = kml(placemark("\xcc\xe8\xf0", point("1,2"))).replace("?>", ' encoding="windows-1251"?>');
  expect(textColumn(await readTable(save(Buffer.from(text, "latin1"))), "name")).toEqual(["Мир"]);
});

test("no link or entity that a file names is followed", async () => {
  const other = save(kml(placemark("other", point("3,4"))), "kml");
  const link = `<NetworkLink><Link><href>${other}</href></Link></NetworkLink>`;
  await expect(load(kml(link))).rejects.toThrow(/no placemarks, only 1 link .* never opened/);
  const { coords, notices } = await load(kml(link + placemark("a", point("1,2"))));
  expect([coords, notices]).toEqual([[1, 2], expect.stringMatching(/1 link/)]);
  for (const entity of [`SYSTEM "file://${other}"`, '"text"']) {
    const content = `<!DOCTYPE kml [<!ENTITY e ${entity}>]><kml>${placemark("&e;", point("1,2"))}</kml>`;
    await expect(load(content)).rejects.toThrow(/undefined entity/);
  }
});

const GPX = `<gpx version="1.1"><metadata><name>Trip</name></metadata>
  <wpt lat="50.5" lon="10.5"><ele>3.5</ele><name>007</name><link href="a"><text>b</text></link></wpt>
  <trk><name>Out</name><trkseg><trkpt lat="1" lon="2"><extensions><t:x><t:hr>99</t:hr></t:x></extensions></trkpt></trkseg>
    <trkseg><trkpt lat="" lon="4"/></trkseg></trk></gpx>`;

test("GPX has a layer for each kind of point", async () => {
  await expect(load(GPX)).rejects.toThrow(/"waypoints", "track_points". Choose one with --layer/);
  expect(rowsOf((await load(GPX, { layer: "waypoints" })).table)).toEqual([
    ["ele", "name", "link", "longitude", "latitude"],
    ["3.5", "007", "a", "10.5", "50.5"],
  ]);
  const { table, points } = await load(GPX, { layer: "track points" });
  expect([rowsOf(table), points.skipped.lines]).toEqual([
    [
      ["track", "segment", "hr", "longitude", "latitude"],
      ["Out", "1", "99", "2", "1"],
      ["Out", "2", "", "", ""],
    ],
    [4],
  ]);
});

const topology = (objects, arcs) => JSON.stringify({ type: "Topology", objects, arcs });
const TOPOLOGY = `{"objects":{
  "areas":{"type":"GeometryCollection","geometries":[
    {"type":"Polygon","id":"a","properties":{"n":1},"arcs":[[0,1]]},
    {"type":"Polygon","id":"b","properties":{"n":2},"arcs":[[2,-1]]},{"type":null,"id":"c"}]},
  "town":{"type":"Point","coordinates":[2,4]}},
  "arcs":[[[2,0],[0,2]],[[2,2],[-2,0],[0,-2],[2,0]],[[2,0],[2,0],[0,2],[-2,0]]],
  "transform":{"scale":[0.5,0.25],"translate":[10,50]},"type":"Topology"}`;

test("TopoJSON's arcs are joined, and its objects are layers", async () => {
  await expect(load(TOPOLOGY)).rejects.toThrow(/"areas", "town". Choose one with --layer/);
  expect((await load(TOPOLOGY, { layer: 2 })).coords).toEqual([11, 51]);
  const { table, coords } = await load(TOPOLOGY, { layer: "areas", centroids: true });
  expect([table.format, coords]).toEqual(["topojson", [10.5, 50.25, 11.5, 50.25]]);
  expect(texts(table)[1]).toEqual(["b", "2", "POLYGON ((11 50, 12 50, 12 50.5, 11 50.5, 11 50))"]);
});

const featureSet = (geometry, members) =>
  JSON.stringify({ ...members, features: [{ attributes: { a: 0 }, geometry }] });

test("TopoJSON keeps and names a geometry of an unknown type", async () => {
  const geometries = ["POINT", "Point", null].map((type, id) => ({ type, id, coordinates: [1, 2] }));
  const { table, coords, notices } = await load(topology({ a: { type: "GeometryCollection", geometries } }, []));
  const written = '{"type":"POINT","coordinates":[1,2]}';
  expect(coords).toEqual([1, 2]);
  expect(textColumn(table, "geometry")).toEqual([written, "POINT (1 2)", ""]);
  expect(notices).toContain(written);
});

test("Esri JSON keeps and names a coordinate that is no number, unless it marks an empty point", async () => {
  const features = ["n/a", 1, "NaN", null].map((x) => ({ attributes: {}, geometry: { x, y: 2 } }));
  const { table, coords, notices } = await load(JSON.stringify({ features }));
  expect(coords).toEqual([1, 2]);
  expect(texts(table).map(String)).toEqual(["n/a,2", "1,2", ",", ","]);
  expect(notices).toContain('"n/a"');
});

test("Esri JSON gives its points, rings, dates and system", async () => {
  expect((await open(fixture("esri.json"))).coords).toEqual([10.1, 50.1, 10.2, 50.2]);
  expect((await load(featureSet({ x: "1.5", y: "2" }))).coords).toEqual([1.5, 2]);
  const rings = JSON.parse("[[[1,1,9],[2,1,9],[2,2,9],[1,1,9]],[[0,0,9],[0,4,9],[4,4,9],[4,0,9],[0,0,9]]]");
  const members = {
    ...{ hasM: true, exceededTransferLimit: true, spatialReference: { wkid: 25832 } },
    fields: [{ name: "a", type: "esriFieldTypeDate" }],
  };
  const { table, points, notices } = await load(featureSet({ rings }, members), { centroids: true });
  expect(texts(table)).toEqual([["1970-01-01T00:00:00Z", "POLYGON ((0 0, 0 4, 4 4, 4 0, 0 0), (1 1, 2 1, 2 2, 1 1))"]]);
  expect([points.crs.code, points.metric]).toEqual(["EPSG:25832", "euclidean"]);
  expect(notices).toMatch(/left features out/);
  const mercator = await load(featureSet({ x: 0, y: 1e6, spatialReference: { wkid: 102100 } }));
  expect(mercator.coords[1]).toBeCloseTo(8.9466, 4);
});

test("a zip archive gives its only table, or the one that --layer names", async () => {
  const stops = { "data/stops.csv": "lat,lon\n1,2", "README.txt": "Hello", "__MACOSX/data/._stops.csv": "" };
  expect((await load(zipped(stops))).coords).toEqual([2, 1]);
  const two = zipped({ ...stops, "trip.gpx": GPX }, { level: 0 });
  await expect(load(two)).rejects.toThrow(/"stops", "trip". Choose one with --layer/);
  expect((await load(two, { layer: "stops" })).coords).toEqual([2, 1]);
  expect((await load(zipped({ "trip.gpx": GPX }), { layer: "waypoints" })).coords).toEqual([10.5, 50.5]);
});

function withDeclaredSize(size) {
  const zip = Buffer.from(zipped({ "a.csv": `x,y\n${"1,2\n".repeat(1000)}` }));
  zip.writeUInt32LE(size, zip.indexOf("PK\x01\x02") + 24);
  return zip;
}

test.each([
  ["cut-off KML", kml(placemark("a", point("1,2"))).slice(0, -20), /damaged or incomplete XML .* line 2/],
  ["a position that is none", kml(placemark("a", point("1;2"))), /"1;2" at line 2/],
  ["deep XML", `<kml>${"<a>".repeat(1e5)}`, /limit of 100 levels/],
  ["GPX with no points", "<gpx></gpx>", /no waypoints/],
  ["other XML", '<?xml version="1.0"?><osm/>', /XML other than KML and GPX/],
  ["a missing arc", topology({ a: { type: "LineString", arcs: [3] } }, []), /Geometry 1 .* arc that is not there/],
  [
    "an arc used without end",
    topology({ a: { type: "LineString", arcs: new Array(1e4).fill(-1) } }, [new Array(1e4).fill([0, 0])]),
    /limit of 20,000,000 positions/,
  ],
  ["Esri's curves", featureSet({ curveRings: [] }), /has curves/],
  ["Esri's rounded coordinates", featureSet({ x: 1, y: 2 }, { transform: {} }), /quantizationParameters/],
  ["a zip that declares too much", withDeclaredSize(2 ** 31), /unpacks to over 256 MiB/],
  ["a zip that declares too little", withDeclaredSize(10), /damaged or incomplete zip/],
  ["a zip of other things", zipped({ "a.png": "" }), /no file named as a table.*"a.png"/],
  ["xls", Buffer.from("d0cf11e0a1b11ae1", "hex"), /\.xls.*save it as \.xlsx/],
  ["ods", zipped({ mimetype: "", "content.xml": "" }), /\.ods.*save it as \.xlsx/],
  ["Stata", "<stata_dta><header>", /Stata.*read_dta/],
  ["old Stata", "\x72\x02\x01\0", /Stata.*read_dta/],
  ["SPSS", "$FL2@(#) SPSS DATA FILE", /SPSS.*read_sav/],
  ["SAS", Buffer.from(`${"00".repeat(12)}c2ea8160`, "hex"), /SAS.*read_sas/],
])("refuses %s", async (_, content, message) => {
  await expect(load(content)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});

describeWithGdal("what GDAL writes", () => {
  const rows = Array.from({ length: 60 }, (_, i) => [
    `東京 <${i}>`,
    1 + (i % 7),
    10 + ((i * 37) % 101) / 128,
    50 + ((i * 53) % 89) / 64,
  ]);
  const csv = save(`name,人口,lon,lat\n${rows.join("\n")}\n`);
  const clusters = async (path) => {
    const { table, points } = await open(path, { weight: "人口" });
    const { labels, radius } = cluster(points, { minSize: 20, weights: points.weights, metric: points.metric });
    return { labels, radius, names: textColumn(table, "name") };
  };

  test.each([
    ["kml", ["-f", "KML"]],
    ["kml", ["-f", "LIBKML"]],
    ["kmz", ["-f", "LIBKML"]],
    ["gpx", ["-dsco", "GPX_USE_EXTENSIONS=YES"]],
  ])("as %s with %j gives the clusters of the CSV", async (extension, flags) => {
    expect(await clusters(ogr2ogr(csv, newPath(extension), ...csvPoints(), ...flags))).toEqual(await clusters(csv));
  });

  test("as PostGIS's hex geometry gives the clusters of the CSV", async () => {
    const dump = readFileSync(
      ogr2ogr(csv, newPath("sql"), ...csvPoints(), "-f", "PGDump", "--config", "PG_USE_COPY", "YES"),
      "utf8",
    );
    const body = /FROM STDIN;\n(.*)\\\.\n/s.exec(dump)[1];
    expect(await clusters(save(`geom\tname\t人口\n${body}`))).toEqual(await clusters(csv));
  });

  test("as xlsx gives the clusters of the CSV", async () => {
    expect(await clusters(ogr2ogr(csv, newPath("xlsx"), "-oo", "AUTODETECT_TYPE=YES"))).toEqual(await clusters(csv));
  });

  // GDAL reads these two, but does not write them.
  test.each([
    ["TopoJSON", TOPOLOGY.replace(/,\s*"town".*?}/s, "").replace(',{"type":null,"id":"c"}', "")],
    [
      "Esri JSON",
      featureSet(
        { paths: JSON.parse("[[[1,2],[3,4]],[[5,6],[7,8]]]") },
        { geometryType: "esriGeometryPolyline", fields: [{ name: "a", type: "esriFieldTypeInteger" }] },
      ),
    ],
  ])("is what we make of %s", async (_, content) => {
    const [path, out] = [save(content, "json"), newPath("geojson")];
    await writeTable(await readTable(path), out);
    const geometries = (file) => ogrFeatures(file).map(({ geometry }) => geometry);
    expect(geometries(out)).toEqual(geometries(path));
  });
});
