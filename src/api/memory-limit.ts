import { InputError } from "../errors.js";

/** What the solver needs for each point, besides a copy of its coordinates. */
const BYTES_PER_POINT = 72;
/** Smaller needs are not worth asking the system about. */
const LEAST_BYTES = 2 ** 28;
const REMEDY = "Split the input, or run it in tiles with --engine.";

/** Refuses an input that the machine cannot hold, since the system would otherwise kill the process without a word. */
export function checkRoom(count: number, dims: number): void {
  const perPoint = BYTES_PER_POINT + 10 * dims;
  const needed = count * perPoint;
  const available = needed < LEAST_BYTES ? Infinity : memoryLimit();
  if (needed <= available) return;
  const gigabytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(1)} GB`;
  throw new InputError(
    `Clustering ${count} points needs about ${gigabytes(needed)} of memory, and the limit here is ${gigabytes(available)}: ` +
      `enough for ${Math.floor(available / perPoint)} points. ${REMEDY}`,
  );
}

/** The machine's memory, or its container's. Free memory says little, since caches give way when more is asked for. */
function memoryLimit(): number {
  const machine = globalThis.process?.getBuiltinModule?.("node:os").totalmem();
  return Math.min(machine || Infinity, globalThis.process?.constrainedMemory?.() || Infinity);
}

/** Words a failed allocation for the user, and leaves other errors as they are. */
export function explainExhaustion(error: unknown): unknown {
  if (!(error instanceof RangeError) || !/allocation failed/i.test(error.message)) return error;
  return new InputError(`The input is too large for this machine's memory. ${REMEDY}`, { cause: error });
}
