// GDAL, as an independent writer of our inputs and judge of our outputs. Without it, these tests are skipped.
import { spawnSync } from "node:child_process";
import { describe } from "vitest";

export const hasGdal = spawnSync("ogr2ogr", ["--version"]).status === 0;

/** Debian's GDAL comes with Python bindings, and others may not. */
export const hasGdalPython =
  spawnSync("/usr/bin/python3", ["-c", "import osgeo_utils.samples.validate_gpkg"]).status === 0;

/** Throws unless the file meets the GeoPackage standard, by GDAL's own checks. */
export function validateGeoPackage(path) {
  gdal("/usr/bin/python3", ["-m", "osgeo_utils.samples.validate_gpkg", "--extra", "--warning-as-error", path]);
}

/** `describe`, for tests that need GDAL. */
export function describeWithGdal(name, body) {
  if (hasGdal) return describe(name, body);
  console.warn(`Skipped "${name}": GDAL is not installed (on Debian, apt-get install gdal-bin).`);
  return describe.skip(name, body);
}

/** Runs one of GDAL's programs and returns what it printed. It must succeed and report no error. */
export function gdal(program, args, input) {
  const env = { ...process.env, PROJ_NETWORK: "OFF" };
  const { status, stdout, stderr } = spawnSync(program, args, { env, input, encoding: "utf8", maxBuffer: 2 ** 28 });
  if (status !== 0 || /^ERROR/m.test(stderr)) throw new Error(`${program} ${args.join(" ")} failed: ${stderr}`);
  return stdout;
}

/** Converts a file to the format of the target's extension, unless `flags` name one. Returns the target. */
export function ogr2ogr(source, target, ...flags) {
  gdal("ogr2ogr", [...flags, target, source]);
  return target;
}

/** The flags with which `ogr2ogr` reads a CSV as typed points. */
export function csvPoints(x = "lon", y = "lat", crs = "EPSG:4326") {
  const options = [`X_POSSIBLE_NAMES=${x}`, `Y_POSSIBLE_NAMES=${y}`, "KEEP_GEOM_COLUMNS=NO", "AUTODETECT_TYPE=YES"];
  return [...options.flatMap((option) => ["-oo", option]), "-a_srs", crs];
}

/** What `ogrinfo` says of a file with one layer: `{ count, geometryType, wkt, fields: { name: type } }`. */
export function ogrinfo(path) {
  const text = gdal("ogrinfo", ["-so", "-al", path]);
  const fields = [...text.matchAll(/^(.+): (\w+(?:\(\w+\))?) \(\d+\.\d+\)/gm)].map(([, name, type]) => [name, type]);
  return {
    count: Number(/^Feature Count: (\d+)/m.exec(text)?.[1]),
    geometryType: /^Geometry: (.*)/m.exec(text)?.[1],
    wkt: /^Layer SRS WKT:\n(.*(?:\n .*)*)/m.exec(text)?.[1],
    fields: Object.fromEntries(fields),
  };
}

/** The features of a file as GDAL reads them, as GeoJSON in the file's own coordinates. */
export function ogrFeatures(path) {
  const flags = ["-f", "GeoJSON", "-lco", "SIGNIFICANT_FIGURES=17"];
  return JSON.parse(gdal("ogr2ogr", [...flags, "/vsistdout/", path])).features;
}

/** The code, such as "EPSG:25832", by which GDAL knows the system of a file or a definition. */
export function ogrCode(source) {
  return /EPSG:-?\d+/.exec(gdal("gdalsrsinfo", ["-o", "epsg", source]))?.[0];
}
