// Reads a clustering back from the table that `quorate cluster` wrote.
import { InputError } from "../../errors.js";
import { describeCell, describeRow, findColumn, indexOfRows } from "../../io/columns/lookup.js";
import { numberColumn, type Table } from "../../io/index.js";
import { findAddedColumn } from "../../io/output/added.js";
import { quoted } from "../../io/wording.js";
import type { Clustering } from "../../verify/index.js";
import { Problems } from "../../verify/problems.js";
import { say, type Wording } from "../../wording/phrase.js";
import type { RequestFlags } from "../flags/groups.js";
import { fromUnit } from "../terminal/units.js";
import { commandWording } from "../terminal/wording.js";
import { readCenters } from "./centers-file.js";
import type { Request } from "./request.js";
import { keyReader, parseYesNo, readSideTable } from "./tables.js";

export type WrittenFlags = RequestFlags & { centersFile?: string };

export interface Written extends Clustering {
  /** What the table calls each cluster. */
  names: string[];
}

export function addedColumns(table: Table): string[] {
  requireColumn(table, "cluster");
  return ["cluster", "is_center", "distance", "site"].flatMap((name) => findAddedColumn(table, name) ?? []);
}

function requireColumn(table: Table, name: string): string {
  const column = findAddedColumn(table, name);
  if (column !== undefined) return column;
  throw new InputError(`${table.name} has no column "${name}". Give the table that quorate cluster -o wrote.`);
}

/** The command's wording, with clusters called as the table calls them. */
export function tableWording(request: Request, names: readonly string[]): Wording {
  const usual = commandWording(request);
  return (fact) => {
    if (!("cluster" in fact)) return usual(fact);
    const name = names[fact.cluster];
    return `cluster ${/^\d+$/.test(name) ? name : quoted(name)}`;
  };
}

/** `faults` are those of the table that a result could not even express. */
export async function readWritten(
  request: Request,
  flags: WrittenFlags,
): Promise<{ written: Written; faults: Problems }> {
  const { table, points, sites, unit } = request;
  const { labels, names, strays } = readLabels(request);
  const problems = new Problems(tableWording(request, names));
  for (const row of strays)
    problems.add(`There is a cluster at ${describeRow(table, row)}, which has no usable values.`);
  const column = findAddedColumn(table, "distance");
  const lengths = column === undefined ? undefined : numberColumn(table, column);
  const distances = lengths && Float64Array.from(points.rows, (row) => fromUnit(lengths[row], unit));
  const written = { labels, names, distances };
  if (flags.centers === "free" || flags.objective === "variance") {
    return { written: { ...written, ...(await readFreeCenters(request, names, flags, problems)) }, faults: problems };
  }
  if (flags.centersFile !== undefined) throw new InputError("--centers-file is for free centers. Add --centers free.");
  const centers = new Int32Array(names.length).fill(-1);
  const centerAt = sites ? siteReader(request, problems) : centerReader(request, problems);
  labels.forEach((label, point) => {
    const center = label < 0 ? -1 : centerAt(point);
    if (center < 0) return;
    if (centers[label] >= 0 && centers[label] !== center)
      problems.add(say`There are two centers in ${{ cluster: label }}.`);
    centers[label] = center;
  });
  centers.forEach((center, label) => {
    if (center < 0) problems.add(say`There is no center in ${{ cluster: label }}.`);
  });
  return { written: { ...written, centers }, faults: problems };
}

/** `strays` are the rows that have a cluster but are no points. */
function readLabels({ table, points }: Request): { labels: Int32Array; names: string[]; strays: number[] } {
  const strays: number[] = [];
  const read = keyReader(table, requireColumn(table, "cluster"), "");
  const labels = new Int32Array(points.rows.length).fill(-1);
  const labelOf = new Map<string, number>();
  indexOfRows(table, points.rows).forEach((point, row) => {
    const name = read(row).trim();
    if (name === "" || name === "-1") return;
    if (!labelOf.has(name)) labelOf.set(name, labelOf.size);
    if (point < 0) strays.push(row);
    else labels[point] = labelOf.get(name) ?? -1;
  });
  return { labels, names: [...labelOf.keys()], strays };
}

/** Gives the point itself if it is marked as a center, and otherwise −1. */
function centerReader({ table, points }: Request, problems: Problems): (point: number) => number {
  const column = findColumn(table, requireColumn(table, "is_center"));
  return (point) => {
    const isCenter = parseYesNo(table.text(points.rows[point], column));
    if (isCenter === undefined)
      problems.add(`Neither true nor false: ${describeCell(table, points.rows[point], column)}.`);
    return isCenter ? point : -1;
  };
}

function siteReader({ table, points, sites }: Request, problems: Problems): (point: number) => number {
  const read = keyReader(table, requireColumn(table, "site"), "");
  const siteOf = new Map(sites?.names.map((name, site) => [name, site]));
  return (point) => {
    const name = read(points.rows[point]).trim();
    if (!siteOf.has(name)) problems.add(say`The site ${quoted(name)} of ${{ point }} is unknown. Check --site-id.`);
    return siteOf.get(name) ?? -1;
  };
}

async function readFreeCenters({ points }: Request, names: string[], flags: WrittenFlags, problems: Problems) {
  if (!("coords" in points)) throw new InputError("Free centers need coordinates, so they do not go with --distances.");
  if (flags.centersFile === undefined) {
    throw new InputError(
      "The table does not say where free centers lie. Pass the --centers-out file as --centers-file.",
    );
  }
  const file = await readSideTable(flags.centersFile, flags, (table, onNotice) =>
    readCenters(table, points, flags, onNotice),
  );
  const { coords, dims } = file.points;
  const placeOf = new Map(file.names.map((name, place) => [name, place]));
  const centerCoords = new Float64Array(names.length * dims);
  names.forEach((name, label) => {
    const place = placeOf.get(name);
    if (place === undefined) problems.add(say`The centers file lacks ${{ cluster: label }}.`);
    else centerCoords.set(coords.subarray(place * dims, (place + 1) * dims), label * dims);
  });
  return { centers: new Int32Array(names.length).fill(-1), centerCoords };
}
