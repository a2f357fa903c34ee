// GDAL writes what we read, and reads what we write.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { cluster } from "quorate";
import { readTable, writeTable } from "quorate/io";
import { expect, test } from "vitest";
import { findCrs, WGS84 } from "../../dist/io/crs/crs.js";
import { crsAsProjjson, crsAsWkt } from "../../dist/io/crs/print.js";
import { findTransform } from "../../dist/io/crs/transform.js";
import { featureCollection, newPath, open, save, texts } from "../io/helpers.js";
import { workspace } from "../support/command.js";
import {
  csvPoints,
  describeWithGdal,
  gdal,
  hasGdalPython,
  ogr2ogr,
  ogrCode,
  ogrFeatures,
  ogrinfo,
  validateGeoPackage,
} from "../support/gdal.js";
import { attributes, feature, NAMES, pointLayer, SHAPES, shapeLayer, square, townsCsv } from "./layers.js";

const FLAGS = {
  shp: ["-lco", "ENCODING=UTF-8"],
  gpkg: [],
  fgb: ["-lco", "SPATIAL_INDEX=NO", "-oo", "DATE_AS_STRING=YES"],
};
const bare = (features) => features.map(({ geometry, properties }) => ({ geometry, properties }));

/** Each town with the towns of its cluster. */
async function companions(path) {
  const { table, points } = await open(path, { weight: "people" });
  const { labels } = cluster(points, { minSize: 20, weights: points.weights, metric: points.metric });
  const towns = Array.from(points.rows, (row) => table.text(row, table.columns.indexOf("town")));
  return towns.map((town, point) => [town, towns.filter((_, other) => labels[other] === labels[point])]);
}

describeWithGdal("what GDAL writes", () => {
  const csv = save(townsCsv(60));

  test.each(["shp", "shp.zip", "gpkg", "fgb"])("as %s gives the clusters of the CSV", async (extension) => {
    const path = ogr2ogr(csv, newPath(extension), ...csvPoints(), ...(FLAGS[extension] ?? []));
    expect(await companions(path)).toEqual(await companions(csv));
  });

  test("as FlatGeobuf with an index has the same rows, in the index's order", async () => {
    const rowsOf = async (...flags) => texts(await readTable(ogr2ogr(csv, newPath("fgb"), ...csvPoints(), ...flags)));
    expect((await rowsOf()).sort()).toEqual((await rowsOf("-lco", "SPATIAL_INDEX=NO")).sort());
  });

  test.each(Object.keys(FLAGS).flatMap((extension) => Object.keys(SHAPES).map((kind) => [kind, extension])))(
    "%s in %s keep every corner, attribute and the system",
    async (kind, extension) => {
      // GDAL leaves a feature with no geometry out of a FlatGeobuf.
      const layer = shapeLayer(SHAPES[kind].filter((geometry) => geometry || extension !== "fgb"));
      const table = await readTable(ogr2ogr(save(layer, "geojson"), newPath(extension), ...FLAGS[extension]));
      expect(table.position.crs.code).toBe("EPSG:25832");
      const copy = newPath("geojson");
      await writeTable(table, copy, { drop: extension === "gpkg" ? ["fid"] : [] });
      expect(bare(JSON.parse(readFileSync(copy, "utf8")).features)).toEqual(bare(JSON.parse(layer).features));
    },
  );

  test.each([
    ["CP1251", "Москва"],
    ["CP932", "東京"],
    ["CP936", "北京市"],
    ["CP949", "서울똠"],
    ["CP850", "Zürich"],
    ["ISO-8859-2", "Łódź"],
    ["LDID/87", "Besançon"],
  ])("a Shapefile in %s keeps %s", async (encoding, name) => {
    const source = save(`${name.slice(0, 3)},lon,lat\n${name},1,2\n`);
    const table = await readTable(ogr2ogr(source, newPath("shp"), ...csvPoints(), "-lco", `ENCODING=${encoding}`));
    expect([table.columns[0], table.text(0, 0)]).toEqual([name.slice(0, 3), name]);
  });

  test("another script with no .cpg is refused with the --encoding that reads it", async () => {
    const path = ogr2ogr(
      save("a,lon,lat\nНовосибирск,1,2\n"),
      newPath("shp"),
      ...csvPoints(),
      "-lco",
      "ENCODING=CP1251",
    );
    rmSync(path.replace(/shp$/, "cpg"));
    await expect(readTable(path)).rejects.toThrow('--encoding windows-1251 reads "Новосибирск"');
    expect((await readTable(path, { encoding: "windows-1251" })).text(0, 0)).toBe("Новосибирск");
  });

  test("a GeoPackage of several layers asks for one, by name or number", async () => {
    const path = ogr2ogr(csv, newPath("gpkg"), ...csvPoints(), "-nln", "towns");
    ogr2ogr(save("a,b\n1,2\n"), path, "-update", "-nln", "notes");
    expect((await open(path)).notices).toContain('Read layer "towns"');
    ogr2ogr(save(pointLayer(25832, [[1, 2]]), "geojson"), path, "-update", "-nln", 'the "depots"');
    await expect(readTable(path)).rejects.toThrow(/"towns", "the "depots"". Choose one with --layer/);
    expect((await readTable(path, { layer: 'the "depots"' })).position.crs.code).toBe("EPSG:25832");
    expect(texts(await readTable(path, { layer: 2 }))).toEqual([["1", "1", "2"]]);
  });

  test.each(["gpkg", "fgb"])("curves in %s are refused with a command that straightens them", async (extension) => {
    const source = save('id,WKT\n1,"CIRCULARSTRING (0 0,1 1,2 0)"\n');
    const path = ogr2ogr(source, newPath(extension));
    const message = await readTable(path).catch((error) => error.message);
    const flags = /ogr2ogr (.*) new.gpkg FILE/.exec(message)[1].split(" ");
    expect((await open(ogr2ogr(path, newPath("gpkg"), ...flags), { centroids: true })).coords[0]).toBeCloseTo(1);
  });

  test.each(["shp", "gpkg", "fgb"])("measures in %s are named, and not taken for heights", async (extension) => {
    const path = ogr2ogr(save("id,WKT\n1,POINT M (1 2 7)\n"), newPath(extension), "-nlt", "POINTM", "-select", "id");
    const { table, coords, notices } = await open(path);
    expect([coords, table.position.altitude]).toEqual([[1, 2], undefined]);
    expect(notices).toContain("measures (M)");
  });
});

describeWithGdal("what we write", () => {
  test.each(["shp", "gpkg"].flatMap((extension) => Object.keys(SHAPES).map((kind) => [kind, extension])))(
    "%s in %s are whole for GDAL",
    async (kind, extension) => {
      const layer = shapeLayer(SHAPES[kind]);
      const path = newPath(extension);
      await writeTable(await readTable(save(layer, "geojson")), path);
      expect(bare(ogrFeatures(path))).toEqual(bare(JSON.parse(layer).features));
      expect(ogrinfo(path).wkt).toContain('ID["EPSG",25832]');
    },
  );

  test.each(["shp", "gpkg"])("%s keeps the declared types, and integers beyond a double", async (extension) => {
    const features = NAMES.map((_, i) => feature(SHAPES.points[0], { ...attributes(i), whole: 1, id64: 0 }));
    const layer = featureCollection(features)
      .replaceAll('"whole":1', '"whole":1.0')
      .replaceAll('"id64":0', '"id64":9007199254740993');
    const source = ogr2ogr(save(layer, "geojson"), newPath(extension), ...FLAGS[extension]);
    const path = newPath(extension);
    await writeTable(await readTable(source), path);
    expect(ogrinfo(path).fields).toEqual(ogrinfo(source).fields);
    expect(ogrFeatures(path)).toEqual(ogrFeatures(source));
    expect(gdal("ogrinfo", ["-al", path])).toContain("= 9007199254740993");
  });

  test.each(["shp", "gpkg", "geojson"])("every output in %s keeps the system and the coordinates", (extension) => {
    const positions = [...square(1113000.25, 8399738.5, 2000).slice(1), ...square(1213000, 8399738, 2000).slice(1)];
    const folder = workspace({ "in.geojson": pointLayer(3857, positions) });
    const [table, centers, outlines] = ["t", "c", "o"].map((name) => `${name}.${extension}`);
    folder.json(`cluster in.geojson -m 4 -o ${table} --centers-out ${centers} --outlines-out ${outlines}`);
    for (const name of [table, centers, outlines]) expect(ogrCode(folder.path(name))).toBe("EPSG:3857");
    const [rows, middles, hulls] = [table, centers, outlines].map((name) => ogrFeatures(folder.path(name)));
    expect(rows.map(({ geometry }) => geometry.coordinates)).toEqual(positions);
    for (const { geometry } of middles) expect(positions).toContainEqual(geometry.coordinates);
    expect(new Set(hulls.flatMap(({ geometry }) => geometry.coordinates[0].map(String)))).toEqual(
      new Set(positions.map(String)),
    );
    expect(folder.json(`verify ${table} -m 4`).valid).toBe(true);
  });

  test.skipIf(!hasGdalPython)("a GeoPackage meets the standard, by GDAL's own checks", async () => {
    const path = newPath("gpkg");
    const mixed = [...SHAPES.lakes, ...SHAPES.islands];
    await writeTable(await readTable(save(shapeLayer(mixed), "geojson")), path);
    expect(ogrinfo(path)).toMatchObject({ count: 3, geometryType: "Multi Polygon" });
    validateGeoPackage(path);
  });

  test("a system with no code goes from format to format", async () => {
    const own =
      "+proj=lcc +lat_1=40 +lat_2=45 +lat_0=39 +lon_0=-101.5 +x_0=1000 +y_0=0 +ellps=GRS80 +units=us-ft +no_defs";
    let path = ogr2ogr(save(pointLayer(null, [[-100, 41]]), "geojson"), newPath("shp"), "-t_srs", own);
    for (const extension of ["gpkg", "geojson", "geoparquet", "shp"]) {
      const table = await readTable(path);
      path = newPath(extension);
      await writeTable(table, path);
    }
    const [{ geometry }] = ogrFeatures(ogr2ogr(path, newPath("geojson"), "-t_srs", "EPSG:4326"));
    expect(geometry.coordinates.map((degrees) => degrees.toFixed(7))).toEqual(["-100.0000000", "41.0000000"]);
  });
});

describeWithGdal("coordinate systems", () => {
  test.each([
    [25832, 10, 60],
    [27700, -0.12, 51.5],
    [2229, -118.2, 34.05],
    [27572, 2.35, 48.85],
    [4807, 2.35, 48.85],
    [28992, 4.9, 52.37],
    [2056, 8.54, 47.37],
    [3035, 12.5, 41.9],
    [5070, -87.6, 41.9],
    [5514, 14.4, 50.1],
    [5513, 14.4, 50.1],
    [2053, 28.2, -25.7],
    [3031, 166.7, -77.8],
    [3857, 139.7, 35.7],
    [31467, 9.2, 48.8],
  ])("EPSG:%i agrees with GDAL in each of its forms", (code, longitude, latitude) => {
    const moved = (target) =>
      gdal("gdaltransform", ["-s_srs", "EPSG:4326", "-t_srs", target, "-output_xy"], `${longitude} ${latitude}\n`)
        .split(" ")
        .map(Number);
    const crs = findCrs(code);
    const expected = moved(`EPSG:${code}`);
    // Datums have several published shifts, which differ by a few metres.
    const [x, y] = findTransform(crs, WGS84)(...expected);
    expect(Math.hypot((x - longitude) * Math.cos(y / 57.3), y - latitude) * 111_000).toBeLessThan(10);
    const written = moved(JSON.stringify(crsAsProjjson(crs)));
    const metres = crs.geographic ? 111_000 : 1;
    expect(Math.hypot(written[0] - expected[0], written[1] - expected[1]) * metres).toBeLessThan(10);
    for (const form of ["wkt_esri", "wkt2", "projjson"].filter((name) => code !== 5513 || name !== "wkt_esri")) {
      expect(findCrs(gdal("gdalsrsinfo", ["-o", form, `EPSG:${code}`])).code, form).toBe(`EPSG:${code}`);
    }
    const prj = newPath("prj");
    writeFileSync(prj, crsAsWkt(crs));
    expect(ogrCode(prj)).toBe(`EPSG:${code}`);
  });
});
