// Writes an anonymised table, but only once a draft of it has been read back and recounted.
import { createReadStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { writeAtomically } from "../../../io/files/atomic.js";
import { isGzipName } from "../../../io/files/names.js";
import { CsvTable } from "../../../io/formats/csv/table.js";
import { FORMATS, outputFormat } from "../../../io/formats/index.js";
import { type OutputFormat, type ReadOptions, readTable, type Table, writeTable } from "../../../io/index.js";
import { rowGeometries } from "../../../io/output/geometries.js";
import { distinctNames, type Output } from "../../../io/output/plan.js";
import { isEmpty } from "../../../io/table/cells.js";
import { wholeOf } from "../../../io/table/subset.js";
import { quoted } from "../../../io/wording.js";
import { gzipped } from "../../../io/write.js";
import type { Edits } from "./edits.js";
import type { AnonymizeFlags } from "./flags.js";
import { failedRecount, type Promised, recount, type WrittenColumns } from "./recount.js";
import type { Roles } from "./roles.js";

export interface Draft {
  edits: Edits;
  /** The columns that the edits lead to. */
  planned: Output;
  roles: Roles;
  promised: Promised;
}

/** Its length in bytes. A file keeps it, but in a pipe it is in the way. */
const BYTE_ORDER_MARK = 3;

export async function writeRelease(draft: Draft, path: string, flags: AnonymizeFlags): Promise<void> {
  const { table, ...edits } = draft.edits;
  const format = outputFormat(path, flags.format);
  const options = { ...edits, format, formulaGuard: flags.formulaGuard };
  const folder = mkdtempSync(join(tmpdir(), "quorate-"));
  const removeDraft = () => rmSync(folder, { recursive: true, force: true });
  process.on("exit", removeDraft);
  try {
    // Some formats heed the name. A draft is never gzipped, so that its bytes can be passed on either way.
    const file = join(
      folder,
      basename(path)
        .replace(/^-$/, "release")
        .replace(/(?<=.)(?:\.gz)+$/i, ""),
    );
    await writeTable(table, file, options);
    const written = await readTable(file, {
      ...dialectOf(wholeOf(table), format),
      everyRow: true,
      threads: flags.threads,
    });
    recount(written, findWritten(draft, written), draft.promised);
    if (FORMATS[format].isSeveralFiles) {
      await writeTable(table, path, { ...options, onNotice: undefined });
      return;
    }
    const isMarked = written instanceof CsvTable && written.head.marked;
    const bytes = createReadStream(file, { start: path === "-" && isMarked ? BYTE_ORDER_MARK : 0 });
    await writeAtomically(path, isGzipName(path) ? gzipped(bytes) : bytes);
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
  const decimal = table.decimal?.given ? table.decimal.mark : undefined;
  return { format, delimiter, decimal, header: true, encoding: "utf-8" };
}

/** Where the columns are in the draft. A format may rename them, or turn a position into its own geometry. */
function findWritten({ edits: { table, points }, planned, roles }: Draft, written: Table): WrittenColumns {
  const { columns } = planned;
  const geometry = written.position?.columns ?? [];
  const isPosition = (place = -1): boolean =>
    [points?.columnIndices, table.position?.columns].some((own) => own?.includes(place));
  const names = distinctNames(columns, written.format !== "parquet");
  const find = (place: number): number[] => {
    const i = columns.findIndex((column) => column.place === place);
    if (["csv", "tsv", "xlsx"].includes(written.format) && written.columns.length === columns.length) return [i];
    if (written.columns.includes(names[i])) return [written.columns.indexOf(names[i])];
    if (isPosition(place) && geometry.length > 0) return geometry;
    if (written.format === "shapefile" || written.format === "geopackage") {
      // These rename columns, but keep their order, perhaps after a key of their own.
      const inGeometry = rowGeometries(planned)?.columns ?? [];
      const later = columns.slice(i).filter((column) => !inGeometry.includes(column));
      return [...written.columns.keys()]
        .filter((column) => !geometry.includes(column))
        .slice(-later.length)
        .slice(0, 1);
    }
    // Some formats have no trace of a column that is empty.
    const { value } = columns[i];
    if (Array.from({ length: table.rowCount }, (_, row) => value(row)).every((cell) => isEmpty(cell) || cell === ""))
      return [];
    throw failedRecount(`it would have no column ${quoted(names[i])}`);
  };
  const builtGeometry = points && !table.position ? geometry : [];
  return {
    masked: [...roles.masked.flatMap(find), ...builtGeometry],
    strata: roles.strata.flatMap(find),
    sensitive: roles.sensitive === undefined ? undefined : find(roles.sensitive)[0],
  };
}
