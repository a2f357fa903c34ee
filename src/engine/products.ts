// The files that a run delivers, as streams of bytes.

import { sumOf } from "../arrays.js";
import type { Chunks } from "../io/files/atomic.js";
import type { Output } from "../io/output/plan.js";
import type { OnNotice } from "../io/types.js";
import { counted } from "../io/wording.js";
import type { Outcome } from "./driver.js";
import { passOn } from "./notices.js";
import { Outage } from "./outage.js";
import type { Run } from "./run.js";
import { outputOf, type Product } from "./steps/write.js";

/** Workers write the runs of a text file, which are then joined. A Parquet file has one writer, so the driver is it. */
export async function produce(run: Run, outcome: Outcome, product: Product, onNotice: OnNotice): Promise<Chunks> {
  if (product.format === "parquet") {
    const { parquetChunks } = await import("../io/formats/parquet/write.js");
    return parquetChunks(outputs(run, outcome, product, onNotice), { addGeometry: product.addGeometry });
  }
  const parts = await run.all(
    "write",
    outcome.results.map((results) => ({ results, product })),
  );
  checkRows(sumOf(parts.map(({ rows }) => rows)), outcome, product);
  passOn(
    parts.flatMap(({ notices }) => notices),
    onNotice,
  );
  return (async function* () {
    for (const [i, { file }] of parts.entries()) {
      run.onProgress({ stage: "join", fraction: i / parts.length });
      yield* run.folder.stream(file);
    }
  })();
}

async function* outputs(run: Run, outcome: Outcome, product: Product, onNotice: OnNotice): AsyncGenerator<Output> {
  const { results } = outcome;
  let rows = 0;
  const notices: string[] = [];
  for (const piece of results) {
    run.onProgress({ stage: "write", fraction: piece.index / results.length });
    const output = await outputOf(run, piece, product, (text) => notices.push(text));
    rows += output.table.rowCount;
    // An empty piece could not tell the types of the columns.
    if (output.table.rowCount > 0) yield output;
  }
  checkRows(rows, outcome, product);
  passOn(notices, onNotice);
}

function checkRows(rows: number, { points, skipped, clusters }: Outcome, { content }: Product): void {
  const expected = content === "table" ? points + skipped : clusters;
  if (rows === expected) return;
  throw new Outage(
    `The ${content} came to ${counted(rows, "row")} instead of ${expected}, so this run must start afresh.`,
  );
}
