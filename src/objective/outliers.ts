import { ledgerFor } from "../rule/diversity.js";
import type { Ledger } from "../rule/ledger.js";
import { type ClusterLists, listClusters } from "../solver/cluster-lists.js";
import { LEFT_OUT, type Problem } from "../solver/problem.js";
import { Neighbours } from "../space/neighbours.js";
import type { Centers } from "./placement/centers.js";

const NONE = -1;
/** A point that is left out looks for room in this many of the nearest clusters. */
const CLUSTERS_TRIED = 4;
/** A cluster that cannot spare a point looks for a stand-in among this many points beyond twice its own number. */
const STAND_INS_SEEN = 16;
const STAND_INS_TRIED = 2;
const LONGEST_CHAIN = 4;
/** The search for stand-ins may take this much work, and this much for each point. */
const WORK = { base: 1e6, each: 20 };
/** The search ends once this many of the costliest points, and as many more as may be left out, had to stay. */
const PATIENCE = 64;

interface Pricing {
  readonly weights?: Float64Array;
  centersOf(lists: ClusterLists): Centers;
}

/** Spends the allowance of `outliers` on the points that cost most, in place. Centers stay where they are. */
export function leaveOutCostliest(problem: Problem, centerOf: Int32Array, pricing: Pricing): void {
  if (problem.outliers === 0 || problem.maxRadius !== undefined) return;
  const lists = listClusters(centerOf, problem.space.siteCount);
  if (lists.sites.length > 0) new Dismissal(problem, centerOf, lists, pricing).run();
}

class Dismissal {
  private readonly centers: Centers;
  private readonly weights?: Float64Array;
  private readonly ledger: Ledger;
  private readonly clusterOf: Int32Array;
  private readonly stopAt: number;
  private readonly found = new Neighbours();

  constructor(
    private readonly problem: Problem,
    private readonly centerOf: Int32Array,
    private readonly lists: ClusterLists,
    { centersOf, weights }: Pricing,
  ) {
    const { sites, offsets, members } = lists;
    this.centers = centersOf(lists);
    this.weights = weights;
    this.stopAt = problem.space.work + WORK.base + WORK.each * centerOf.length;
    this.ledger = ledgerFor(problem.rule, sites.length);
    this.clusterOf = new Int32Array(centerOf.length).fill(NONE);
    for (const [cluster, site] of sites.entries()) {
      this.ledger.seat(cluster, site);
      for (let i = offsets[cluster]; i < offsets[cluster + 1]; i++) this.move(members[i], cluster);
    }
  }

  run(): void {
    const { clusterOf, ledger } = this;
    const { outliers } = this.problem;
    const waiting = this.listWaiting();
    let room = outliers - (clusterOf.length - this.lists.members.length);
    let failures = 0;
    for (const point of this.listCostliest(2 * outliers + PATIENCE)) {
      const cluster = clusterOf[point];
      const cost = this.costOf(point, cluster);
      const entrant = room > 0 ? undefined : waiting.at(-1);
      if ((room <= 0 && !(entrant && entrant.cost < cost)) || failures > outliers + PATIENCE) return;
      const fits = entrant?.cluster === cluster ? ledger.canTrade(cluster, point, entrant.point) : undefined;
      if (entrant && !fits && !ledger.canTake(entrant.cluster, entrant.point)) waiting.pop();
      else if (fits || this.makeDispensable(point, cost - (entrant?.cost ?? 0), [entrant?.cluster ?? NONE])) {
        this.move(point, NONE);
        if (entrant) this.move(entrant.point, entrant.cluster);
        if (entrant) waiting.pop();
        else room--;
      } else failures++;
    }
  }

  /** The points that are left out, each with its best cluster that has room; the cheapest last. */
  private listWaiting(): { point: number; cluster: number; cost: number }[] {
    const { found, ledger } = this;
    const index = this.problem.space.indexSites(this.lists.sites);
    const waiting = [];
    for (let point = 0; point < this.clusterOf.length; point++) {
      if (this.clusterOf[point] !== NONE) continue;
      index.nearest(point, Infinity, CLUSTERS_TRIED, found);
      const offers = Array.from(found.ids.subarray(0, found.length), (cluster) => ({
        point,
        cluster,
        cost: this.costOf(point, cluster),
      }));
      offers.sort((a, b) => a.cost - b.cost);
      if (offers.length > 0) waiting.push(offers.find(({ cluster }) => ledger.canTake(cluster, point)) ?? offers[0]);
    }
    return waiting.sort((a, b) => b.cost - a.cost);
  }

  /** Costliest first. */
  private listCostliest(count: number): Int32Array {
    const ranked = new Neighbours();
    for (const point of this.lists.members) {
      const cost = this.costOf(point, this.clusterOf[point]);
      if (cost > 0 && !this.isCenter(point)) ranked.push(point, -cost);
    }
    if (ranked.length > count) ranked.keepNearest(count);
    ranked.sort();
    return ranked.ids.subarray(0, ranked.length);
  }

  /**
   * Whether the point's cluster can do without it, if need be by taking a stand-in from a neighbour, which may take one
   * in turn. That must cost less than `allowance`, and leave the `reserved` clusters alone.
   */
  private makeDispensable(point: number, allowance: number, reserved: readonly number[]): boolean {
    const cluster = this.clusterOf[point];
    if (this.ledger.canSpare(cluster, point)) return true;
    if (reserved.includes(cluster) || reserved.length > LONGEST_CHAIN || this.problem.space.work > this.stopAt)
      return false;
    const passed = [...reserved, cluster];
    const standIn = this.listStandIns(point, allowance, passed).find(({ other, price }) =>
      this.makeDispensable(other, allowance - price, passed),
    );
    if (standIn) this.move(standIn.other, cluster);
    return standIn !== undefined;
  }

  /** The few cheapest, and then the cheapest that its own cluster can spare. */
  private listStandIns(
    point: number,
    allowance: number,
    passed: readonly number[],
  ): { other: number; price: number }[] {
    const { found, ledger, clusterOf } = this;
    const { sites, offsets } = this.lists;
    const cluster = clusterOf[point];
    const count = 2 * (offsets[cluster + 1] - offsets[cluster]) + STAND_INS_SEEN;
    this.problem.space.nearestPoints(sites[cluster], Infinity, count, found);
    const offers = [];
    for (const other of found.ids.subarray(0, found.length)) {
      const donor = clusterOf[other];
      if (donor === NONE || passed.includes(donor) || this.isCenter(other)) continue;
      const price = this.costOf(other, cluster) - this.costOf(other, donor);
      if (price < allowance && ledger.canTrade(cluster, point, other)) offers.push({ other, price });
    }
    offers.sort((a, b) => a.price - b.price);
    const spare = offers.slice(STAND_INS_TRIED).find(({ other }) => ledger.canSpare(clusterOf[other], other));
    return [...offers.slice(0, STAND_INS_TRIED), ...(spare ? [spare] : [])];
  }

  private isCenter(point: number): boolean {
    return this.problem.space.selfCentered && this.centerOf[point] === point;
  }

  private costOf(point: number, cluster: number): number {
    return this.centers.costOf(point, cluster) * (this.weights ? this.weights[point] : 1);
  }

  private move(point: number, to: number): void {
    const from = this.clusterOf[point];
    if (from !== NONE) this.ledger.remove(from, point);
    if (to !== NONE) this.ledger.add(to, point);
    this.clusterOf[point] = to;
    this.centerOf[point] = to === NONE ? LEFT_OUT : this.lists.sites[to];
  }
}
