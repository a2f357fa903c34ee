import { identity } from "../../space/kd-build.js";
import { sortByKey } from "../../space/select.js";
import type { Arena } from "../arena.js";
import type { Tray } from "./tray.js";

/** Integers for each pair: its two clusters, and when it was last tried. */
export const PAIR_WIDTH = 3;

/** For each cluster on average. Only balls that nearly all overlap have more, and then the rest go without. */
const MOST_PAIRS = 24;

/** The clusters whose balls overlap. They are found by a sweep, which in a block is several times as fast as a tree. */
export class Pairs {
  readonly list: Int32Array;
  end = 0;
  /** In the order of the sweep: the clusters, where their balls begin, and each one's centroid and radius. */
  private readonly order: Int32Array;
  private readonly lows: Float64Array;
  private readonly balls: Float64Array;

  constructor(
    private readonly tray: Tray,
    /** To sweep along. */
    private readonly axis: number,
    arena: Arena,
  ) {
    const count = tray.size.length;
    this.list = arena.takeInts(PAIR_WIDTH * MOST_PAIRS * count);
    this.order = arena.takeInts(count);
    this.lows = arena.takeFloats(count);
    this.balls = arena.takeFloats(4 * count);
  }

  /** A ball's radius is `reach` times its cluster's extent. */
  find(reach: number): void {
    const { order, lows, balls, axis } = this;
    const { extent, centroids } = this.tray;
    for (let c = 0; c < lows.length; c++) lows[c] = centroids[3 * c + axis] - reach * extent[c];
    sortByKey(lows, identity(order), 0, order.length);
    for (let i = 0; i < order.length; i++) {
      for (let a = 0; a < 3; a++) balls[4 * i + a] = centroids[3 * order[i] + a];
      balls[4 * i + 3] = balls[4 * i + axis] - lows[i];
    }
    this.end = 0;
    for (let i = 0; i < order.length; i++) this.pairWithLater(i);
  }

  /** Forgets the pairs of the clusters that were dissolved. */
  dropEmpty(): void {
    const { list, end } = this;
    const { size } = this.tray;
    this.end = 0;
    for (let at = 0; at < end; at += PAIR_WIDTH) {
      for (let i = 0; i < PAIR_WIDTH; i++) list[this.end + i] = list[at + i];
      if (size[list[at]] > 0 && size[list[at + 1]] > 0) this.end += PAIR_WIDTH;
    }
  }

  private pairWithLater(i: number): void {
    const { list, order, lows, balls } = this;
    const x = balls[4 * i];
    const y = balls[4 * i + 1];
    const z = balls[4 * i + 2];
    const radius = balls[4 * i + 3];
    const high = lows[i] + 2 * radius;
    for (let j = i + 1; j < lows.length && lows[j] < high; j++) {
      const dx = balls[4 * j] - x;
      const dy = balls[4 * j + 1] - y;
      const dz = balls[4 * j + 2] - z;
      const both = radius + balls[4 * j + 3];
      if (dx * dx + dy * dy + dz * dz >= both * both) continue;
      if (this.end === list.length) return;
      list[this.end++] = order[i];
      list[this.end++] = order[j];
      list[this.end++] = -1;
    }
  }
}
