// `quorate cluster --engine`
import { join } from "node:path";
import { Dispatcher } from "../../../engine/dispatcher.js";
import { clusterFiles, type Outcome } from "../../../engine/driver.js";
import { RunFolder } from "../../../engine/folder.js";
import { checkUnchanged, findInputs } from "../../../engine/inputs.js";
import { Outage } from "../../../engine/outage.js";
import { readPiece } from "../../../engine/pieces.js";
import { produce } from "../../../engine/products.js";
import { parseServer, VERSION } from "../../../engine/redis.js";
import { digest, Run } from "../../../engine/run.js";
import { syncOutput } from "../../../engine/sync.js";
import { openWorkDir } from "../../../engine/worker.js";
import { InfeasibleError, InputError } from "../../../errors.js";
import { type Chunks, writeAllOrNone, writeAtomically } from "../../../io/files/atomic.js";
import type { Certificate, Progress, Result } from "../../../types.js";
import { toSaved } from "../../input/certificate.js";
import type { Request } from "../../input/request.js";
import { checkOutputs, printSummary } from "../../output/files.js";
import { summarize } from "../../output/summary.js";
import { notice } from "../../terminal/print.js";
import { type Controls, Interrupted, supervise } from "../../terminal/supervise.js";
import { chooseUnit } from "../../terminal/units.js";
import { inCommandWords } from "../../terminal/wording.js";
import { readProducts, readSettings } from "./engine-request.js";
import type { ClusterFlags } from "./flags.js";

/** In a log, a stage that goes on says how far it is this often. */
const LOG_MILLISECONDS = 10_000;

export async function runOnEngine(names: string[], flags: ClusterFlags): Promise<void> {
  const server = parseServer(flags.engine ?? "");
  if (flags.workDir === undefined) throw new InputError("--engine needs --work-dir too: a folder that workers share.");
  const settings = await inCommandWords({}, () => readSettings(flags));
  const inputs = findInputs(names, settings.read);
  const others = { "--centers-out": flags.centersOut, "--certificate-out": flags.certificateOut };
  const paths = inputs.map(({ path }) => path);
  checkOutputs(flags, others, paths);
  const products = readProducts(flags);
  const folder = new RunFolder(openWorkDir(flags.workDir), `run-${digest([VERSION, settings, inputs])}`);
  const dispatcher = await Dispatcher.open(server, notice);
  let isClustered = false;

  const work = async ({ signal, onProgress }: Controls) => {
    const log = process.stderr.isTTY ? undefined : progressLog();
    const run = new Run(
      folder,
      (keys, onLeft) => dispatcher.execute(folder, keys, onLeft, signal),
      (progress) => {
        signal.throwIfAborted();
        (log ?? onProgress)(progress);
      },
    );
    const outcome = await clusterFiles(run, inputs, settings, {
      onNotice: notice,
      onLayout: ({ metric, crs }) => chooseUnit(metric, flags.unit, crs),
    });
    isClustered = true;
    const summary = await summarizeOutcome(folder, outcome, flags);
    // All jobs come first, so that losing Redis or the workers cannot leave one file new and another old.
    const contents: Chunks[] = [];
    const { metric, crs } = outcome.layout;
    const unit = chooseUnit(metric, flags.unit, crs)?.size ?? 1;
    const system = crs?.kind === "projected" && crs.registered ? { crs: crs.registered.code } : undefined;
    for (const [, product] of products) {
      const constants = { ...product.constants, ...system };
      contents.push(await produce(run, outcome, { ...product, unit, constants }, notice));
    }
    checkUnchanged(inputs);
    await writeAllOrNone(async () => {
      for (const [i, [path]] of products.entries()) await writeAtomically(path, contents[i]);
      const { certificateOut } = flags;
      if (certificateOut !== undefined)
        await writeAtomically(certificateOut, `${JSON.stringify(summary.certificate)}\n`);
    }, signal);
    // The work is about to be deleted, and these are then all there is.
    for (const path of [flags.output, ...Object.values(others)]) if (path !== undefined) syncOutput(path);
    return summary;
  };
  const tidyUp = (): void => {
    try {
      folder.destroy();
    } catch (error) {
      notice(
        `Could not remove the work in ${flags.workDir} (${(error as Error).message}). Delete ${folder.name}* there.`,
      );
    }
  };

  try {
    if (folder.exists) notice("Resuming an earlier run.");
    folder.create();
    const summary = await supervise(work);
    tidyUp();
    printSummary(flags, others, summary);
  } catch (error) {
    const isRefused = error instanceof InfeasibleError || (error instanceof InputError && !(error instanceof Outage));
    if (isRefused && !isClustered) tidyUp();
    else if (error instanceof InputError || error instanceof Interrupted) {
      error.message += ` The work so far is in ${join(flags.workDir, folder.name)}: run again to resume, or delete it.`;
    }
    throw error;
  } finally {
    await dispatcher.close();
  }
}

/** Runs take hours and are often logged, so progress shows without a terminal too. */
function progressLog(): (progress: Progress) => void {
  const seen = new Set<string>();
  let printedAt = 0;
  return ({ stage, fraction }) => {
    if (seen.has(stage) && performance.now() - printedAt < LOG_MILLISECONDS) return;
    seen.add(stage);
    printedAt = performance.now();
    notice(`Step ${stage}${fraction > 0 ? `: ${Math.floor(100 * fraction)}% done` : ""}.`);
  };
}

/** The usual summary, from the figures and the one piece of the input that holds the witness. */
async function summarizeOutcome(folder: RunFolder, outcome: Outcome, flags: ClusterFlags) {
  const { witness, layout, lowerBound, radius, meanDistance, weightedMeanDistance } = outcome;
  const { metric } = layout;
  const table = await readPiece(folder, witness?.piece ?? outcome.results[0].piece);
  const requestAt = (row = 0) =>
    ({
      ...{ table, flags, metric, unit: chooseUnit(metric, flags.unit, layout.crs) },
      points: { ...layout, rows: [row], skipped: { count: outcome.skipped } },
      // As if a time limit were set, since the advice to set one does not apply.
      options: { timeLimit: 0 },
    }) as unknown as Request;
  const proof: Certificate = {
    version: 1,
    kind: witness ? "witness" : "none",
    bound: lowerBound,
    points: witness ? [0] : [],
  };
  const result = {
    ...{ radius, meanDistance, lowerBound, metric, optimal: lowerBound >= radius, certificate: proof, unassigned: 0 },
    ...{ weightedMeanDistance, objectiveValue: radius, objectiveBound: lowerBound },
    ...{ sizes: Float64Array.of(outcome.smallest, outcome.largest), centers: new Int32Array(0) },
  } as Result;
  const certificate = toSaved(requestAt(witness?.row), result);
  const whole = { points: outcome.points, clusters: outcome.clusters, certificate };
  const { json, lines } = summarize(requestAt(witness?.rowInPiece), result, whole);
  if (witness && outcome.results.some(({ piece }) => piece.file !== witness.piece.file)) {
    lines.splice(-1, 0, `That ${table.lineNoun} is in ${table.name}.`);
  }
  return { json, lines, certificate };
}
