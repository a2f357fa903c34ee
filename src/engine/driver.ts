// The stages of a run, in order. The driver sees only reports; the points stay in the run's folder.

import { maxOf, sumOf } from "../arrays.js";
import { InputError } from "../errors.js";
import type { OnNotice } from "../io/types.js";
import { counted } from "../io/wording.js";
import { toLength } from "../space/embedding.js";
import type { CutPlan } from "./cuts.js";
import { bringIn, type InputFile } from "./inputs.js";
import type { Layout, Piece } from "./pieces.js";
import { filesOf, type Run } from "./run.js";
import { SETUP_FILE, type Settings } from "./setup.js";
import { filesByTile, type Shard } from "./shards.js";
import { FIRST_ROWS_FILE, pieceOfRow } from "./steps/label.js";
import type { PieceResults } from "./steps/write.js";
import { stitch } from "./stitch.js";
import { type Listeners, type Survey, survey } from "./survey.js";
import { formTiles, TILING_FILE } from "./tiling.js";

/** A finished clustering, whose labels wait in the run's folder. Lengths are the library's. */
export interface Outcome {
  points: number;
  skipped: number;
  clusters: number;
  tiles: number;
  radius: number;
  meanDistance: number;
  /** With weights. */
  weightedMeanDistance?: number;
  smallest: number;
  largest: number;
  lowerBound: number;
  /** The row that proves the bound, counted through all files, and its place in its piece. Absent if the bound is 0. */
  witness?: { row: number; piece: Piece; rowInPiece: number };
  layout: Layout;
  results: PieceResults[];
}

/** Every tile reads a range of every piece, so work grows with the square of their number. */
const MOST_TILES = 2 ** 15;
/** A tile is planned to hold at least this many clusters. */
const LEAST_CLUSTERS = 4;

export async function clusterFiles(
  run: Run,
  inputs: InputFile[],
  settings: Settings,
  listeners: Listeners,
): Promise<Outcome> {
  const damaged = run.folder.findDamage();
  if (damaged !== undefined) {
    // The files that it was made from may have been used up.
    listeners.onNotice(`${damaged} is damaged, as after a power cut, so the run starts afresh.`);
    run.folder.destroy();
    run.folder.create();
  }
  for (const [i, input] of inputs.entries()) {
    run.onProgress({ stage: "copy", fraction: i / inputs.length });
    await bringIn(run.folder, input);
  }
  const sources = inputs.map(({ path: _path, isGzipped: _isGzipped, stamp: _stamp, ...source }) => source);
  const surveyed = await survey(run, sources, settings, listeners);
  const { setup, layout, pieces, firstRows, skipped } = surveyed;
  await run.folder.writeJson(SETUP_FILE, setup);
  await run.folder.writeJson(FIRST_ROWS_FILE, firstRows);

  const solved = await solveTiles(run, surveyed, listeners.onNotice);
  const { shards, witness } = await stitch(run, setup, solved);
  const { list, ...figures } = await labelTiles(run, shards, setup.isWeighted);
  if (figures.points !== setup.total) throw new Error(`${setup.total} points went in, and ${figures.points} came out.`);
  const lowerBound = Math.min(toLength(setup.embedding, witness.distance), figures.radius);
  const at = pieceOfRow(firstRows, witness.id);
  const common = { list, layout, clusterCount: figures.clusters, isWeighted: setup.isWeighted };
  return {
    ...{ ...figures, skipped, tiles: solved.length, lowerBound, layout },
    witness:
      lowerBound > 0 ? { row: witness.id, piece: pieces[at], rowInPiece: witness.id - firstRows[at] } : undefined,
    results: pieces.map((piece, index) => ({ ...common, piece, index, firstRow: firstRows[index] })),
  };
}

async function solveTiles(run: Run, { setup, stored, firstRows, amount }: Survey, onNotice: OnNotice) {
  const { total, tileSize, minSize } = setup;
  const cells = Math.min(Math.ceil(total / tileSize), Math.floor(amount / (LEAST_CLUSTERS * minSize)));
  if (cells > MOST_TILES) {
    const least = Math.ceil(total / MOST_TILES);
    throw new InputError(`--tile-size ${tileSize} makes over ${counted(MOST_TILES, "tile")}. Give at least ${least}.`);
  }
  const { file: plan } = await run.one("plan", { files: filesOf(stored), cells });
  const sorted = await run.all(
    "partition",
    stored.map(({ file }, piece) => ({ file, plan, firstRow: firstRows[piece] })),
  );
  run.discard(stored);
  const { counts, weights } = await run.one("tally", { files: filesOf(sorted) });
  const tiling = formTiles(run.folder.readJson<CutPlan>(plan), setup.isWeighted ? weights : counts, setup);
  await run.folder.writeJson(TILING_FILE, tiling);

  const sizes = new Array<number>(tiling.tileCount).fill(0);
  for (const [cell, tile] of tiling.tileOf.entries()) sizes[tile] += counts[cell];
  if (maxOf(sizes) > 2 * tileSize) {
    onNotice(
      `One tile has ${counted(maxOf(sizes), "point")}, well over --tile-size, since a tile must hold a few clusters ` +
        "and points at one position stay together.",
    );
  }
  const list = await run.list(sorted);
  const solved = await run.all(
    "solve",
    sizes.map((_, tile) => ({ tile, list })),
  );
  run.discard(sorted);
  return solved;
}

async function labelTiles(run: Run, shards: readonly Shard[], isWeighted: boolean) {
  const tiles = filesByTile(shards);
  const measured = await run.all("measure", tiles);
  const firsts = await run.one("number", { files: filesOf(measured) });
  const labelled = await run.all(
    "label",
    tiles.map(({ files }, i) => ({ files, firsts: firsts.files[i] })),
  );
  run.discard(shards);
  const each = (figure: Exclude<keyof (typeof measured)[0], "file">) => measured.map((report) => report[figure]);
  return {
    list: await run.list(labelled),
    points: sumOf(each("points")),
    clusters: sumOf(each("clusters")),
    radius: maxOf(each("radius")),
    meanDistance: sumOf(each("share")),
    weightedMeanDistance: isWeighted ? sumOf(each("travelled")) / sumOf(each("weight")) : undefined,
    smallest: Math.min(...each("smallest")),
    largest: maxOf(each("largest")),
  };
}
