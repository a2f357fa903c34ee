// Reads --distances, and joins it to the points and the sites.
import { InputError } from "../../errors.js";
import { describeCell, findColumn } from "../../io/columns/lookup.js";
import { numberColumns } from "../../io/columns/values.js";
import type { Table } from "../../io/index.js";
import { isMissing } from "../../io/numbers/written.js";
import type { OnNotice, UsableRows } from "../../io/types.js";
import { counted, quoted, quotedList } from "../../io/wording.js";
import type { DistanceMatrix, DistancePairs } from "../../types.js";
import type { RequestFlags } from "../flags/groups.js";
import type { Sites } from "./sites.js";
import { columnList, indexOfRows, keyReader, readIds, readSideTable, unguarded } from "./tables.js";

/** The points, or the centers that they may have. */
interface Side {
  table: Table;
  rows: Int32Array;
  flag: string;
  rowOfId?: Map<string, number>;
}

interface Join {
  points: Side;
  centers: Side;
  onNotice: OnNotice;
}

export async function readOwnDistances(
  table: Table,
  { rows }: UsableRows,
  sites: Sites | undefined,
  flags: RequestFlags,
): Promise<DistanceMatrix | DistancePairs> {
  const side = (table: Table, rows: Int32Array, id: string | undefined, flag: string): Side => {
    return { table, rows, flag, rowOfId: id === undefined ? undefined : readIds(table, id, flag) };
  };
  const points = side(table, rows, flags.id, "--id");
  const centers = sites ? side(sites.table, sites.points.rows, flags.siteId, "--site-id") : points;
  const { distances: path = "", distanceColumns } = flags;
  const interpret = (source: Table, onNotice: OnNotice) => {
    if (source.rowCount === 0) throw new InputError(`${source.name} has no rows of distances.`);
    const join = { points, centers, onNotice };
    return distanceColumns === undefined ? readMatrix(source, join) : readPairs(source, distanceColumns, join);
  };
  // A header of numeric ids looks like one more row of distances.
  const isLabelledMatrix = distanceColumns === undefined && flags.id !== undefined;
  const input = await readSideTable(path, flags, interpret, isLabelledMatrix);
  return sites ? { ...input, siteCount: centers.rows.length } : input;
}

function readPairs(source: Table, list: string, join: Join): DistancePairs {
  const flag = "--distance-columns";
  const names = columnList(source, list);
  if (names.length !== 3) {
    throw new InputError(`${flag} takes three columns, POINT,CENTER,DISTANCE, but ${quoted(list)} is ${names.length}.`);
  }
  const [point, center] = (["points", "centers"] as const).map((role, i) => {
    const ids = { count: source.rowCount, at: keyReader(source, names[i], flag) };
    return match(ids, `column ${quoted(names[i])} of ${source.name}`, role, join);
  });
  const column = findColumn(source, names[2], flag);
  const [distance] = readLengths(source, [column], join.onNotice);
  const gaps = distance.reduce((count, length) => count + Number(length === Infinity), 0);
  if (gaps > 0) {
    const first = describeCell(source, distance.indexOf(Infinity), column);
    join.onNotice(`Took ${counted(gaps, "pair")} without a distance as unreachable. The first has ${first}.`);
  }
  const isKept = (_: number, row: number) => point[row] >= 0 && center[row] >= 0 && distance[row] < Infinity;
  return {
    pairs: { point: point.filter(isKept), center: center.filter(isKept), distance: distance.filter(isKept) },
    pointCount: join.points.rows.length,
  };
}

function readMatrix(source: Table, join: Join): DistanceMatrix {
  const { points, centers } = join;
  const { pointOfRow, centerOfColumn } = points.rowOfId ? alignByIds(source, join) : alignByOrder(source, join);
  const matrix = Array.from(points.rows, (_, point) => {
    const row = new Float64Array(centers.rows.length).fill(Infinity);
    if (centers === points) row[point] = 0;
    return row;
  });
  const columns = [...centerOfColumn.keys()].filter((column) => centerOfColumn[column] >= 0);
  readLengths(source, columns, join.onNotice).forEach((lengths, i) => {
    const center = centerOfColumn[columns[i]];
    for (let row = 0; row < lengths.length; row++) {
      if (pointOfRow[row] >= 0 && lengths[row] < Infinity) matrix[pointOfRow[row]][center] = lengths[row];
    }
  });
  return { matrix };
}

const LONG_FORM = "If it has one pair on each row, pass --distance-columns POINT,CENTER,DISTANCE.";

function alignByOrder(source: Table, { points, centers }: Join) {
  const [height, width] = [points.table.rowCount, centers.table.rowCount];
  if (source.rowCount !== height || source.columns.length !== width) {
    throw new InputError(
      `${source.name} has ${counted(source.rowCount, "row")} of ${counted(source.columns.length, "cell")}, but a ` +
        `plain matrix needs ${height} of ${width}. If its first row and column hold ids, pass --id. ${LONG_FORM}`,
    );
  }
  const [pointOfRow, centerOfColumn] = [points, centers].map(({ table, rows }) => indexOfRows(table, rows));
  return { pointOfRow, centerOfColumn };
}

function alignByIds(source: Table, join: Join) {
  const rowIds = Array.from({ length: source.rowCount }, (_, row) => unguarded(source.text(row, 0)).trim());
  const columnIds = source.columns.slice(1).map((name) => unguarded(name).trim());
  const align = (ids: string[], where: string, role: "points" | "centers") => {
    const seen = new Set<string>();
    const repeated = ids.find((id) => seen.size === seen.add(id).size);
    if (repeated !== undefined) throw new InputError(`${quoted(repeated)} is repeated in ${where}. ${LONG_FORM}`);
    return match({ count: ids.length, at: (i) => ids[i] }, where, role, join);
  };
  return {
    pointOfRow: align(rowIds, `the first column of ${source.name}`, "points"),
    centerOfColumn: Int32Array.from([-1, ...align(columnIds, `the header of ${source.name}`, "centers")]),
  };
}

/** The point or center that each id stands for; −1 if the id is unknown or its row was skipped. */
function match(
  ids: { count: number; at(i: number): string },
  where: string,
  role: "points" | "centers",
  join: Join,
): Int32Array {
  const { table, rows, flag, rowOfId = new Map<string, number>() } = join[role];
  const indexOfRow = indexOfRows(table, rows);
  const indices = new Int32Array(ids.count).fill(-1);
  const unknown = new Set<string>();
  const isMentioned = new Uint8Array(table.rowCount);
  for (let i = 0; i < ids.count; i++) {
    const id = ids.at(i).trim();
    const row = rowOfId.get(id);
    if (row === undefined) unknown.add(id);
    else [indices[i], isMentioned[row]] = [indexOfRow[row], 1];
  }
  const examples = quotedList([...unknown], 3);
  if (!isMentioned.includes(1)) {
    const hint = role === "centers" && flag === "--id" ? " If the centers are not points, list them with --sites." : "";
    throw new InputError(
      `No id in ${where} (${examples}) is an ${flag} of ${table.name} (${quotedList([...rowOfId.keys()], 3)}). ` +
        `Ids are matched as text, so 007 is not 7.${hint}`,
    );
  }
  if (unknown.size > 0) {
    join.onNotice(`Passed over ${counted(unknown.size, "id")} in ${where} that ${table.name} lacks: ${examples}.`);
  }
  const absent = [...rowOfId].filter(([, row]) => !isMentioned[row] && indexOfRow[row] >= 0).map(([id]) => id);
  if (absent.length > 0) {
    join.onNotice(
      `Found ${counted(absent.length, "id")} of ${table.name} nowhere in ${where}: ${quotedList(absent, 3)}.`,
    );
  }
  return indices;
}

/** An empty cell, or one such as NA or inf, means that there is no way. Anything else must be a distance. */
function readLengths(source: Table, columns: number[], onNotice: OnNotice): Float64Array[] {
  return numberColumns(source, columns, onNotice).map((lengths, i) =>
    lengths.map((length, row) => {
      if (length >= 0) return length;
      const text = source.text(row, columns[i]).trim();
      if (Number.isNaN(length) && (isMissing(text) || /^\+?(inf(inity)?|∞)$/i.test(text))) return Infinity;
      const cell = describeCell(source, row, columns[i]);
      throw new InputError(`A distance is 0 or more, or empty where there is no way, but found ${cell}.`);
    }),
  );
}
