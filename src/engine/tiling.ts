// Turns cells, which come from a sample, into tiles that can each be clustered, now that the exact totals are known.
import type { CutPlan, Cuts } from "./cuts.js";
import type { Setup } from "./setup.js";

/** A tile hands its `count` points nearest to `anchor` to a neighbour, so that the rest divide into valid clusters. */
export interface Gift {
  from: number;
  to: number;
  count: number;
  anchor: number[];
}

export interface Tiling {
  cuts: Cuts;
  /** The tile of each cell. */
  tileOf: number[];
  tileCount: number;
  gifts: Gift[];
}

export const TILING_FILE = "tiling.json";

type Sizes = Pick<Setup, "minSize" | "maxSize" | "isWeighted">;

/** The largest count or weight, up to `amount`, that some number of clusters can share. */
export function largestFit(amount: number, { minSize, maxSize = Infinity, isWeighted }: Sizes): number {
  const [min, max] = isWeighted
    ? [minSize * (1 - 1e-10), maxSize * (1 + 1e-10)]
    : [Math.ceil(minSize), Math.floor(maxSize)];
  return amount < min ? 0 : Math.min(amount, Math.floor(amount / min) * max);
}

/**
 * Walks the tree of borders from its tips to its root. A cell that holds too little joins its neighbour towards the
 * root. One whose count `maxSize` cannot divide hands the remainder to it; weights cannot be handed over exactly, so
 * there it joins. `amounts` are each cell's count or weight, whose sum must fit.
 */
export function formTiles({ cuts, cellCount, borders }: CutPlan, amounts: readonly number[], sizes: Sizes): Tiling {
  const edges = fromRoot(cellCount, borders);
  const own = [...amounts];
  const held = [...amounts];
  const joins = new Array<boolean>(cellCount).fill(false);
  const given = new Array<number>(cellCount).fill(0);
  const isEnough = (cell: number) => own[cell] >= 2 * sizes.minSize;
  const join = (cell: number, into: number): void => {
    joins[cell] = true;
    own[into] += own[cell];
    held[into] += held[cell] - given[cell];
  };
  for (const { cell, parent } of edges.toReversed()) {
    const remainder = held[cell] - largestFit(held[cell], sizes);
    if (!isEnough(cell) || (sizes.isWeighted && remainder > 0)) join(cell, parent);
    else {
      given[cell] = remainder;
      held[parent] += remainder;
    }
  }
  // The root has no one to turn to, so it takes in its neighbours. Parents come first, so each one borders on it.
  for (const { cell } of edges) {
    if (isEnough(0) && largestFit(held[0], sizes) === held[0]) break;
    if (!joins[cell]) join(cell, 0);
  }

  const tileOf = new Array<number>(cellCount).fill(0);
  const gifts: Gift[] = [];
  let tileCount = 1;
  for (const { cell, parent, anchor } of edges) {
    tileOf[cell] = joins[cell] ? tileOf[parent] : tileCount++;
    if (!joins[cell] && given[cell] > 0)
      gifts.push({ from: tileOf[cell], to: tileOf[parent], count: given[cell], anchor });
  }
  return { cuts, tileOf, tileCount, gifts };
}

/** Every cell but 0 with its neighbour towards cell 0, breadth first. */
function fromRoot(cellCount: number, borders: CutPlan["borders"]) {
  const around = Array.from({ length: cellCount }, (): CutPlan["borders"] => []);
  for (const border of borders) for (const cell of border.cells) around[cell].push(border);
  const edges = [{ cell: 0, parent: -1, anchor: [0] }];
  for (const { cell, parent } of edges) {
    for (const { cells, anchor } of around[cell]) {
      const other = cells[0] === cell ? cells[1] : cells[0];
      if (other !== parent) edges.push({ cell: other, parent: cell, anchor });
    }
  }
  return edges.slice(1);
}
