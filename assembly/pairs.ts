import { Tray } from "./tray";

/** Integers for each pair: its two clusters, and when it was last tried. */
export const PAIR_WIDTH: i32 = 3;

/** For each cluster on average. Only balls that nearly all overlap have more, and then the rest go without. */
const MOST_PAIRS: i32 = 24;

/** Where each cluster's ball begins along the sweep. A comparison function can see nothing else. */
let lows = new StaticArray<f64>(0);

/** The clusters whose balls overlap. They are found by a sweep, which in a block is several times as fast as a tree. */
export class Pairs {
  readonly list: StaticArray<i32>;
  end: i32 = 0;
  /** In the order of the sweep: the clusters, and each one's centroid and radius. */
  private readonly order: StaticArray<i32>;
  private readonly balls: StaticArray<f64>;

  /** The clusters should spread widely along `axis`. */
  constructor(
    private readonly tray: Tray,
    private readonly axis: i32,
  ) {
    this.list = new StaticArray<i32>(PAIR_WIDTH * MOST_PAIRS * tray.count);
    this.order = new StaticArray<i32>(tray.count);
    this.balls = new StaticArray<f64>(4 * tray.count);
    for (let cluster = 0; cluster < tray.count; cluster++) this.order[cluster] = cluster;
    lows = new StaticArray<f64>(tray.count);
  }

  /** A ball's radius is `reach` times its cluster's extent. */
  find(reach: f64): void {
    const tray = this.tray;
    for (let c = 0; c < tray.count; c++) lows[c] = tray.centroids[3 * c + this.axis] - reach * tray.extent[c];
    this.order.sort((a: i32, b: i32): i32 => i32(lows[a] > lows[b]) - i32(lows[a] < lows[b]));
    for (let i = 0; i < tray.count; i++) {
      for (let axis = 0; axis < 3; axis++) this.balls[4 * i + axis] = tray.centroids[3 * this.order[i] + axis];
      this.balls[4 * i + 3] = reach * tray.extent[this.order[i]];
    }
    this.end = 0;
    for (let i = 0; i < tray.count; i++) this.pairWithLater(i);
  }

  /** Forgets the pairs of the clusters that were dissolved. */
  dropEmpty(): void {
    const list = this.list;
    const end = this.end;
    this.end = 0;
    for (let at = 0; at < end; at += PAIR_WIDTH) {
      if (this.tray.size[list[at]] > 0 && this.tray.size[list[at + 1]] > 0)
        this.add(list[at], list[at + 1], list[at + 2]);
    }
  }

  private pairWithLater(i: i32): void {
    const balls = this.balls;
    const order = this.order;
    const x = balls[4 * i];
    const y = balls[4 * i + 1];
    const z = balls[4 * i + 2];
    const radius = balls[4 * i + 3];
    const high = lows[order[i]] + 2 * radius;
    for (let j = i + 1; j < order.length && lows[order[j]] < high; j++) {
      const dx = balls[4 * j] - x;
      const dy = balls[4 * j + 1] - y;
      const dz = balls[4 * j + 2] - z;
      const both = radius + balls[4 * j + 3];
      if (dx * dx + dy * dy + dz * dz < both * both && this.end < this.list.length) this.add(order[i], order[j], -1);
    }
  }

  private add(a: i32, b: i32, triedAt: i32): void {
    this.list[this.end] = a;
    this.list[this.end + 1] = b;
    this.list[this.end + 2] = triedAt;
    this.end += PAIR_WIDTH;
  }
}
