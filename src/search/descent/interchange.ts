// Where sizes are free, each point goes to its nearest center, and a clustering is just a set of sites. One look at the
// points near a closed site then prices its swap with every open one (Whitaker's fast interchange).
import { indicesWhere, sumOf } from "../../arrays.js";
import { Branch } from "../../bounds/prices/branch.js";
import { CandidateFinder } from "../../bounds/prices/candidates.js";
import type { Sum } from "../../bounds/prices/sum.js";
import { WORK_BETWEEN_PAUSES } from "../../geometry/vectors.js";
import { type Problem, sitesOf } from "../../model/problem.js";
import { sharedCopy } from "../../parallel/memory.js";
import type { Steps } from "../../parallel/steps.js";
import { scramble } from "../../random.js";
import { identity } from "../../space/kd-build.js";

/** As a share of the total. */
const LEAST_GAIN = 1e-9;

export function hasFreeSizes({ rule, count, outliers, openSites }: Problem): boolean {
  const isFree = !rule.amounts && !rule.capped && !rule.bySite && !rule.diversity && rule.min[0] <= 1;
  return isFree && count !== undefined && outliers === 0 && openSites.length === 0;
}

/** Swaps until no swap gains, or the work is spent. A center that duplicates another may end up with no members. */
export function* interchange(sum: Sum, start: Int32Array, work: number): Steps<Int32Array> {
  const { space, seed } = sum.problem;
  const open = new OpenSites(sum, start);
  // Neighbours in a row would pull one center along in many small steps.
  const order = identity(new Int32Array(space.siteCount)).sort((a, b) => scramble(a + seed) - scramble(b + seed));
  const stopAt = space.work + work;
  for (let turn = 0, idle = 0, pauseAt = 0; idle < order.length && space.work < stopAt; turn++, idle++) {
    if (open.tryOpening(order[turn % order.length])) idle = 0;
    if (space.work < pauseAt) continue;
    pauseAt = space.work + WORK_BETWEEN_PAUSES;
    yield { stage: "centers", fraction: Math.min(1, 1 - (stopAt - space.work) / work) };
  }
  return open.clustering();
}

class OpenSites {
  private readonly sites: Int32Array;
  /** For each point, its two cheapest clusters and what it costs in them. */
  private readonly first: Int32Array;
  private readonly second: Int32Array;
  private readonly firstCosts: Float64Array;
  private readonly secondCosts: Float64Array;
  /** What closing each cluster would cost, and the same once a site has opened. */
  private readonly losses: Float64Array;
  private readonly trial: Float64Array;
  private readonly finder: CandidateFinder;
  private readonly branch: Branch;
  /** More than any swap can gain. It stands for the cost where there is no second site. */
  private readonly ruin: number;

  constructor(
    private readonly sum: Sum,
    start: Int32Array,
  ) {
    const { problem } = sum;
    const { size } = problem.space;
    this.sites = sitesOf(problem.space, start);
    [this.first, this.second] = [new Int32Array(size), new Int32Array(size)];
    [this.firstCosts, this.secondCosts] = [new Float64Array(size), new Float64Array(size)];
    [this.losses, this.trial] = [new Float64Array(this.sites.length), new Float64Array(this.sites.length)];
    this.finder = new CandidateFinder(sum, sum.weights);
    this.branch = Branch.root(problem);
    this.ruin = 2 * sumOf(this.firstCosts.map((_, point) => sum.costOf(point, start[point])));
    for (let point = 0; point < size; point++) this.rank(point);
    this.tally();
  }

  tryOpening(site: number): boolean {
    const { first, firstCosts, secondCosts, trial, sites } = this;
    const near = this.finder.at(site, 0);
    if (!near) return false;
    let gain = 0;
    trial.set(this.losses);
    for (let i = 0; i < near.length; i++) {
      const [point, cost] = [near.points[i], near.costs[i]];
      gain += Math.max(0, firstCosts[point] - cost);
      trial[first[point]] -= Math.max(0, secondCosts[point] - Math.max(cost, firstCosts[point]));
    }
    let closing = 0;
    for (let cluster = 1; cluster < trial.length; cluster++) if (trial[cluster] < trial[closing]) closing = cluster;
    this.sum.problem.space.work += (near.length + trial.length) >> 2;
    if (!(gain - trial[closing] > LEAST_GAIN * this.ruin)) return false;
    sites[closing] = site;
    const orphans = indicesWhere(first.length, (point) => first[point] === closing || this.second[point] === closing);
    for (let i = 0; i < near.length; i++) this.insert(near.points[i], closing, near.costs[i]);
    for (const point of orphans) this.rank(point);
    this.tally();
    return true;
  }

  clustering(): Int32Array {
    const centerOf = sharedCopy(this.first.map((cluster) => this.sites[cluster]));
    if (this.sum.problem.space.selfCentered) for (const site of this.sites) centerOf[site] = site;
    return centerOf;
  }

  private rank(point: number): void {
    const { sites, sum } = this;
    this.firstCosts[point] = this.secondCosts[point] = this.ruin;
    for (let cluster = 0; cluster < sites.length; cluster++)
      this.insert(point, cluster, sum.costOf(point, sites[cluster]));
    sum.problem.space.work += sites.length;
  }

  private insert(point: number, cluster: number, cost: number): void {
    const { first, second, firstCosts, secondCosts } = this;
    if (!(cost < secondCosts[point])) return;
    const isFirst = cost < firstCosts[point];
    second[point] = isFirst ? first[point] : cluster;
    secondCosts[point] = isFirst ? firstCosts[point] : cost;
    if (!isFirst) return;
    first[point] = cluster;
    firstCosts[point] = cost;
  }

  private tally(): void {
    const { losses, first, firstCosts, secondCosts } = this;
    losses.fill(0);
    for (let point = 0; point < first.length; point++) losses[first[point]] += secondCosts[point] - firstCosts[point];
    this.finder.aim(this.branch, secondCosts);
  }
}
