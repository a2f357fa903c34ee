// Reading and writing CSV against clustering the same points, and the memory that ten million rows take.
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { clusterAsync } from "quorate";
import { readTable, resultColumns, tablePoints, writeTable } from "quorate/io";
import { inOwnProcess, median, rounded, timed } from "./support/timing.mjs";

/** Rows with a position to `decimals` places and five more columns. */
export function makeCsv(path, rowCount, decimals) {
  let state = 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const file = openSync(path, "w");
  let text = "id,name,lat,lon,population,region,updated\n";
  for (let row = 0; row < rowCount; row++) {
    const position = `${(30 + 20 * random()).toFixed(decimals)},${(-120 + 40 * random()).toFixed(decimals)}`;
    const name = row % 10 === 0 ? `"Stop ${row}, north"` : `Stop ${row}`;
    text += `${row},${name},${position},${Math.floor(5000 * random())},R${row % 97},2024-05-${10 + (row % 20)}\n`;
    if (text.length < 2 ** 20 && row < rowCount - 1) continue;
    writeSync(file, text);
    text = "";
  }
  closeSync(file);
}

/** One run from file to file: the seconds that each part took. */
export async function fileToFile(input, output) {
  const start = performance.now();
  const table = await readTable(input);
  const points = tablePoints(table);
  const read = performance.now();
  const result = await clusterAsync(points, { minSize: 10, metric: points.metric });
  const clustered = performance.now();
  await writeTable(table, output, { add: resultColumns(table, points, result), points });
  const [reading, clustering, writing] = [read - start, clustered - read, performance.now() - clustered];
  return { reading, clustering, writing };
}

/** In a process of its own, as the command runs: with cold code, and with no other run's memory. */
const measure = (input, output) => inOwnProcess(import.meta.url, "fileToFile", input, output);

export async function readOnly(input, threads) {
  const { seconds } = await timed(async () => tablePoints(await readTable(input, { threads })), 1);
  return { seconds };
}

function readingSpeedUp(input) {
  const secondsOn = (threads) => inOwnProcess(import.meta.url, "readOnly", input, threads).seconds;
  return median([0, 1, 2].map(() => secondsOn(1) / secondsOn(2)));
}

export default async function () {
  const folder = mkdtempSync(join(tmpdir(), "quorate-bench-"));
  const [input, output] = [join(folder, "in.csv"), join(folder, "out.csv")];
  const ratio = ({ reading, writing, clustering }) => (reading + writing) / clustering;
  const rows = [];
  try {
    for (const [rowCount, decimals, runs] of [
      [1e6, 6, 3],
      [1e6, 15, 3],
      [1e7, 6, 1],
    ]) {
      makeCsv(input, rowCount, decimals);
      const run = Array.from({ length: runs }, () => measure(input, output)).sort((a, b) => ratio(a) - ratio(b))[
        runs >> 1
      ];
      rows.push({
        rows: rowCount,
        decimals,
        "file MB": Math.round(statSync(input).size / 2 ** 20),
        "read ms": Math.round(run.reading),
        "reading, 1 / 2 threads": rounded(readingSpeedUp(input)),
        "cluster ms": Math.round(run.clustering),
        "write ms": Math.round(run.writing),
        "(read + write) / cluster": Number(ratio(run).toFixed(2)),
        "peak MB": Math.round(run.bytes / 2 ** 20),
      });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.table(rows);
  console.log("Targets: a ratio of at most 1 for a million rows, and under 3,000 MB for ten million.");
}
