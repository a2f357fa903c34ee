// Makes one clustering of the tiles' clusterings. Each round takes clusters out of their tiles, regroups them in
// windows that cross the seams, and improves each window. The first round takes the seams, and every round takes the
// widest clusters with their neighbours, until the radius meets the bound or stops falling.

import { maxOf, sumOf } from "../arrays.js";
import { type CutPlan, cellsMeeting, gapTo } from "./cuts.js";
import { filesOf, type Run } from "./run.js";
import type { Setup } from "./setup.js";
import { filesByTile, type Shard } from "./shards.js";
import type { Report } from "./steps/index.js";
import type { Round } from "./steps/offer.js";
import { rangeOf, type Suspect, type Witness } from "./steps/witness.js";

const MOST_ROUNDS = { auto: 16, fast: 6 };
/** The search ends after this many rounds in a row that each gain less than `LEAST_GAIN` of the radius. */
const PATIENCE = { auto: 3, fast: 1 };
const LEAST_GAIN = 0.002;
/** A round aims at this share of the radius, or lower if few clusters are in the way. */
const STEP = 0.92;
const HELPERS = 64;
/** Even with small tiles, a window has room for a wide cluster's helpers. */
const LEAST_WINDOW = 2 ** 15;

export async function stitch(run: Run, setup: Setup, solved: readonly Report<"solve">[]) {
  let shards = solved.flatMap((report) => report.shards);
  let witness = await raiseBound(run, shards, solved, { id: -1, distance: 0 });
  for (let number = 0, fruitless = 0; number < MOST_ROUNDS[setup.method]; number++) {
    const radius = radiusOf(shards);
    const withSeams = number === 0 && solved.length > 1;
    if (!withSeams && (radius <= witness.distance || fruitless >= PATIENCE[setup.method])) break;
    const tail = maxOf(shards.map((shard) => shard.tail));
    const round: Round = {
      number,
      withSeams,
      target: Math.max(witness.distance, Math.min(STEP * radius, tail)),
      helpers: HELPERS << fruitless,
      windowSize: Math.max(LEAST_WINDOW, withSeams ? setup.tileSize / 4 : setup.tileSize),
    };
    const { kept, offers } = await collectOffers(run, shards, round);
    const mended = await mendWindows(run, offers, round, fruitless > 0);
    shards = [...kept, ...mended.flatMap((report) => report.shards)];
    witness = await raiseBound(run, shards, mended, witness);
    fruitless = radiusOf(shards) < radius * (1 - LEAST_GAIN) ? 0 : fruitless + 1;
  }
  return { shards, witness };
}

function radiusOf(shards: readonly Shard[]): number {
  return maxOf(shards.map(({ radius }) => radius));
}

type Offer = NonNullable<Report<"offer">>;

async function collectOffers(run: Run, shards: readonly Shard[], round: Round) {
  const wide = filesByTile(shards.filter(({ radius }) => radius > round.target));
  const spots = await run.all(
    "spot",
    wide.map(({ files }) => ({ files, round })),
  );
  const asked = filesByTile(shards)
    .map((own) => ({ ...own, round, spots: filesOf(spots.filter(({ tiles }) => tiles.includes(own.tile))) }))
    .filter((own) => round.withSeams || own.spots.length > 0);
  const offers = (await run.all("offer", asked)).filter((offer): offer is Offer => offer !== null);
  const opened = new Set(offers.map(({ tile }) => tile));
  run.discard([...spots, ...shards.filter(({ tile }) => opened.has(tile))]);
  return { offers, kept: [...shards.filter(({ tile }) => !opened.has(tile)), ...offers.flatMap(({ kept }) => kept)] };
}

async function mendWindows(run: Run, offers: readonly Offer[], round: Round, isThorough: boolean) {
  if (offers.length === 0) return [];
  const cells = Math.ceil(sumOf(offers.map(({ points }) => points)) / round.windowSize);
  const { file: plan } = await run.one("plan", { files: filesOf(offers), cells, seed: round.number });
  const { cuts, cellCount } = run.folder.readJson<CutPlan>(plan);
  const windows = Array.from({ length: cellCount }, (_, cell) => ({
    plan,
    cell,
    round,
    isThorough,
    files: [] as string[],
  }));
  for (const { box, file } of offers) for (const cell of cellsMeeting(cuts, box)) windows[cell].files.push(file);
  const mended = await run.all("mend", windows);
  run.discard(offers);
  return mended;
}

/** Checks suspects in growing waves, likeliest first, since each true bound dismisses most of the rest unseen. */
async function raiseBound(run: Run, shards: Shard[], reports: readonly { suspects: Suspect[] }[], known: Witness) {
  const highest = (suspects: Suspect[]) => maxOf(suspects.map(({ reach }) => reach));
  let waiting = reports.map(({ suspects }) => suspects).sort((a, b) => highest(b) - highest(a));
  let best = known;
  for (let wave = 2; ; wave *= 4) {
    const floor = best.distance;
    waiting = waiting
      .map((suspects) => suspects.filter(({ reach }) => reach > floor))
      .filter(({ length }) => length > 0);
    if (waiting.length === 0) return best;
    const checks = waiting.splice(0, wave).map((suspects) => {
      const isNear = ({ box }: Shard) => suspects.some((suspect) => gapTo(box, suspect.vector, 0) <= rangeOf(suspect));
      return { suspects, floor, shards: shards.filter(isNear) };
    });
    for (const found of await run.all("witness", checks)) if (found && found.distance > best.distance) best = found;
  }
}
