// Reads --neighbours, and joins it to the rows.
import { InputError } from "../../errors.js";
import { parseGal } from "../../io/areas/gal.js";
import { sampleRows } from "../../io/columns/detect.js";
import { findColumn } from "../../io/columns/lookup.js";
import { decodeUtf8 } from "../../io/files/bytes.js";
import { toUtf8 } from "../../io/files/encoding.js";
import { openSource } from "../../io/files/source.js";
import type { OnNotice, Table } from "../../io/types.js";
import { counted, quoted, quotedList } from "../../io/wording.js";
import type { RequestFlags } from "../flags/groups.js";
import { notice } from "../terminal/print.js";
import { columnList, readIds, readSideTable, unguarded } from "./tables.js";

type RowOfId = Map<string, number>;

/** An id with itself says that it is known, and links nothing. */
type Pair = [id: string, other: string];

/** Pairs of rows. */
export async function readNeighbours(path: string, table: Table, flags: RequestFlags): Promise<number[][]> {
  const { pairs, rowOf } = await (/\.gal(?:\.gz)?$/i.test(path) ? readGal : readPairs)(path, table, flags);
  const [known, unknown] = [new Set<string>(), new Set<string>()];
  const linked: number[][] = [];
  for (const pair of pairs) {
    for (const id of pair) (rowOf.has(id) ? known : unknown).add(id);
    const [row, other] = pair.map((id) => rowOf.get(id));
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
  const absent = flags.contiguous ? [] : [...rowOf.keys()].filter((id) => !known.has(id));
  if (absent.length > 0) {
    notice(`Found ${counted(absent.length, "id")} of ${table.name} nowhere in ${path}: ${quotedList(absent, 3)}.`);
  }
  return linked;
}

async function readGal(path: string, table: Table, flags: RequestFlags): Promise<{ pairs: Pair[]; rowOf: RowOfId }> {
  if (flags.neighbourColumns !== undefined)
    throw new InputError("A GAL file has no columns. Leave out --neighbour-columns.");
  const { bytes } = toUtf8(await openSource(path, path), path, {});
  const { idColumn, lists } = parseGal(decodeUtf8(bytes.read(0, bytes.length)), path);
  const pairs = lists.flatMap(({ id, neighbours }) => [id, ...neighbours].map((other): Pair => [id, other]));
  const column = flags.id ?? table.columns.find((name) => name.toLowerCase() === idColumn?.toLowerCase());
  if (column !== undefined) return { pairs, rowOf: readIds(table, column, "--id") };
  // PySAL counts rows from 0, and GeoDa and spdep from 1.
  const first = lists.some(({ id }) => id === "0") ? 0 : 1;
  const rowOf = new Map(Array.from({ length: table.rowCount }, (_, row) => [String(first + row), row]));
  if (lists.length === table.rowCount && lists.every(({ id }) => rowOf.has(id))) return { pairs, rowOf };
  const named = idColumn === undefined ? "" : `, which its header calls ${quoted(idColumn)}`;
  throw new InputError(
    `The ids in ${path} do not number the rows of ${table.name}. Name their column with --id${named}.`,
  );
}

async function readPairs(path: string, table: Table, flags: RequestFlags): Promise<{ pairs: Pair[]; rowOf: RowOfId }> {
  if (flags.id === undefined)
    throw new InputError("--neighbours with pairs of ids needs --id too. A GAL file ends in .gal.");
  const rowOf = readIds(table, flags.id, "--id");
  const pairs = await readSideTable(path, flags, (source, onNotice) => {
    const columns = findIdColumns(source, rowOf, flags, onNotice);
    const listed = Array.from({ length: source.rowCount }, (_, row) => columns.map((at) => idAt(source, row, at)));
    // A first pair of names looks just like a header.
    const header = columns.map((column) => source.columns[column].trim());
    if (source.hasHeader && header.every((name) => rowOf.has(name))) listed.push(header);
    return listed.map(([id, other]): Pair => [id || other, other || id]).filter(([id]) => id !== "");
  });
  if (pairs.length === 0) throw new InputError(`${path} has no pairs of ids.`);
  return { pairs, rowOf };
}

function idAt(source: Table, row: number, column: number): string {
  return unguarded(source.text(row, column)).trim();
}

function findIdColumns(
  source: Table,
  rowOf: RowOfId,
  { neighbourColumns }: RequestFlags,
  onNotice: OnNotice,
): number[] {
  const flag = "--neighbour-columns";
  const rows = sampleRows(source);
  // A column without a name holds the row numbers that R and pandas write.
  const holdsIds = (column: number): boolean =>
    source.columns[column] !== "" &&
    2 * rows.filter((row) => rowOf.has(idAt(source, row, column))).length > rows.length;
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
