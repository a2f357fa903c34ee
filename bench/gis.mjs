// Points from a GeoPackage or a Shapefile and back, against the same points in CSV. `GIS_POINTS` sets their number.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readTable, tablePoints, writeTable } from "quorate/io";
import { makeCsv } from "./io.mjs";
import { inOwnProcess, median, rounded } from "./support/timing.mjs";

const POINTS = Number(process.env.GIS_POINTS ?? 1e6);
const FORMATS = ["csv", "shp", "gpkg"];

/** The position becomes the geometry alone, as in a GIS's own layer. */
export async function convert(csv, paths) {
  const table = await readTable(csv);
  const points = tablePoints(table);
  table.position = { columns: points.columnIndices, geographic: true, isGeometry: true };
  for (const path of paths) await writeTable(table, path, { points });
}

export default async function () {
  const folder = mkdtempSync(join(tmpdir(), "quorate-bench-"));
  const file = (name, format) => join(folder, `${name}.${format}`);
  const run = (format) =>
    inOwnProcess(import.meta.resolve("./io.mjs"), "fileToFile", file("in", format), file("out", format));
  const rows = [];
  try {
    for (const [points, repeats] of [
      [POINTS / 4, 1],
      [POINTS, 3],
    ]) {
      makeCsv(file("in", "csv"), points, 6);
      inOwnProcess(import.meta.url, "convert", file("in", "csv"), [file("in", "shp"), file("in", "gpkg")]);
      // In turns, so that a busy moment does not fall on one format.
      const rounds = Array.from({ length: repeats }, () => FORMATS.map(run));
      const typical = (format, part) => median(rounds.map((round) => part(round[format])));
      const files = ({ reading, writing }) => reading + writing;
      const whole = (times) => files(times) + times.clustering;
      for (const [i, format] of FORMATS.entries()) {
        rows.push({
          points,
          format,
          "read ms": Math.round(typical(i, ({ reading }) => reading)),
          "write ms": Math.round(typical(i, ({ writing }) => writing)),
          "whole run / CSV": rounded(typical(i, whole) / typical(0, whole)),
          "read + write / CSV": rounded(typical(i, files) / typical(0, files)),
          "peak bytes a point": Math.round(typical(i, ({ bytes }) => bytes) / points),
        });
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.table(rows);
  console.log("Targets: at most 4 times CSV for a million points, and no more bytes a point than for fewer.");
}
