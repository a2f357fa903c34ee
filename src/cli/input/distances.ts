// Reads --distances, and joins it to the points and the sites.
import { InputError } from "../../errors.js";
import { describeCell, findColumn, indexOfRows } from "../../io/columns/lookup.js";
import { numberColumns } from "../../io/columns/values.js";
import type { Table } from "../../io/index.js";
import { isMissing } from "../../io/numbers/written.js";
import { RoutedTable } from "../../io/table/graph.js";
import type { OnNotice, UsableRows } from "../../io/types.js";
import { counted, quoted, quotedList } from "../../io/wording.js";
import type { DistanceMatrix, DistancePairs } from "../../types.js";
import type { RequestFlags } from "../flags/groups.js";
import { findOneWay, isOneWayMatrix, mirrorMatrix, mirrorPairs, ONE_WAY, type Pairs } from "./both-ways.js";
import { rowFinder } from "./ids.js";
import type { Sites } from "./sites.js";
import { columnList, keyReader, readIds, readSideTable, unguarded } from "./tables.js";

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
  symmetric?: boolean;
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
  const { distances: path = "", distanceColumns, symmetric } = flags;
  const interpret = (source: Table, onNotice: OnNotice) => {
    if (source.rowCount === 0) throw new InputError(`${source.name} has no rows of distances.`);
    if (source instanceof RoutedTable && distanceColumns !== undefined) {
      throw new InputError(`${source.name} is a router's matrix, which has no columns. Leave out --distance-columns.`);
    }
    const join = { points, centers, symmetric, onNotice };
    return distanceColumns === undefined ? readMatrix(source, join) : readPairs(source, distanceColumns, join);
  };
  // A header of numeric ids looks like one more row of distances.
  const isLabelledMatrix = distanceColumns === undefined && flags.id !== undefined;
  const input = await readSideTable(path, flags, interpret, { header: isLabelledMatrix, sideFile: "distances" });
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
  if (join.symmetric) noteAbsent([point, center], source.name, "points", join);
  const column = findColumn(source, names[2], flag);
  const [distance] = readLengths(source, [column], join.onNotice);
  const isGap = (length: number) => !(length < Infinity);
  const gaps = distance.reduce((count, length) => count + Number(isGap(length)), 0);
  if (gaps > 0) {
    const first = describeCell(source, distance.findIndex(isGap), column);
    join.onNotice(`Took ${counted(gaps, "pair")} without a distance as unreachable. The first has ${first}.`);
  }
  const isKept = (_: number, row: number) => point[row] >= 0 && center[row] >= 0 && distance[row] >= 0;
  const pairs = keepPairs({ point, center, distance }, isKept);
  const pointCount = join.points.rows.length;
  if (join.centers !== join.points) return { pairs: reachable(pairs), pointCount };
  const toItself = pairs.distance.filter((_, pair) => pairs.point[pair] === pairs.center[pair]);
  noteDiagonal(toItself, source, join);
  for (let pair = 0; pair < pairs.point.length; pair++)
    if (pairs.point[pair] === pairs.center[pair]) pairs.distance[pair] = 0;
  const { lone, isOneWay } = findOneWay(pairs, pointCount);
  if (isOneWay && !join.symmetric) join.onNotice(ONE_WAY);
  return { pairs: reachable(join.symmetric ? mirrorPairs(pairs, lone) : pairs), pointCount };
}

/** Transport models give each zone a time for trips within it, but a point that is a center has no way to go. */
function noteDiagonal(diagonal: Float64Array, source: Table, { onNotice }: Join): void {
  const count = diagonal.filter((length) => length > 0 && length < Infinity).length;
  if (count > 0)
    onNotice(
      `Took the distance from a point to itself as 0, where ${source.name} gives more (${counted(count, "point")}).`,
    );
}

function reachable(pairs: Pairs): Pairs {
  return keepPairs(pairs, (_, pair) => pairs.distance[pair] < Infinity);
}

function keepPairs({ point, center, distance }: Pairs, isKept: (value: number, pair: number) => boolean): Pairs {
  return { point: point.filter(isKept), center: center.filter(isKept), distance: distance.filter(isKept) };
}

function readMatrix(source: Table, join: Join): DistanceMatrix {
  const { points, centers } = join;
  const hasIds = points.rowOfId && !(source instanceof RoutedTable);
  const { pointOfRow, centerOfColumn } = hasIds ? alignByIds(source, join) : alignByOrder(source, join);
  const matrix = Array.from(points.rows, () => new Float64Array(centers.rows.length).fill(Number.NaN));
  const columns = [...centerOfColumn.keys()].filter((column) => centerOfColumn[column] >= 0);
  readLengths(source, columns, join.onNotice).forEach((lengths, i) => {
    const center = centerOfColumn[columns[i]];
    for (let row = 0; row < lengths.length; row++) {
      if (pointOfRow[row] >= 0 && lengths[row] >= 0) matrix[pointOfRow[row]][center] = lengths[row];
    }
  });
  if (join.symmetric) mirrorMatrix(matrix);
  else if (centers === points && isOneWayMatrix(matrix)) join.onNotice(ONE_WAY);
  if (centers === points)
    noteDiagonal(
      Float64Array.from(matrix, (row, point) => row[point]),
      source,
      join,
    );
  for (const [point, row] of matrix.entries()) {
    for (let center = 0; center < row.length; center++) {
      if (centers === points && center === point) row[center] = 0;
      else if (!(row[center] < Infinity)) row[center] = Infinity;
    }
  }
  return { matrix };
}

const LONG_FORM = "If it has one pair on each row, pass --distance-columns POINT,CENTER,DISTANCE.";

function alignByOrder(source: Table, { points, centers }: Join) {
  const [height, width] = [points.table.rowCount, centers.table.rowCount];
  if (source.rowCount !== height || source.columns.length !== width) {
    const idFlags = points === centers ? "--id" : "--id and --site-id";
    const advice =
      source instanceof RoutedTable
        ? `Ask the router for every row of ${points.table.name} to every row of ${centers.table.name}, in their order.`
        : `If its first row and column hold ids, pass ${idFlags}. ${LONG_FORM} That needs ${idFlags} too.`;
    throw new InputError(
      `${source.name} has ${counted(source.rowCount, "row")} of ${counted(source.columns.length, "cell")}, but a ` +
        `plain matrix needs ${height} of ${width}. ${advice}`,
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
  const pointOfRow = align(rowIds, `the first column of ${source.name}`, "points");
  const centers = align(columnIds, `the header of ${source.name}`, "centers");
  if (join.symmetric) noteAbsent([pointOfRow, centers], source.name, "points", join);
  return { pointOfRow, centerOfColumn: Int32Array.from([-1, ...centers]) };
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
  const findRow = rowFinder(rowOfId);
  const indices = new Int32Array(ids.count).fill(-1);
  const unknown = new Set<string>();
  let isAnyKnown = false;
  for (let i = 0; i < ids.count; i++) {
    const id = ids.at(i).trim();
    const row = findRow(id);
    if (row === undefined) unknown.add(id);
    else [indices[i], isAnyKnown] = [indexOfRow[row], true];
  }
  const examples = quotedList([...unknown], 3);
  if (!isAnyKnown) {
    const hint = role === "centers" && flag === "--id" ? " If the centers are not points, list them with --sites." : "";
    throw new InputError(
      `No id in ${where} (${examples}) is an ${flag} of ${table.name} (${quotedList([...rowOfId.keys()], 3)}). ` +
        `Ids are matched as text, so 007 is not 7.${hint}`,
    );
  }
  if (unknown.size > 0) {
    join.onNotice(`Passed over ${counted(unknown.size, "id")} in ${where} that ${table.name} lacks: ${examples}.`);
  }
  if (!join.symmetric) noteAbsent([indices], where, role, join);
  return indices;
}

/** Says which of a side's ids are in none of these lists from `match`. */
function noteAbsent(lists: Int32Array[], where: string, role: "points" | "centers", join: Join): void {
  const { table, rows, rowOfId = [] } = join[role];
  const isMentioned = new Uint8Array(rows.length);
  for (const list of lists) for (const index of list) if (index >= 0) isMentioned[index] = 1;
  const indexOfRow = indexOfRows(table, rows);
  const absent = [...rowOfId].filter(([, row]) => isMentioned[indexOfRow[row]] === 0).map(([id]) => id);
  if (absent.length === 0) return;
  join.onNotice(
    `Found ${counted(absent.length, "id")} of ${table.name} nowhere in ${where}: ${quotedList(absent, 3)}.`,
  );
}

/** NaN for an empty cell or one such as NA, and Infinity for one such as inf. Anything else must be a distance. */
function readLengths(source: Table, columns: number[], onNotice: OnNotice): Float64Array[] {
  return numberColumns(source, columns, onNotice).map((lengths, i) =>
    lengths.map((length, row) => {
      if (length >= 0) return length;
      const text = source.text(row, columns[i]).trim();
      if (Number.isNaN(length) && /^\+?(inf(inity)?|∞)$/i.test(text)) return Infinity;
      if (Number.isNaN(length) && isMissing(text)) return Number.NaN;
      const cell = describeCell(source, row, columns[i]);
      throw new InputError(`A distance is 0 or more, or empty where there is no way, but found ${cell}.`);
    }),
  );
}
