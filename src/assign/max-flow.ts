import type { Space } from "../space/space.js";
import type { Cells } from "./cells.js";

/** Amounts below this share of the largest cell count as nothing. */
const TRICKLE = 1e-11;
const UNREACHED = -1;

/** A maximum flow from cells to balls, by Dinic's algorithm. A ball that is partly open takes only that share of a cell. */
export class MaxFlow {
  /** Along each arc. */
  readonly sent: Float64Array;
  /** What each cell still holds, and each ball still wants. */
  readonly left: Float64Array;
  readonly wanted: Float64Array;
  private readonly room: Float64Array;
  private readonly ballLevels: Int32Array;
  private readonly cellLevels: Int32Array;
  private readonly ballCursors: Int32Array;
  private readonly cellCursors: Int32Array;
  private readonly trickle: number;
  private steps = 0;

  constructor(
    private readonly space: Space,
    private readonly cells: Cells,
    amounts: Float64Array,
    shares: ArrayLike<number>,
  ) {
    const { ballOf, cellOfArc } = cells;
    this.left = cells.totals(amounts);
    this.trickle = TRICKLE * this.left.reduce((a, b) => Math.max(a, b), 0);
    this.sent = new Float64Array(ballOf.length);
    this.room = new Float64Array(ballOf.length);
    for (let arc = 0; arc < ballOf.length; arc++) this.room[arc] = shares[ballOf[arc]] * this.left[cellOfArc[arc]];
    this.wanted = new Float64Array(shares.length);
    this.ballLevels = new Int32Array(shares.length);
    this.cellLevels = new Int32Array(cells.count);
    this.ballCursors = new Int32Array(shares.length);
    this.cellCursors = new Int32Array(cells.count);
    space.work += 300 + (amounts.length >> 1) + ballOf.length;
  }

  /** Lets each ball take so much more. No ball ever loses what it has. */
  fill(more: (ball: number) => number): void {
    const { wanted, trickle } = this;
    for (let ball = 0; ball < wanted.length; ball++) wanted[ball] += more(ball);
    for (;;) {
      const hungry = Array.from(wanted.keys()).filter((ball) => wanted[ball] > trickle);
      if (!this.layer(hungry)) break;
      for (const ball of hungry) wanted[ball] -= this.pull(ball, wanted[ball]);
    }
    this.space.work += this.steps >> 1;
    this.steps = 0;
  }

  /** For balls that stay hungry: sets of cells that hold too little for the balls that depend on them. */
  *starvedSets(least: number): Iterable<Uint8Array> {
    const isSeen = new Uint8Array(this.wanted.length);
    for (let ball = 0; ball < isSeen.length; ball++) {
      if (isSeen[ball] || this.wanted[ball] <= least) continue;
      this.layer([ball]);
      for (let other = 0; other < isSeen.length; other++) if (this.ballLevels[other] !== UNREACHED) isSeen[other] = 1;
      yield Uint8Array.from(this.cellLevels, (level) => +(level !== UNREACHED));
    }
  }

  /** Sets of cells that hold more than the balls around them can take: one for each crowded place, or all in one. */
  *crowdedSets(isWhole: boolean): Iterable<Uint8Array> {
    const { offsets, ballOf, starts, arcs, cellOfArc, count } = this.cells;
    const crowded = Array.from(this.left.keys()).filter((cell) => this.left[cell] > this.trickle);
    const isSeen = new Uint8Array(count);
    for (const roots of isWhole ? [crowded] : crowded.map((cell) => [cell])) {
      if (isSeen[roots[0]]) continue;
      const [isIn, isBallIn] = [new Uint8Array(count), new Uint8Array(this.wanted.length)];
      for (const cell of roots) isIn[cell] = 1;
      for (const cell of roots) {
        for (let arc = offsets[cell]; arc < offsets[cell + 1]; arc++) {
          const ball = ballOf[arc];
          if (isBallIn[ball] || this.room[arc] - this.sent[arc] <= this.trickle) continue;
          isBallIn[ball] = 1;
          for (let at = starts[ball]; at < starts[ball + 1]; at++) {
            const other = cellOfArc[arcs[at]];
            if (isIn[other] || this.sent[arcs[at]] <= this.trickle) continue;
            isIn[other] = 1;
            roots.push(other);
          }
        }
      }
      // A crowded cell whose balls are all inside adds to the set's excess.
      for (const cell of crowded) {
        if (!ballOf.subarray(offsets[cell], offsets[cell + 1]).some((ball) => isBallIn[ball])) continue;
        isIn[cell] = 1;
      }
      for (let cell = 0; cell < count; cell++) isSeen[cell] |= isIn[cell];
      this.space.work += arcs.length;
      yield isIn;
    }
  }

  /** Numbers balls and cells by their steps from the hungry. Returns whether any of those cells has something left. */
  private layer(hungry: readonly number[]): boolean {
    const { ballLevels, cellLevels, sent, room, left, trickle } = this;
    const { offsets, ballOf, starts, arcs, cellOfArc } = this.cells;
    ballLevels.fill(UNREACHED);
    cellLevels.fill(UNREACHED);
    this.ballCursors.set(starts.subarray(0, ballLevels.length));
    this.cellCursors.set(offsets.subarray(0, cellLevels.length));
    const queue = [...hungry];
    for (const ball of queue) ballLevels[ball] = 0;
    let isAnyLeft = false;
    for (let head = 0; head < queue.length; head++) {
      const ball = queue[head];
      for (let at = starts[ball]; at < starts[ball + 1]; at++) {
        const cell = cellOfArc[arcs[at]];
        if (cellLevels[cell] !== UNREACHED || room[arcs[at]] - sent[arcs[at]] <= trickle) continue;
        cellLevels[cell] = ballLevels[ball];
        if (left[cell] > trickle) isAnyLeft = true;
        for (let arc = offsets[cell]; arc < offsets[cell + 1]; arc++) {
          if (sent[arc] <= trickle || ballLevels[ballOf[arc]] !== UNREACHED) continue;
          ballLevels[ballOf[arc]] = ballLevels[ball] + 1;
          queue.push(ballOf[arc]);
        }
        this.steps += offsets[cell + 1] - offsets[cell];
      }
      this.steps += 2 * (starts[ball + 1] - starts[ball]);
    }
    return isAnyLeft;
  }

  /** Brings up to `amount` to a ball, from its cells or from balls one level on, and returns how much. */
  private pull(ball: number, amount: number): number {
    const { ballLevels, cellLevels, ballCursors, cellCursors, sent, room, left, trickle } = this;
    const { offsets, ballOf, starts, arcs, cellOfArc } = this.cells;
    let got = 0;
    for (; ballCursors[ball] < starts[ball + 1]; ballCursors[ball]++) {
      const arc = arcs[ballCursors[ball]];
      const cell = cellOfArc[arc];
      const want = Math.min(amount - got, room[arc] - sent[arc]);
      if (cellLevels[cell] !== ballLevels[ball] || want <= trickle) continue;
      let taken = Math.min(want, left[cell]);
      left[cell] -= taken;
      while (want - taken > trickle && cellCursors[cell] < offsets[cell + 1]) {
        const back = cellCursors[cell];
        if (sent[back] > trickle && ballLevels[ballOf[back]] === ballLevels[ball] + 1) {
          const freed = this.pull(ballOf[back], Math.min(want - taken, sent[back]));
          sent[back] -= freed;
          taken += freed;
        }
        if (want - taken > trickle) cellCursors[cell]++;
        this.steps += 2;
      }
      sent[arc] += taken;
      got += taken;
      if (amount - got <= trickle) break;
    }
    return got;
  }
}
