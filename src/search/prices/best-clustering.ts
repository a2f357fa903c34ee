// The best clustering that the search by prices knows, and its ways to a better one. Each chooses sites, and gives them
// their points by a flow.
import { indicesWhere } from "../../arrays.js";
import { type Assigned, assignToSites } from "../../assign/to-sites.js";
import type { Ascent } from "../../bounds/prices/ascent.js";
import type { Branch } from "../../bounds/prices/branch.js";
import { levelPrices } from "../../bounds/prices/first-prices.js";
import type { Relaxation } from "../../bounds/prices/relaxation.js";
import type { Sum } from "../../bounds/prices/sum.js";
import type { Pricing } from "../../cost/pair-cost.js";
import { listClusters } from "../../model/cluster-lists.js";
import { answers, LEFT_OUT, type Problem } from "../../model/problem.js";
import { leaveOutCostliest } from "../../operators/leave-out.js";
import type { Steps } from "../../parallel/steps.js";
import { Random, scramble } from "../../random.js";
import { Connectivity } from "../../rule/connected.js";
import { Ledger } from "../../rule/ledger.js";
import { amountOf } from "../../rule/rule.js";
import { MANNERS, polish } from "../descent/polish.js";
import { sitesFromPrices } from "./sites-from-prices.js";

/** Clusterings within this factor of the best are polished, with so much work for each point. */
const POLISH = { margin: 1.04, work: 400 };
/** After the first try, the order of the sites is shaken by this share. */
const NOISE = 0.3;
/** Up to so many pairs, a flow is offered all of them. */
const FEW_PAIRS = 2e5;
/** So many choices of centers for pairs are tried in a row without a gain. */
const FLIPS_TRIED = 1000;

export class BestClustering {
  value: number;
  /** The duals of the flows that were offered every pair. */
  readonly flowPrices: Float64Array[] = [];
  private readonly random: Random;
  private readonly tried = new Set<number>();
  private polishWork = 0;

  constructor(
    private readonly sum: Sum,
    private readonly pricing: Pricing,
    public centerOf: Int32Array,
  ) {
    this.value = sum.valueOf(centerOf);
    this.random = new Random(sum.problem.seed + 11);
  }

  /** All that the space has counted, and the polish. */
  get work(): number {
    return this.sum.problem.space.work + this.polishWork;
  }

  /** Goes on from another clustering, if it is valid and better. */
  offer(centerOf: Int32Array): number {
    const { problem } = this.sum;
    const value = answers(problem, centerOf) && areValid(problem, centerOf) ? this.sum.valueOf(centerOf) : Infinity;
    if (value < this.value) [this.value, this.centerOf] = [value, centerOf];
    return value;
  }

  /** Makes a clustering from the sites that the prices open. */
  *tryPrices(relaxation: Relaxation, ascent: Ascent, branch: Branch): Steps<void> {
    const { random, pricing, sum } = this;
    const { problem } = sum;
    const sites = sitesFromPrices(relaxation, ascent, branch, random, this.tried.size > 0 ? NOISE : 0);
    const key = sites.reduce((hash, site) => scramble(hash + site), sites.length);
    if (this.tried.has(key)) return;
    this.tried.add(key);
    relaxation.excessOf(ascent.best, ascent.best.prices, branch, sum.cutoffFor(this.value));
    // With `maxRadius`, who is served has been settled by a search that ranks first.
    const leftOut =
      problem.maxRadius === undefined ? relaxation.leftOut.ids.slice(0, relaxation.leftOut.length) : this.leftOut();
    const centerOf = (yield* this.assign(sites, leftOut, sites.length === problem.space.siteCount))?.centerOf;
    if (!centerOf || !(this.offer(centerOf.slice()) < POLISH.margin * this.value)) return;
    const before = problem.space.work;
    yield* polish(problem, centerOf, { pricing, work: POLISH.work, manner: MANNERS.bold, isWhole: true }, random);
    leaveOutCostliest(problem, centerOf, pricing);
    // A space that threads can share is copied for the polish, which then counts its work there.
    this.polishWork += POLISH.work * problem.space.size - (problem.space.work - before);
    this.offer(centerOf);
  }

  /**
   * Shares the points anew among the sites of the best clustering. A center cannot leave its cluster, but in a cluster of
   * two either member will do, so with those it goes on from other choices, for up to so much work. The members of one
   * quota come first: if each pair has just one of them, the flow is then an exact matching.
   */
  *reassign(work: number): Steps<void> {
    const { problem } = this.sum;
    const { space, rule } = problem;
    const stopAt = this.work + work;
    const mayGoOn = (round: number): boolean => round < rule.width || this.work < stopAt;
    for (let round = 0, fruitless = 0; fruitless < FLIPS_TRIED && mayGoOn(round); round++, fruitless++) {
      const { sites, offsets, members } = listClusters(this.centerOf, space.siteCount);
      const pairs = indicesWhere(space.selfCentered ? sites.length : 0, (c) => offsets[c + 1] - offsets[c] === 2);
      if (round > 0 && 2 * pairs.length < sites.length) return;
      for (const c of round > 0 ? pairs : []) {
        const side = round < rule.width ? +!amountOf(rule, members[offsets[c]], round) : this.random.below(2);
        sites[c] = members[offsets[c] + side];
      }
      const before = this.value;
      const offersAll =
        sites.length === space.siteCount || (round < rule.width && space.size * sites.length <= FEW_PAIRS);
      const assigned = yield* this.assign(sites, this.leftOut(), offersAll);
      if (assigned?.centerOf && this.offer(assigned.centerOf) < before) fruitless = 0;
      if (assigned && offersAll) this.flowPrices.push(levelPrices(this.sum, assigned));
      yield { stage: "transport", fraction: 0 };
    }
  }

  private leftOut(): Int32Array {
    return indicesWhere(this.centerOf.length, (point) => this.centerOf[point] === LEFT_OUT);
  }

  private assign(sites: Int32Array, leftOut: Int32Array, offersAll: boolean): Steps<Assigned | null> {
    const { sum, value } = this;
    return assignToSites(sum.problem, {
      sites,
      offersAll,
      costOf: (point, site) => sum.costOf(point, site),
      chargeOf: (point) => (sum.isMean ? value * sum.weights[point] : 0),
      leftOut: new Set(leftOut),
    });
  }
}

/** Whether every cluster keeps the rule and, if it must, is connected. */
function areValid({ space, rule, adjacency }: Problem, centerOf: Int32Array): boolean {
  const { sites, offsets, members } = listClusters(centerOf, space.siteCount);
  const ledger = new Ledger(rule, 1);
  const connectivity = adjacency && new Connectivity(adjacency);
  return sites.every((site, cluster) => {
    ledger.seat(0, site);
    ledger.tally(0, members, offsets[cluster], offsets[cluster + 1]);
    const pieces = connectivity?.piecesOf(members.subarray(offsets[cluster], offsets[cluster + 1])).length ?? 1;
    return (
      ledger.isQuorate(0) && !ledger.isOverfull(0) && pieces === 1 && (!space.selfCentered || centerOf[site] === site)
    );
  });
}
