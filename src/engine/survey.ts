// The first stages: read all input into binary pieces, and refuse what counting alone shows to be impossible.

import { maxOf, sumOf } from "../arrays.js";
import { InfeasibleError, InputError } from "../errors.js";
import type { OnNotice } from "../io/types.js";
import { counted, quotedList } from "../io/wording.js";
import { chooseEmbedding } from "../space/embedding.js";
import { joinGeometries } from "./geometries.js";
import { passOn } from "./notices.js";
import type { Layout, Piece, Source } from "./pieces.js";
import type { Run } from "./run.js";
import type { Settings, Setup } from "./setup.js";
import type { Report } from "./steps/index.js";
import { largestFit } from "./tiling.js";

export interface Survey {
  setup: Setup;
  layout: Layout;
  pieces: Piece[];
  /** For each piece, the file of its points, and how many rows come before it. */
  stored: { file: string }[];
  firstRows: number[];
  skipped: number;
  /** The count, or total weight, of all points. */
  amount: number;
}

export interface Listeners {
  onNotice: OnNotice;
  /** Called before the long work starts, and may refuse it by throwing. */
  onLayout?(layout: Layout): void;
}

const HEAVIEST_WEIGHT = 1e290;

export async function survey(
  run: Run,
  sources: Source[],
  settings: Settings,
  { onNotice, onLayout }: Listeners,
): Promise<Survey> {
  const { minSize, maxSize, method, seed, tileSize } = settings;
  const scans = await run.all(
    "scan",
    sources.map((source) => ({ source, settings })),
  );
  const pieces = joinFiles(scans);
  const added = pieces[0].partition.map(({ name }) => name).filter((name) => !scans[0].columns.includes(name));
  if (added.length > 0) onNotice(`The output also gets ${quotedList(added)}, from the names of the input's folders.`);
  let detected: Report<"detect"> = null;
  for (let i = 0; !detected; i++) {
    detected = await run.one("detect", { piece: pieces[i], settings, isLast: i === pieces.length - 1 });
  }
  const { reading } = detected;
  onLayout?.(reading.layout);
  const stored = await run.all(
    "read",
    pieces.map((piece) => ({ piece, reading, tileSize })),
  );
  const notices = [...scans, detected, ...stored].flatMap((report) => report.notices);
  checkSameOrder(notices);
  passOn(notices, onNotice);

  const { layout } = reading;
  const { dims, metric } = layout;
  const ranges = stored.map(({ least, greatest }) => ({ coords: [], dims, count: 0, least, greatest }));
  const total = sumOf(stored.map(({ points }) => points));
  const isWeighted = settings.points.weight !== undefined;
  const embedding = chooseEmbedding(metric, ranges);
  const setup = { minSize, maxSize, method, seed, tileSize, dims, embedding, isWeighted, total };
  const amount = isWeighted ? sumOf(stored.map(({ weight }) => weight)) : total;
  checkWeights(stored, setup);
  checkAmount(amount, setup);
  const firstRows = [0];
  for (const [i, { rows }] of stored.entries()) firstRows.push(firstRows[i] + rows);
  const skipped = (firstRows.pop() ?? 0) - total;
  return { setup, layout, pieces, stored, firstRows, skipped, amount };
}

/** The files become one table, so they must be written alike. */
function joinFiles(scans: readonly Report<"scan">[]): Piece[] {
  const [{ columns, pieces }] = scans;
  const [first] = pieces;
  const heads = scans.flatMap(({ pieces: [piece] }) => (piece.format === "csv" ? [piece.head] : []));
  const shown = heads.find((head) => head.decimal);
  for (const other of scans) {
    if (JSON.stringify(other.columns) === JSON.stringify(columns)) continue;
    throw new InputError(
      `All files need the same columns in the same order, but ${first.name} has ${quotedList(columns)} and ` +
        `${other.pieces[0].name} has ${quotedList(other.columns)}.`,
    );
  }
  for (const { name, delimiter, decimal } of heads) {
    if (delimiter !== heads[0].delimiter) throw new InputError(`${first.name} and ${name} have different delimiters.`);
    if (decimal && decimal.mark !== shown?.decimal?.mark) {
      throw new InputError(`${shown?.name} and ${name} seem to have different decimal marks. Set one with --decimal.`);
    }
  }
  const common = { lineEnd: heads[0]?.lineEnd, decimal: shown?.decimal };
  const geo = joinGeometries(scans.map(({ geometries, pieces: [{ name }] }) => ({ ...geometries, name })));
  return scans
    .flatMap((scan) => scan.pieces)
    .map((piece) => (piece.format === "csv" ? { ...piece, head: { ...piece.head, ...common } } : { ...piece, geo }));
}

/** In a single column of positions the values may be all that tells longitude from latitude, and pieces may disagree. */
function checkSameOrder(notices: readonly string[]): void {
  const says = (order: string) => notices.some((notice) => notice.includes(`as "${order}"`));
  if (!says("longitude, latitude") || !says("latitude, longitude")) return;
  throw new InputError("Cannot tell whether longitude or latitude comes first. Name the column lon_lat or lat_lon.");
}

function checkWeights(stored: readonly Report<"read">[], { maxSize = Infinity }: Setup): void {
  const most = maxOf(stored.map(({ heaviest }) => heaviest));
  const weight = `The weight of the point at ${stored.find(({ heaviest }) => heaviest === most)?.heaviestAt} is ${most}`;
  if (most > HEAVIEST_WEIGHT) throw new InputError(`${weight}; it must be at most ${HEAVIEST_WEIGHT}.`);
  if (most > maxSize * (1 + 1e-10)) {
    throw new InfeasibleError(`${weight}, above --max-size ${maxSize}. The least that could work is ${most}.`);
  }
}

function checkAmount(amount: number, setup: Setup): void {
  const { minSize, maxSize, isWeighted } = setup;
  const fit = largestFit(amount, setup);
  if (fit === amount && amount > 0) return;
  const tidy = (value: number) => Number(value.toPrecision(12));
  const have = isWeighted ? `The weights total ${tidy(amount)}` : `The total is ${counted(amount, "point")}`;
  if (fit === 0) {
    const advice = amount > 0 ? ` The largest --min-size that could work is ${tidy(amount)}.` : "";
    throw new InfeasibleError(`${have}, below --min-size ${minSize}.${advice}`);
  }
  const share = amount / Math.max(1, Math.floor(amount / (isWeighted ? minSize : Math.ceil(minSize))));
  throw new InfeasibleError(
    `${have}, which cannot be split into clusters of ${minSize} to ${maxSize}. ` +
      `The nearest that could work is --max-size ${isWeighted ? tidy(share) : Math.ceil(share)}.`,
  );
}
