import { grown } from "../../parallel/memory.js";
import type { Siting } from "../../rule/siting.js";
import { Neighbours } from "../../space/neighbours.js";
import type { Space } from "../../space/space.js";
import { Chain } from "./chain.js";
import { Exchange, LEAST_GAIN } from "./exchange.js";
import type { Links } from "./links.js";
import { CLOSED, type Roster } from "./roster.js";

const CENTERS_TRIED = 4;
const CENTERS_TRIED_BEYOND_LIMIT = 8;
/** Chains tried on one visit to a cluster. */
const CHAINS_TRIED = 3;

/** Local descent: visits changed clusters in turn until no exchange, chain or new center lowers the cost. */
export class Descent {
  private readonly exchange: Exchange;
  private readonly chain: Chain;
  private readonly found = new Neighbours();
  private readonly prunes: boolean;
  private readonly queue: number[] = [];
  private queueEnd = 0;
  private isQueued: Uint8Array;

  constructor(
    private readonly space: Space,
    private readonly roster: Roster,
    private readonly links: Links,
    private readonly siting: Siting,
    private readonly chainDepth: number,
  ) {
    this.exchange = new Exchange(roster);
    this.chain = new Chain(space, roster, links, chainDepth);
    this.isQueued = new Uint8Array(roster.site.length);
    this.prunes = space.isMetric && space.selfCentered;
  }

  enqueue(cluster: number): void {
    if (cluster >= this.isQueued.length) this.isQueued = grown(this.isQueued, this.roster.site.length);
    if (this.isQueued[cluster]) return;
    this.isQueued[cluster] = 1;
    this.queue[this.queueEnd++] = cluster;
  }

  /** All clusters, or those whose site is marked. */
  enqueueAll(marks?: Uint8Array): void {
    const { count, site } = this.roster;
    for (let cluster = 0; cluster < count; cluster++) if (!marks || marks[site[cluster]]) this.enqueue(cluster);
  }

  /** Works through the queue, and drops what is left of it once the space's work reaches `stopAt`. */
  settle(stopAt: number): void {
    const { queue, roster } = this;
    for (let next = 0; next < this.queueEnd; next++) {
      const cluster = queue[next];
      this.isQueued[cluster] = 0;
      if (roster.site[cluster] !== CLOSED && this.space.work < stopAt) this.visit(cluster);
    }
    this.queueEnd = 0;
  }

  private visit(cluster: number): void {
    const { roster, links, exchange, chain, space } = this;
    this.recenter(cluster);
    let chainsLeft = this.chainDepth > 0 ? CHAINS_TRIED : 0;
    let linkCount = links.countFor(cluster);
    space.work += 8 + linkCount;
    for (let link = cluster * links.width; linkCount > 0; linkCount--, link++) {
      const other = links.targets[link];
      if (roster.site[other] === CLOSED) continue;
      // No member is nearer to the other center than this less its own distance, and a cost is never below its distance.
      const gap = this.prunes ? space.distance(roster.site[cluster], roster.site[other]) : 0;
      const mostFromOther = 2 * roster.peak[other] - gap;
      if (mostFromOther <= 0 && 2 * roster.peak[cluster] <= gap) continue;
      if (exchange.run(cluster, other, this.isQueued[other] === 1, roster.weights ? Infinity : mostFromOther)) {
        this.enqueue(cluster);
        this.enqueue(other);
      } else if (exchange.own.best > 0 && chainsLeft-- > 0) {
        if (!chain.run(cluster, exchange.own.bestSlot, other, exchange.own.best)) continue;
        this.enqueue(other);
        for (let i = 0; i < chain.length; i++) this.enqueue(chain.clusters[i]);
      }
    }
  }

  recenter(cluster: number): void {
    const { roster, found, space, siting } = this;
    const { members } = roster;
    const start = roster.start[cluster];
    const end = start + roster.size[cluster];
    const current = roster.site[cluster];
    if (roster.peak[cluster] === 0 || !siting.mayClose(current)) return;
    const tried = roster.peak[cluster] > roster.limit ? CENTERS_TRIED_BEYOND_LIMIT : CENTERS_TRIED;
    space.centralSites(members, start, end, tried, found, roster.weights);
    let best = current;
    let bestGain = LEAST_GAIN * roster.totalCost(cluster);
    for (let candidate = 0; candidate < found.length; candidate++) {
      const site = found.ids[candidate];
      if (site === current || roster.isOpenSite(site) || !siting.mayOpen(site)) continue;
      if (!roster.ledger.suits(cluster, site)) continue;
      let gain = 0;
      const distances = roster.distancesTo(cluster, site);
      for (let slot = 0; slot < end - start; slot++) gain += roster.gainAt(start + slot, distances[slot]);
      if (gain > bestGain) {
        best = site;
        bestGain = gain;
      }
    }
    if (best !== current) roster.moveCenter(cluster, best);
  }
}
