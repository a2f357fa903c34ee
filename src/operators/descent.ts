import { Neighbours } from "../space/neighbours.js";
import { EjectionChain } from "./ejection-chain.js";
import { Exchange } from "./exchange.js";
import type { Workshop } from "./workshop.js";

/** Chains tried on one visit to a cluster. */
const CHAINS_TRIED = 2;

/** Local descent: visits changed clusters in turn until no new center, exchange or ejection chain lowers the cost. */
export class Descent {
  readonly chain: EjectionChain;
  private readonly exchange: Exchange;
  private readonly queue: number[] = [];
  private queueEnd = 0;
  private readonly isQueued: Uint8Array;
  /** The visited cluster's neighbours, by how much a member would gain there, and those members. */
  private readonly wishes = new Neighbours();
  private readonly wishers: Int32Array;

  constructor(private readonly shop: Workshop) {
    this.exchange = new Exchange(shop);
    this.chain = new EjectionChain(shop);
    this.isQueued = new Uint8Array(shop.partition.capacity);
    this.wishers = new Int32Array(shop.partition.capacity);
  }

  enqueue(cluster: number): void {
    if (this.isQueued[cluster]) return;
    this.isQueued[cluster] = 1;
    this.queue[this.queueEnd++] = cluster;
  }

  /** Works through the queue until the space's work reaches `stopAt`. A chain passes through up to `chainReach` clusters. */
  settle(stopAt: number, chainReach: number): void {
    const { space, partition } = this.shop;
    for (let next = 0; next < this.queueEnd && space.work < stopAt; next++) {
      const cluster = this.queue[next];
      this.isQueued[cluster] = 0;
      if (partition.open.has(cluster)) this.visit(cluster, chainReach);
    }
    this.clearQueue();
  }

  clearQueue(): void {
    while (this.queueEnd > 0) this.isQueued[this.queue[--this.queueEnd]] = 0;
  }

  /** Brings a cluster the points that it lacks along ejection chains, while the cost has risen by less than `allowance`. */
  fill(cluster: number, allowance: number, chainReach: number, stopAt: number): boolean {
    const { partition, cost, space } = this.shop;
    while (!partition.ledger.isQuorate(cluster)) {
      if (space.work > stopAt || !this.chain.fill(cluster, allowance + cost.saving, chainReach)) return false;
      for (const changed of this.chain.changed) this.enqueue(changed);
    }
    return true;
  }

  private visit(cluster: number, chainReach: number): void {
    const { exchange, chain, wishes, wishers, isQueued } = this;
    const { partition, nearby, sites, space } = this.shop;
    sites.recenter(cluster);
    const count = nearby.countFor(cluster);
    space.work += 8 + count;
    wishes.length = 0;
    for (let link = cluster * nearby.width, end = link + count; link < end; link++) {
      const other = nearby.targets[link];
      if (!partition.open.has(other)) continue;
      if (exchange.run(cluster, other, isQueued[other] === 1)) {
        this.enqueue(cluster);
        this.enqueue(other);
      } else if (exchange.own.moverGain > 0) {
        wishes.push(other, -exchange.own.moverGain);
        wishers[other] = exchange.own.mover;
      }
    }
    if (isQueued[cluster] || chainReach === 0) return;
    wishes.sort();
    for (let rank = 0; rank < Math.min(wishes.length, CHAINS_TRIED); rank++) {
      if (!chain.release(wishers[wishes.ids[rank]], wishes.ids[rank], chainReach)) continue;
      for (const changed of chain.changed) this.enqueue(changed);
      return;
    }
  }
}
