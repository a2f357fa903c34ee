// Writes an anonymised table, but only once a draft of it has been read back and recounted.
import { createReadStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeAtomically } from "../../../io/files/atomic.js";
import { CsvTable } from "../../../io/formats/csv/table.js";
import { outputFormat } from "../../../io/formats/index.js";
import {
  type Column,
  type OutputFormat,
  type ReadOptions,
  readTable,
  type Table,
  type TablePoints,
  writeTable,
} from "../../../io/index.js";
import { distinctNames, planOutput } from "../../../io/output/plan.js";
import { counted } from "../../../io/wording.js";
import { gzipped } from "../../../io/write.js";
import type { OutputFlags } from "../../flags/groups.js";
import { CheckFailed } from "../../terminal/failure.js";
import { notice } from "../../terminal/print.js";

export interface Edits {
  table: Table;
  points: TablePoints;
  /** The columns of `--by`. */
  strata: number[];
  replace: Column[];
  drop: string[];
}

/** Its length in bytes. A file keeps it, but in a pipe it is in the way. */
const BYTE_ORDER_MARK = 3;

export async function writeRelease(
  edits: Edits,
  path: string,
  flags: OutputFlags & { minSize: number; threads?: number },
): Promise<void> {
  const { table, points, replace, drop } = edits;
  const format = outputFormat(path, flags.format);
  const folder = mkdtempSync(join(tmpdir(), "quorate-"));
  const removeDraft = () => rmSync(folder, { recursive: true, force: true });
  process.on("exit", removeDraft);
  try {
    const draft = join(folder, /\.geoparquet$/i.test(path) ? "draft.geoparquet" : "draft");
    // Masked ages and incomes are no position to build a geometry from.
    const located = points.geographic || points.columnIndices.length < points.dims ? points : undefined;
    const options = { replace, drop, points: located };
    await writeTable(table, draft, { ...options, format, formulaGuard: flags.formulaGuard, onNotice: notice });
    const written = await readTable(draft, { ...dialectOf(table, format), threads: flags.threads });
    recount(written, findWritten(edits, written), { rows: points.rows.length, minSize: flags.minSize });
    const isMarked = written instanceof CsvTable && written.head.marked;
    const bytes = createReadStream(draft, { start: path === "-" && isMarked ? BYTE_ORDER_MARK : 0 });
    await writeAtomically(path, /\.gz$/i.test(path) ? gzipped(bytes) : bytes);
  } finally {
    process.off("exit", removeDraft);
    removeDraft();
  }
}

/** Leaves nothing about the draft to be guessed. */
function dialectOf(table: Table, format: OutputFormat): ReadOptions {
  if (format !== "csv" && format !== "tsv") return format === "xlsx" ? { format, header: true } : { format };
  const own = table instanceof CsvTable ? String.fromCharCode(table.head.delimiter) : ",";
  const delimiter = format === "tsv" ? "tab" : own.trim() || ",";
  return { format, delimiter, header: true, encoding: "utf-8" };
}

/** Where the masked columns and the strata are in the draft. A format may turn a position into its own geometry. */
function findWritten({ table, points, strata, replace, drop }: Edits, written: Table): Columns {
  const { columns } = planOutput(table, "csv", { replace, drop });
  const keepsOrder = ["csv", "tsv", "xlsx"].includes(written.format);
  const names = distinctNames(columns, written.format !== "parquet");
  const find = (places: readonly number[]): number[] =>
    [...columns.keys()]
      .filter((i) => places.includes(columns[i].place ?? -1))
      .map((i) => (keepsOrder ? i : written.columns.indexOf(names[i])));
  const named = find(points.columnIndices);
  const hasMoved = named.includes(-1) || (points.geographic && !table.position);
  const geometry = hasMoved ? (written.position?.columns ?? []) : [];
  const isThere = (column: number): boolean => column >= 0;
  return { masked: [...named.filter(isThere), ...geometry], strata: find(strata).filter(isThere) };
}

interface Columns {
  masked: number[];
  strata: number[];
}

/** Throws unless `rows` rows have masked values, each combination of them at least `minSize` times in its stratum. */
export function recount(
  written: Table,
  { masked, strata }: Columns,
  expected: { rows: number; minSize: number },
): void {
  const counts = new Map<string, number>();
  let rows = 0;
  for (let row = 0; row < written.rowCount; row++) {
    const cells = masked.map((column) => written.text(row, column));
    if (cells.every((cell) => cell === "")) continue;
    for (const column of strata) cells.push(written.text(row, column));
    const key = JSON.stringify(cells);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    rows++;
  }
  let rare = 0;
  for (const count of counts.values()) rare += +(count < expected.minSize);
  if (rare === 0 && rows === expected.rows) return;
  const fault =
    rare > 0
      ? `${counted(rare, "combination")} would occur fewer than ${expected.minSize} times`
      : `it would have ${counted(rows, "row")} with masked values instead of ${expected.rows}`;
  throw new CheckFailed(`The release was not written: read back, ${fault}. Try another format, and report this.`);
}
