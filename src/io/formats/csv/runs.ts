// The part of reading a file that workers do. Only a pass from the top tells which line ends are quoted, so a task
// assumes that its chunk starts with a record, and its answer counts only if the record before it does end there.
import type { Task } from "../../../parallel/steps.js";
import { FORMULA, hasSuspectField, numberIn } from "./fields.js";
import { RecordScanner, type Syntax } from "./records.js";
import { joinsRows } from "./stray-quotes.js";

export interface RunFormat extends Syntax {
  width: number;
  /** The columns to read as numbers, all different, and their decimal mark. */
  numeric: readonly number[];
  mark: number;
}

/** The records of a chunk up to the first that is blank, broken or of another width. */
export interface Run {
  /** Within the chunk: where each row starts, and then where the last one ends. */
  starts: Int32Array;
  oddities: Uint8Array;
  /** Row-major. */
  numbers: Float64Array;
  /** The rows that have line breaks within quotes, and how many. */
  breaks: [row: number, count: number][];
}

let scratch: Omit<Run, "breaks"> | undefined;

/** A chunk must end with a line feed. */
export const csvTask: Task<RunFormat, Uint8Array, Run> = {
  name: "csv",
  run(format, chunk) {
    // Each field takes at least the byte that ends it.
    const most = chunk.length + 1;
    if (!scratch || scratch.starts.length < most) {
      scratch = {
        starts: new Int32Array(2 * most),
        oddities: new Uint8Array(2 * most),
        numbers: new Float64Array(2 * most),
      };
    }
    const run = { ...scratch, breaks: [] };
    const count = scanRun(format, chunk, run);
    return {
      starts: run.starts.slice(0, count + 1),
      oddities: run.oddities.slice(0, count),
      numbers: run.numbers.slice(0, count * format.numeric.length),
      breaks: run.breaks,
    };
  },
};

/** Fills a run whose arrays are long enough, and returns how many rows it has. */
function scanRun(format: RunFormat, chunk: Uint8Array, { starts, oddities, numbers, breaks }: Run): number {
  const { width, mark, numeric } = format;
  const scanner = new RecordScanner(format);
  let row = 0;
  for (starts[0] = 0; starts[row] < chunk.length; starts[++row] = scanner.next) {
    scanner.scan(chunk, starts[row]);
    if (scanner.fault !== "" || scanner.fieldCount !== width || scanner.isBlank(chunk)) break;
    if (joinsRows(chunk, scanner, format)) break;
    if (scanner.innerLines > 0) breaks.push([row, scanner.innerLines]);
    oddities[row] = hasSuspectField(chunk, scanner) ? FORMULA : 0;
    for (let i = 0; i < numeric.length; i++)
      numbers[row * numeric.length + i] = numberIn(chunk, scanner, numeric[i], mark);
  }
  return row;
}
