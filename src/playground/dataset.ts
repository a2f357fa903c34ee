/** The playground's way in and out. It reads and writes with the command line's own code, so the two agree. */

import { tablePoints } from "../io/columns/points.js";
import { groundUnit } from "../io/crs/ground.js";
import { bytesInMemory } from "../io/files/bytes.js";
import { csvChunks } from "../io/formats/csv/write.js";
import { writeGeoJson } from "../io/formats/geojson/write.js";
import { parseTable } from "../io/formats/parse.js";
import { clusteredColumns } from "../io/output/added.js";
import { planOutput } from "../io/output/plan.js";
import type { OnNotice, PointOptions, Table, TablePoints } from "../io/types.js";
import type { Rows, Subject } from "../report/model.js";
import { drawnPositions, rowsOf, subjectOf } from "../report/subject.js";
import type { Options, Result } from "../types.js";

export interface Dataset {
  table: Table;
  points: TablePoints;
  subject: Subject;
  rows: Rows;
  /** What the files say: the metric, weights and sites. */
  options: Options;
  /** The count or weight of all points. */
  total: number;
}

export async function readFile(file: File, onNotice: OnNotice): Promise<Table> {
  return parseTable({ name: file.name, bytes: bytesInMemory(new Uint8Array(await file.arrayBuffer())) }, { onNotice });
}

export function makeDataset(
  table: Table,
  options: Pick<PointOptions, "columns" | "weight">,
  notices: string[],
): Dataset {
  const remarks = [...notices];
  const points = tablePoints(table, { ...options, onNotice: (message) => remarks.push(message) });
  const unit = points.metric === "haversine" ? "km" : (groundUnit(points.crs)?.name ?? "");
  const subject = { ...subjectOf(table, points, drawnPositions(points)), unit, weightName: options.weight, remarks };
  const total = points.weights?.reduce((sum, weight) => sum + weight, 0) ?? points.rows.length;
  return {
    table,
    points,
    subject,
    rows: rowsOf(table, points),
    total,
    options: { metric: points.metric, weights: points.weights },
  };
}

/** Every row with its cluster, as `quorate cluster -o` writes it. */
export function writeResult({ table, points, subject }: Dataset, result: Result, format: "csv" | "geojson"): Blob {
  const output = planOutput(table, format, {
    add: clusteredColumns(table, points, result, subject.sites?.names),
    points,
  });
  const chunks = format === "csv" ? csvChunks(output) : writeGeoJson(output);
  return new Blob([...chunks] as BlobPart[], { type: format === "csv" ? "text/csv" : "application/geo+json" });
}
