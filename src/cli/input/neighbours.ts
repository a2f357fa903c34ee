// Reads --neighbours, and joins it to the rows.
import { InputError, unlessRefused } from "../../errors.js";
import { parseGal, parseGwt } from "../../io/areas/weights.js";
import { sampleRows } from "../../io/columns/detect.js";
import { findColumn } from "../../io/columns/lookup.js";
import { decodeUtf8 } from "../../io/files/bytes.js";
import { toUtf8 } from "../../io/files/encoding.js";
import { openSource } from "../../io/files/source.js";
import { GraphTable } from "../../io/table/graph.js";
import type { OnNotice, Table } from "../../io/types.js";
import { counted, quoted, quotedList } from "../../io/wording.js";
import type { RequestFlags } from "../flags/groups.js";
import { notice } from "../terminal/print.js";
import { rowFinder } from "./ids.js";
import { isWeightsFile } from "./side-files.js";
import { columnList, keyReader, readIds, readSideTable, unguarded } from "./tables.js";

type RowOfId = Map<string, number>;

/** An id with itself says that it is known, and links nothing. */
type Pair = [id: string, other: string];

interface Listed {
  pairs: Pair[];
  rowOf: RowOfId;
}

/** Pairs of rows. */
export async function readNeighbours(path: string, table: Table, flags: RequestFlags): Promise<number[][]> {
  const { pairs, rowOf } = await (isWeightsFile(path) ? readWeights : readTableOfLinks)(path, table, flags);
  const findRow = rowFinder(rowOf);
  const [known, unknown] = [new Set<number | undefined>(), new Set<string>()];
  const linked: number[][] = [];
  for (const pair of pairs) {
    const [row, other] = pair.map(findRow);
    for (const [end, found] of [row, other].entries()) {
      if (found === undefined) unknown.add(pair[end]);
      else known.add(found);
    }
    if (row !== undefined && other !== undefined) linked.push([row, other]);
  }
  if (known.size === 0) {
    throw new InputError(
      `No id in ${path} (${quotedList([...unknown], 3)}) is one of ${table.name} (${quotedList([...rowOf.keys()], 3)}). ` +
        "Check --id. Ids are matched as text, so 007 is not 7.",
    );
  }
  if (unknown.size > 0) {
    notice(
      `Passed over ${counted(unknown.size, "id")} in ${path} that ${table.name} lacks: ${quotedList([...unknown], 3)}.`,
    );
  }
  const absent = flags.contiguous ? [] : [...rowOf.keys()].filter((id) => !known.has(rowOf.get(id)));
  if (absent.length > 0) {
    notice(`Found ${counted(absent.length, "id")} of ${table.name} nowhere in ${path}: ${quotedList(absent, 3)}.`);
  }
  return linked;
}

async function readWeights(path: string, table: Table, flags: RequestFlags): Promise<Listed> {
  const isGal = /\.gal(?:\.gz)?$/i.test(path);
  refuseColumns(`A ${isGal ? "GAL" : "GWT"} file`, flags);
  const source = await openSource(path, path);
  const { bytes } = unlessRefused(() => toUtf8(source, path, {})) ?? toUtf8(source, path, { encoding: flags.encoding });
  const { idColumn, count, lists } = (isGal ? parseGal : parseGwt)(decodeUtf8(bytes.read(0, bytes.length)), path);
  const pairs = lists.flatMap(({ id, neighbours }) => [id, ...neighbours].map((other): Pair => [id, other]));
  const column = flags.id ?? table.columns.find((name) => name.toLowerCase() === idColumn?.toLowerCase());
  const ids = isGal ? lists.map(({ id }) => id) : pairs.flat();
  const rowOf = column === undefined ? numberedRows(table, count, ids) : readIds(table, column, "--id");
  if (rowOf) return { pairs, rowOf };
  const named = idColumn === undefined ? "" : `, which its header calls ${quoted(idColumn)}`;
  throw new InputError(
    `The ids in ${path} do not number the rows of ${table.name}. Name their column with --id${named}.`,
  );
}

function refuseColumns(what: string, { neighbourColumns }: RequestFlags): void {
  if (neighbourColumns !== undefined) throw new InputError(`${what} has no columns. Leave out --neighbour-columns.`);
}

/** The rows by their numbers, if that is what the ids of a file of `count` areas are. */
function numberedRows({ rowCount }: Table, count: number, ids: readonly string[]): RowOfId | undefined {
  // PySAL and NetworkX count rows from 0, and GeoDa and spdep from 1.
  const first = ids.includes("0") ? 0 : 1;
  const rowOf = new Map(Array.from({ length: rowCount }, (_, row) => [String(first + row), row]));
  // If neither the first row nor the last is named, either way of counting would fit.
  const isCertain = first === 0 || ids.includes(String(rowCount));
  return count === rowCount && isCertain && ids.every((id) => rowOf.has(id)) ? rowOf : undefined;
}

function readTableOfLinks(path: string, table: Table, flags: RequestFlags): Promise<Listed> {
  const rowOf = flags.id === undefined ? undefined : readIds(table, flags.id, "--id");
  return readSideTable(path, flags, (source, onNotice) => {
    if (source instanceof GraphTable) return readGraph(source, table, flags);
    if (!rowOf) {
      throw new InputError("--neighbours with pairs of ids needs --id too. A GAL or GWT file ends in .gal or .gwt.");
    }
    return { pairs: readPairs(source, rowOf, flags, onNotice), rowOf };
  });
}

/** Nodes are matched by their attribute that `--id` names, or else by their own ids. */
function readGraph(graph: GraphTable, table: Table, flags: RequestFlags): Listed {
  refuseColumns("A graph", flags);
  const { id } = flags;
  const attribute = id === undefined ? undefined : unlessRefused(() => keyReader(graph, id, "--id"));
  const ids = graph.nodeIds().map((own, node) => (attribute?.(node) ?? own).trim());
  const pairs = [...ids.map((own): Pair => [own, own]), ...graph.links().map(([a, b]): Pair => [ids[a], ids[b]])];
  if (id !== undefined) return { pairs, rowOf: readIds(table, id, "--id") };
  const byId = table.columns.includes("id") ? unlessRefused(() => readIds(table, "id", "--id")) : undefined;
  const rowOf = byId && ids.every((own) => byId.has(own)) ? byId : numberedRows(table, ids.length, ids);
  if (rowOf) return { pairs, rowOf };
  throw new InputError(
    `The nodes of ${graph.name} do not number the rows of ${table.name}. Name their column with --id.`,
  );
}

function readPairs(source: Table, rowOf: RowOfId, flags: RequestFlags, onNotice: OnNotice): Pair[] {
  const findRow = rowFinder(rowOf);
  const isId = (id: string): boolean => findRow(id) !== undefined;
  const columns = findIdColumns(source, isId, flags, onNotice);
  const listed = Array.from({ length: source.rowCount }, (_, row) => columns.map((at) => idAt(source, row, at)));
  // A first pair of names looks just like a header.
  const header = columns.map((column) => source.columns[column].trim());
  if (source.hasHeader && header.every(isId)) listed.push(header);
  const pairs = listed.map(([id, other]): Pair => [id || other, other || id]).filter(([id]) => id !== "");
  if (pairs.length === 0) throw new InputError(`${source.name} has no pairs of ids.`);
  return pairs;
}

function idAt(source: Table, row: number, column: number): string {
  return unguarded(source.text(row, column)).trim();
}

function findIdColumns(
  source: Table,
  isId: (id: string) => boolean,
  { neighbourColumns }: RequestFlags,
  onNotice: OnNotice,
): number[] {
  const flag = "--neighbour-columns";
  const rows = sampleRows(source);
  // A column without a name holds the row numbers that R and pandas write.
  const holdsIds = (column: number): boolean =>
    source.columns[column] !== "" && 2 * rows.filter((row) => isId(idAt(source, row, column))).length > rows.length;
  const all = [...source.columns.keys()];
  const named = neighbourColumns === undefined ? undefined : columnList(source, neighbourColumns);
  const columns =
    named?.map((name) => findColumn(source, name, flag)) ?? (all.length > 2 ? all.filter(holdsIds).slice(0, 2) : all);
  if (columns.length !== 2) {
    throw new InputError(
      `Name two columns of ids in ${source.name} with ${flag}. It has ${quotedList(source.columns)}.`,
    );
  }
  if (!named && all.length > 2) {
    onNotice(
      `Took each row of ${source.name} as a pair in ${quotedList(columns.map((column) => source.columns[column]))}.`,
    );
  }
  return columns;
}
