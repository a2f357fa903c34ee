import { LEFT_OUT, type Problem } from "../model/problem.js";
import { borrow } from "../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../parallel/steps.js";
import { Ledger } from "../rule/ledger.js";
import type { Rule } from "../rule/rule.js";
import { identity } from "../space/kd-build.js";
import { Neighbours } from "../space/neighbours.js";
import { fromPortable, isShareable, type PortableSpace, toPortable } from "../space/portable.js";
import type { Space } from "../space/space.js";
import { type Piece, pieceOf, Splitter } from "./splitter.js";
import { needsEvenWeights, WeightSplitter } from "./weight-splitter.js";

interface Seeding {
  space: PortableSpace;
  rule: Rule;
  points: Int32Array;
  centerOf: Int32Array;
}

/** Valid clusters, each a range of `points`, and their centers. Several may have chosen the same site. */
export interface Cells {
  points: Int32Array;
  /** Where each cell starts and ends, in turn. */
  ranges: Int32Array[];
  centerOf: Int32Array;
}

const BLOCK_SIZE = 1 << 14;

export const cutTask: Task<Seeding, Piece, [Piece, Piece] | null> = {
  name: "cut",
  run: ({ space, rule, points }, piece) => cutterFor(fromPortable(space), rule, points, piece).split(piece),
};

export const seedTask: Task<Seeding, Piece, Int32Array> = { name: "seed", run: seedBlock };

/** Cuts the points into as many valid cells as suit them, or into exactly `parts`. */
export function* splitIntoCells({ space, rule }: Problem, parts = 0): Steps<Cells> {
  const points = identity(borrow(space.size));
  const centerOf = borrow(space.size).fill(LEFT_OUT);
  const shared = { space: toPortable(space), rule, points, centerOf };
  const isLarge = ({ start, end }: Piece): boolean => isShareable(space) && end - start > BLOCK_SIZE;
  const blocks: Piece[] = [];
  for (let level: Piece[] = [pieceOf(0, space.size, parts, 0)]; level.length > 0; ) {
    for (const piece of level) if (!isLarge(piece)) blocks.push(piece);
    const large = level.filter(isLarge);
    const halves = yield* inParallel("seed", cutTask, shared, large);
    for (const [i, piece] of large.entries()) if (!halves[i]) blocks.push({ ...piece, parts: 1 });
    level = halves.flatMap((pair) => pair ?? []);
  }
  return { points, centerOf, ranges: yield* inParallel("seed", seedTask, shared, blocks) };
}

function cutterFor(space: Space, rule: Rule, points: Int32Array, { parts }: Piece): Splitter | WeightSplitter {
  return needsEvenWeights(rule, parts) ? new WeightSplitter(space, rule, points) : new Splitter(space, rule, points);
}

function seedBlock({ space: portable, rule, points, centerOf }: Seeding, block: Piece): Int32Array {
  const space = fromPortable(portable);
  const splitter = cutterFor(space, rule, points, block);
  const ledger = new Ledger(rule, 1);
  const found = new Neighbours();
  const ranges: number[] = [];
  for (const pending = [block]; pending.length > 0; ) {
    const piece = pending.pop() as Piece;
    const halves = splitter.split(piece);
    if (halves) {
      pending.push(halves[1], halves[0]);
      continue;
    }
    const end = shedExcess(ledger, points, piece);
    if (end === piece.start) continue;
    space.centralSites(points, piece.start, end, 1, found);
    for (let i = piece.start; i < end; i++) centerOf[points[i]] = found.ids[0];
    ranges.push(piece.start, end);
  }
  return new Int32Array(ranges);
}

/**
 * Weights or quotas under a maximum are a packing problem, which cuts can fail at. Leaves points of an overfull cell
 * out, or all points of an invalid one, for the tightening stage to place. Returns where the kept points end.
 */
function shedExcess(ledger: Ledger, points: Int32Array, { start, end }: Piece): number {
  ledger.tally(0, points, start, end);
  let kept = end;
  for (let i = end - 1; i >= start && ledger.isOverfull(0); i--) {
    const point = points[i];
    if (!ledger.canSpare(0, point)) continue;
    ledger.remove(0, point);
    points[i] = points[--kept];
    points[kept] = point;
  }
  return ledger.isQuorate(0) && !ledger.isOverfull(0) ? kept : start;
}
