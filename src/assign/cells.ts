import type { Space } from "../space/space.js";

/** The points, gathered by which of a few balls hold them. Cell 0 is for those in none. */
export class Cells {
  readonly cellOf: Int32Array;
  readonly count: number;
  /** The balls that hold cell g are `ballOf[offsets[g]..offsets[g + 1])`. Each such pair is an *arc*. */
  readonly offsets: Int32Array;
  readonly ballOf: Int32Array;
  readonly cellOfArc: Int32Array;
  /** The arcs of ball b are `arcs[starts[b]..starts[b + 1])`. */
  readonly starts: Int32Array;
  readonly arcs: Int32Array;

  constructor(space: Space, balls: readonly Int32Array[]) {
    // Each ball splits the cells that it meets. A cell's ancestors then name its balls.
    const cellOf = new Int32Array(space.size);
    const [parents, splitters, lastSplit, children] = [[0], [-1], [-1], [0]];
    for (const [ball, members] of balls.entries()) {
      for (let i = 0; i < members.length; i++) {
        const cell = cellOf[members[i]];
        if (lastSplit[cell] !== ball) {
          lastSplit[cell] = ball;
          children[cell] = parents.push(cell) - 1;
          splitters.push(ball);
          lastSplit.push(-1);
          children.push(0);
        }
        cellOf[members[i]] = children[cell];
      }
      space.work += members.length >> 1;
    }
    const numbers = new Int32Array(parents.length);
    const [offsets, ballOf, cellOfArc]: number[][] = [[0, 0], [], []];
    for (let point = 0; point < cellOf.length; point++) {
      const cell = cellOf[point];
      if (cell !== 0 && numbers[cell] === 0) {
        numbers[cell] = offsets.length - 1;
        for (let at = cell; at !== 0; at = parents[at]) {
          ballOf.push(splitters[at]);
          cellOfArc.push(numbers[cell]);
        }
        offsets.push(ballOf.length);
      }
      cellOf[point] = numbers[cell];
    }
    this.cellOf = cellOf;
    this.count = offsets.length - 1;
    this.offsets = new Int32Array(offsets);
    this.ballOf = new Int32Array(ballOf);
    this.cellOfArc = new Int32Array(cellOfArc);
    this.starts = new Int32Array(balls.length + 1);
    for (const ball of ballOf) this.starts[ball + 1]++;
    for (let ball = 0; ball < balls.length; ball++) this.starts[ball + 1] += this.starts[ball];
    const cursors = this.starts.slice();
    this.arcs = new Int32Array(ballOf.length);
    for (let arc = 0; arc < ballOf.length; arc++) this.arcs[cursors[ballOf[arc]]++] = arc;
    space.work += 500 + cellOf.length + 4 * (ballOf.length + parents.length);
  }

  totals(amounts: Float64Array): Float64Array {
    const totals = new Float64Array(this.count);
    for (let point = 0; point < amounts.length; point++) totals[this.cellOf[point]] += amounts[point];
    return totals;
  }

  pointsIn(isChosen: Uint8Array): number[] {
    const points: number[] = [];
    for (let point = 0; point < this.cellOf.length; point++) if (isChosen[this.cellOf[point]]) points.push(point);
    return points;
  }
}
