import { readFileSync } from "node:fs";
import { readTable, tablePoints, writeOutlines, writeTable } from "quorate/io";
import { describe, expect, test } from "vitest";
import { findCrs } from "../../dist/io/crs/crs.js";
import { drawnPositions } from "../../dist/report/subject.js";
import { load, newPath, open } from "../io/helpers.js";
import { workspace } from "../support/command.js";
import { pointLayer, square } from "./layers.js";

const pair = (x, y, step) => [
  [x, y],
  [x + step, y],
];
const geojson = (content, options) => load(content, { extension: "geojson", ...options });
/** 10° E, 60° N. */
const OSLO = [555776.2667522985, 6651832.735310652];

describe("finding a system", () => {
  test.each([
    ["EPSG:6668", "EPSG:6668", true],
    ["EPSG:4547", "EPSG:4547", false],
    ["EPSG:4812", "EPSG:4812", false],
    ["urn:ogc:def:crs:EPSG:6.6:25832", "EPSG:25832", false],
    ["http://www.opengis.net/def/crs/EPSG/0/4258", "EPSG:4258", true],
    ["urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326", true],
    ["EPSG:4326 - WGS 84", "EPSG:4326", true],
    ["+proj=longlat +datum=WGS84 +no_defs", "EPSG:4326", true],
    ["epsg:25832+5783", "EPSG:25832", false],
    [7415, "EPSG:7415", false],
    [102100, "EPSG:3857", false],
    ["ESRI:102003", "ESRI:102003", false],
    ["EPSG:99999", "EPSG:99999", undefined],
  ])("%s is %s", (given, code, geographic) => {
    expect([findCrs(given).code, findCrs(given).geographic]).toEqual([code, geographic]);
  });

  test("a .prj has the code of its name, unless a number in it was changed", () => {
    const { wkt } = findCrs(2229).registered;
    expect(findCrs(wkt).code).toBe("EPSG:2229");
    const changed = findCrs(wkt.replace("-118.0", "-117.0"));
    expect([changed.code, changed.kind]).toEqual([undefined, "projected"]);
    expect(changed.unit.size).toBeCloseTo(1200 / 3937, 12);
  });
});

describe("points", () => {
  test("grads are turned into degrees, and the file keeps its own", async () => {
    const { points, coords } = await geojson(pointLayer(4807, [[0, 50]]));
    expect(coords.map((degrees) => degrees.toFixed(2))).toEqual(["2.34", "45.00"]);
    expect([...points.fileCoords]).toEqual([0, 50]);
  });

  test("a stretch that is measured flat is named, with the flag for the ground", async () => {
    const mercator = await geojson(pointLayer(3857, pair(1113000, 8399738, 2000)), { metric: "euclidean" });
    expect(mercator.notices).toMatch(/up to 2\.00 times those on the ground\. --metric haversine/);
    expect((await geojson(pointLayer(25832, pair(2500000, 5000000, 10)))).notices).toContain("up to 1.05 times");
    expect((await geojson(pointLayer(25832, pair(...OSLO, 10)))).notices).toBe("");
  });

  test("a system that is not known is named, and --crs may say what it is", async () => {
    const layer = pointLayer(99999, pair(...OSLO, 10));
    expect((await geojson(layer)).notices).toContain("EPSG:99999, a coordinate system that is not known");
    expect((await geojson(layer, { crs: "EPSG:25832" })).points.crs.code).toBe("EPSG:25832");
  });

  test("a given system chooses its columns, and explains metres where degrees were expected", async () => {
    const both = await load(`lat,lon,x,y\n60,10,${OSLO}\n`, { crs: "EPSG:25832" });
    const misnamed = await load(`lon,lat\n${OSLO}\n`, { crs: "25832" });
    const unmarked = await geojson(pointLayer(null, [OSLO]), { crs: "EPSG:25832" });
    for (const { coords } of [both, misnamed, unmarked]) expect(coords).toEqual(OSLO);
    expect((await load("x,y\n10.5,60\n", { crs: "EPSG:4258" })).points.metric).toBe("haversine");
  });

  test("a given system is refused where it is unknown or cannot be right", async () => {
    await expect(load("x,y\n1,2\n", { crs: "EPSG:99999" })).rejects.toThrow("is not a known coordinate system");
    await expect(load("lon,lat\n10.5,60\n", { crs: "EPSG:25832" })).rejects.toThrow("look like degrees");
    await expect(geojson(pointLayer(25832, [OSLO]), { crs: "EPSG:25833" })).rejects.toThrow("says that it is in");
    await expect(load("a\n1\n2\n", { crs: "EPSG:25832" })).rejects.toThrow("2 or 3 coordinates");
  });

  test("a column of PostGIS geometries names its own system, and only one", async () => {
    const rows = (...codes) => `geom\n${codes.map((code) => `SRID=${code};POINT(${OSLO.join(" ")})\n`).join("")}`;
    expect((await load(rows(25832, 25832), { delimiter: "," })).points.crs.code).toBe("EPSG:25832");
    await expect(load(rows(25832, 25833), { delimiter: "," })).rejects.toThrow("mixes the coordinate systems");
  });

  test("the report draws projected points in degrees", async () => {
    const drawn = drawnPositions((await geojson(pointLayer(25832, [OSLO]))).points);
    expect([drawn.geographic, ...[...drawn.coords].map((x) => x.toFixed(6))]).toEqual([true, "10.000000", "60.000000"]);
  });

  test.each(["geojson", "geoparquet", "gpkg", "shp"])("%s keeps a given system, in outlines too", async (extension) => {
    const corners = square(1113000, 8399738, 2000);
    const { table, points } = await load(`x,y\n${corners.slice(1).join("\n")}\n`, { crs: "EPSG:3857" });
    const [rows, outlines] = [newPath(extension), newPath(extension)];
    await writeTable(table, rows, { points });
    await writeOutlines(points, { labels: new Int32Array(4), sizes: Float64Array.of(4) }, outlines);
    expect((await open(rows)).points).toMatchObject({ crs: { code: "EPSG:3857" }, fileCoords: points.fileCoords });
    const hull = tablePoints(await readTable(outlines), { centroids: true });
    expect([hull.crs.code, ...hull.fileCoords]).toEqual(["EPSG:3857", 1114000, 8400738]);
  });
});

describe("the command", () => {
  test.each([
    [6668, pair(141.3, 43, 0.12), "", 9.759, "km"],
    [4547, pair(500000, 2500000, 2000), "", 2000, "m"],
    [4547, pair(500000, 2500000, 2000), "--unit km --max-radius 2.5", 2, "km"],
    [2229, pair(6500000, 1850000, 3937), "", 3937, "us-ft"],
    [2229, pair(6500000, 1850000, 3937), "--unit m", 1200, "m"],
    [3857, pair(1113000, 8399738, 2000), "", 0.999, "km"],
    [3857, pair(1113000, 8399738, 2000), "--metric euclidean", 2000, null],
  ])("measures EPSG:%i (%#) with its unit, and a CSV of it verifies", (code, positions, flags, radius, unit) => {
    const folder = workspace({ "in.geojson": pointLayer(code, positions) });
    const summary = folder.json(`cluster in.geojson -m 2 -o out.csv --certificate-out proof.json ${flags}`);
    expect([Number(summary.radius.toPrecision(4)).toFixed(3), summary.unit]).toEqual([radius.toFixed(3), unit]);
    const checked = folder.json(`verify out.csv -m 2 --certificate proof.json ${flags}`);
    expect(checked).toMatchObject({ valid: true, optimal: true, unit });
  });

  test("sites in another system are brought into the points'", () => {
    const folder = workspace({
      "utm.geojson": pointLayer(25832, pair(OSLO[0] - 100, OSLO[1], 200)),
      "utm.csv": `x,y\n${pair(OSLO[0] - 100, OSLO[1], 200).join("\n")}\n`,
      "degrees.csv": "name,lat,lon\nfar,61,10\nnear,60,10\n",
      "mercator.csv": "x,y\n1113194.9079327357,8399737.889818355\n",
    });
    for (const files of ["utm.geojson --sites degrees.csv", "utm.geojson --sites mercator.csv --crs EPSG:3857"]) {
      expect(folder.json(`cluster ${files} -m 2 --centers-out c.geojson`).radius).toBeCloseTo(100, 2);
      const { crs, features } = JSON.parse(folder.read("c.geojson"));
      expect(crs.properties.name).toContain("25832");
      for (const axis of [0, 1]) expect(features[0].geometry.coordinates[axis]).toBeCloseTo(OSLO[axis], 2);
    }
    const reverse = folder.json("cluster degrees.csv --sites utm.csv --crs EPSG:25832 -m 1 --outliers 1");
    expect([reverse.radius.toFixed(2), reverse.unit]).toEqual(["0.10", "km"]);
    expect(folder.run("cluster utm.geojson --sites degrees.csv --crs EPSG:3857 -m 2").stderr).toContain("neither file");
  });

  test("new points in degrees find centers that a CSV holds in metres", () => {
    const folder = workspace({
      "in.geojson": pointLayer(25832, [[OSLO[0] + 30, OSLO[1] + 40]]),
      "new.csv": "lat,lon\n60,10\n",
    });
    folder.json("cluster in.geojson -m 1 --centers-out centers.csv");
    const { radius, unit } = folder.json("assign new.csv --centers centers.csv -o out.geojson");
    expect([radius.toFixed(2), unit]).toEqual(["50.00", "m"]);
    expect(JSON.parse(folder.read("out.geojson")).features[0].geometry.coordinates).toEqual([10, 60]);
  });

  test("a certificate for Web Mercator's flat distances that names no system still holds", () => {
    const folder = workspace({ "in.geojson": pointLayer(3857, pair(1113000, 8399738, 2000)) });
    const { certificate } = folder.json("cluster in.geojson -m 2 --metric euclidean -o out.geojson");
    folder.write("proof.json", JSON.stringify({ ...certificate, crs: undefined }));
    expect(folder.json("verify out.geojson -m 2 --certificate proof.json")).toMatchObject({
      valid: true,
      radius: 2000,
    });
  });

  test("the report has land and a scale bar for projected data with free centers", () => {
    const folder = workspace({ "in.geojson": pointLayer(25832, square(...OSLO, 90_000).slice(1)) });
    folder.json("cluster in.geojson -m 4 --centers free --report map.svg");
    const svg = readFileSync(folder.path("map.svg"), "utf8");
    expect(svg).toMatch(/>\d+ km</);
    expect(svg).toContain("63,640 m");
    expect(svg).not.toContain("→");
  });
});
