import { ARRAY_TYPES, type ArrayReference, blockId, ROWS_PER_BLOCK } from "../blocks.js";
import type { Atlas } from "../map/land.js";
import type { Report, Rows } from "../model.js";

const MOST_CACHED_BLOCKS = 128;

function readBlock(id: string): Response | undefined {
  const text = document.getElementById(id)?.textContent;
  if (!text) return undefined;
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip")));
}

async function restoreArrays(value: unknown): Promise<unknown> {
  if (typeof value !== "object" || value === null) return value;
  if ("arrayType" in value) {
    const { arrayType, index } = value as ArrayReference;
    const bytes = await readBlock(blockId.array(index))?.arrayBuffer();
    if (!bytes) throw new Error("part of its data is missing");
    return new ARRAY_TYPES[arrayType](bytes);
  }
  const fields = value as Record<string, unknown>;
  for (const [key, field] of Object.entries(fields))
    if (typeof field === "object") fields[key] = await restoreArrays(field);
  return value;
}

function lazyRows(columns: string[]): Rows {
  const cache = new Map<number, Promise<string[][]> | undefined>();
  const blockAt = (index: number) => {
    if (cache.size > MOST_CACHED_BLOCKS) cache.clear();
    if (!cache.has(index)) cache.set(index, readBlock(blockId.rows(index))?.json());
    return cache.get(index);
  };
  const slice = async (start: number, end: number) => {
    const fields: string[][] = [];
    for (let row = start; row < end; ) {
      const block = await blockAt(Math.floor(row / ROWS_PER_BLOCK));
      do fields.push(block?.[row % ROWS_PER_BLOCK] ?? []);
      while (++row < end && row % ROWS_PER_BLOCK !== 0);
    }
    return fields;
  };
  return { columns, slice };
}

export async function unpack(): Promise<{ report: Report; rows: Rows; atlas?: Atlas }> {
  const contents = await restoreArrays(await readBlock(blockId.contents)?.json());
  const { report, columns } = contents as { report: Report; columns: string[] };
  return { report, rows: lazyRows(columns), atlas: await readBlock(blockId.atlas)?.json() };
}
