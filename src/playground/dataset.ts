/** The playground's way in and out. It reads and writes with the command line's own code, so the two agree. */

import { sumOf } from "../arrays.js";
import type { Contiguity } from "../io/areas/contacts.js";
import { planRegions, type Regions } from "../io/areas/regions.js";
import { findColumn } from "../io/columns/lookup.js";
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
import { drawnPositions, rowsOf, subjectOf, subjectOfRegions } from "../report/subject.js";
import type { Options, Result } from "../types.js";
import { inPageWords } from "./wording.js";

export interface Dataset {
  table: Table;
  points: TablePoints;
  /** If clusters must be connected. */
  regions?: Regions<TablePoints>;
  /** Site `i` is row `rows[i]` of `table`. */
  sites?: { table: Table; rows: Int32Array };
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
  { contiguity, ...options }: Pick<PointOptions, "columns" | "weight"> & { contiguity?: Contiguity },
  notices: string[],
): Dataset {
  const remarks = notices.map((notice) => inPageWords(notice));
  const onNotice = (message: string) => remarks.push(inPageWords(message));
  const all = tablePoints(table, { ...options, centroids: true, onNotice });
  const regions = contiguity && planRegions(table, all, { contiguity, groups: [[...all.rows]], onNotice });
  if (regions?.areas) remarks.push("An island that is too small for a cluster is joined to its nearest area.");
  const points = regions?.points ?? all;
  const roles = { weight: options.weight === undefined ? undefined : findColumn(table, options.weight) };
  const shown = regions
    ? subjectOfRegions(table, regions, roles)
    : subjectOf(table, points, drawnPositions(points), roles);
  const unit = points.metric === "haversine" ? "km" : (groundUnit(points.crs)?.name ?? "");
  const subject = { ...shown, unit, remarks };
  const total = points.weights ? sumOf(points.weights) : points.rows.length;
  return {
    table,
    points,
    regions,
    subject,
    rows: rowsOf(table, points),
    total,
    options: { metric: points.metric, weights: points.weights },
  };
}

/** Every row with its cluster, as `quorate cluster -o` writes it. */
export function writeResult(
  { table, points, regions, sites }: Dataset,
  result: Result,
  format: "csv" | "geojson",
): Blob {
  const output = planOutput(table, format, {
    add: clusteredColumns(table, points, result, sites && Array.from(sites.rows, (row) => String(row + 1))),
    points: regions?.places ?? points,
  });
  const chunks = format === "csv" ? csvChunks(output) : writeGeoJson(output);
  return new Blob([...chunks] as BlobPart[], { type: format === "csv" ? "text/csv" : "application/geo+json" });
}
