import { Neighbours } from "../../space/neighbours.js";
import type { Borders } from "./borders.js";
import type { Chains } from "./chains.js";
import type { Partition } from "./partition.js";
import { Trades } from "./trades.js";

/** Chains tried on one visit to a cluster. */
const CHAINS_TRIED = 2;

/** Local descent: visits changed clusters in turn until no move, swap or chain lowers the cost. */
export class Descent {
  private readonly trades: Trades;
  private readonly queue: number[] = [];
  private readonly isQueued: Uint8Array;
  /** Positions in the visited cluster's borders, by how much a member would gain there, and those members. */
  private readonly wishes = new Neighbours();
  private readonly wishers: number[] = [];

  constructor(
    private readonly partition: Partition,
    private readonly borders: Borders,
    private readonly chains: Chains,
  ) {
    this.trades = new Trades(partition);
    this.isQueued = new Uint8Array(partition.scatter.length);
  }

  enqueue(cluster: number): void {
    if (this.isQueued[cluster] === 0) this.queue.push(cluster);
    this.isQueued[cluster] = 1;
  }

  /** Works through the queue, and drops what is left of it once the work reaches `stopAt`. */
  settle(stopAt: number, chainReach: number): void {
    const { queue, partition } = this;
    for (let next = 0; next < queue.length; next++) {
      const cluster = queue[next];
      this.isQueued[cluster] = 0;
      if (partition.members[cluster].length > 0 && partition.work < stopAt) this.visit(cluster, chainReach);
    }
    queue.length = 0;
  }

  private visit(cluster: number, chainReach: number): void {
    const { partition, trades, wishes, wishers } = this;
    const others = this.borders.of(cluster);
    partition.work += 4;
    wishes.length = 0;
    for (let i = 0; i < others.length; i++) {
      const other = others[i];
      if (partition.members[other].length === 0) continue;
      if (trades.run(cluster, other)) {
        this.enqueue(other);
        this.enqueue(cluster);
      } else if (trades.own.moverGain > 0) {
        wishes.push(i, -trades.own.moverGain);
        wishers[i] = trades.own.mover;
      }
    }
    if (this.isQueued[cluster]) return;
    wishes.sort();
    for (let rank = 0; rank < Math.min(wishes.length, CHAINS_TRIED); rank++) {
      if (!this.chains.release(wishers[wishes.ids[rank]], others[wishes.ids[rank]], chainReach)) continue;
      for (const changed of this.chains.changed) this.enqueue(changed);
      return;
    }
  }
}
