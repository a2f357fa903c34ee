import { InputError } from "../../../errors.js";
import { allocate } from "../../../parallel/memory.js";
import { Runner } from "../../../parallel/runner.js";
import { inParallel, type Steps } from "../../../parallel/steps.js";
import { chooseColumns } from "../../columns/detect.js";
import { findColumn } from "../../columns/lookup.js";
import { type Bytes, LF } from "../../files/bytes.js";
import type { ReadOptions } from "../../types.js";
import type { Intent, Source } from "../format.js";
import { decimalMarkOf } from "./fields.js";
import { type CsvHead, readCsvHead } from "./head.js";
import { RowIndex } from "./row-index.js";
import { csvTask, type Run } from "./runs.js";
import { CsvTable } from "./table.js";

const CHUNK_BYTES = 1 << 17;
const CHUNKS_AT_ONCE = 32;
/** A smaller file is read before a worker could start. */
const LEAST_SHARED_BYTES = 1 << 22;
const SAMPLE_BYTES = 1 << 16;

export async function readCsv(source: Source, options: ReadOptions): Promise<CsvTable> {
  const { bytes, intent } = source;
  const head = readCsvHead(source, options);
  if (!intent || bytes.length < LEAST_SHARED_BYTES)
    return new CsvTable(new RowIndex(bytes, head, head.body).walk(), options.onNotice);
  const index = new RowIndex(bytes, head, head.body, likelyNumeric(bytes, head, intent));
  await new Runner({ threads: options.threads }).run(indexInChunks(index, CHUNK_BYTES));
  return new CsvTable(index, options.onNotice);
}

/** The columns to read as numbers in the same pass. A wrong guess only costs time. */
function likelyNumeric(bytes: Bytes, head: CsvHead, intent: Intent): number[] {
  try {
    const sample = new CsvTable(new RowIndex(bytes, head, head.body).walk(head.body.start + SAMPLE_BYTES));
    const options = { ...intent(sample), onNotice: undefined };
    const { columns, combined } = chooseColumns(sample, options);
    const weight = options.weight === undefined ? [] : [findColumn(sample, options.weight)];
    return [...new Set([...(combined ? [] : columns), ...weight])].filter((column) => column < head.columns.length);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Chunks that end with a line feed, copied to shared memory, and the offset of each in the file. */
interface Load {
  chunks: Uint8Array[];
  offsets: number[];
  end: number;
}

/**
 * Completes an index. Tasks scan the chunks, and whatever they leave or misjudge is walked in order. While they scan
 * one load, the calling thread takes in the runs of the last and fetches the next.
 */
export function* indexInChunks(index: RowIndex, chunkBytes: number): Steps<void> {
  const { head, range, numeric } = index;
  const { delimiter, quotes } = head;
  const format = { delimiter, quotes, width: head.columns.length, numeric, mark: decimalMarkOf(head) };
  const trays = [0, 1].map(() => allocate(Uint8Array, CHUNKS_AT_ONCE * chunkBytes));
  let scanned: { offset: number; run: Run }[] = [];
  const takeIn = (): void => {
    for (const { offset, run } of scanned) if (index.walk(offset).offset === offset) index.append(run);
  };
  let next = fetchLoad(index, range.start, trays[0], chunkBytes);
  for (let start = range.start; start < range.end; ) {
    const { chunks, offsets, end } = next;
    const runs = yield* inParallel("read", csvTask, format, chunks, () => {
      takeIn();
      next = fetchLoad(index, end, trays.reverse()[0], chunkBytes);
    });
    scanned = runs.map((run, i) => ({ offset: offsets[i], run }));
    start = end;
  }
  takeIn();
  index.walk();
}

function fetchLoad({ bytes, range }: RowIndex, start: number, tray: Uint8Array, chunkBytes: number): Load {
  const load: Load = { chunks: [], offsets: [], end: start };
  for (let at = 0; at < tray.length && load.end < range.end; at += chunkBytes) {
    const data = bytes.read(load.end, Math.min(range.end, load.end + chunkBytes));
    const length = data.lastIndexOf(LF) + 1;
    if (length > 0) {
      tray.set(data, at);
      load.chunks.push(tray.subarray(at, at + length));
      load.offsets.push(load.end);
    }
    load.end += length || data.length;
  }
  return load;
}
