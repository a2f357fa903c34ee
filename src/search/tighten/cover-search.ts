import { LEFT_OUT, NONE, type Problem } from "../../model/problem.js";
import { AugmentingPaths } from "../../operators/augmenting-paths.js";
import type { Random } from "../../random.js";
import type { SiteRules } from "../../rule/site-rules.js";
import type { Space } from "../../space/space.js";
import type { Fragment } from "../../state/fragment.js";
import type { Partition } from "../../state/partition.js";
import type { SharedClustering } from "../../state/shared-clustering.js";

const CANDIDATES_PER_MOVE = 16;
const PATH_HORIZON = 32;
/** Paths trade one point for one. With weights or quotas, a cluster may also just take one and let the loser refill. */
const THEFTS_PER_MOVE = 12;
const THEFT_ODDS = 4;
const UNKNOWN = 0;
const ELIGIBLE = 1;
const INELIGIBLE = 2;

/**
 * Looks for centers that serve every point of a fragment. Each move takes a free point, opens a site that reaches it,
 * fills that cluster along augmenting paths, and closes the least missed neighbour whenever points run out. Points that
 * stay free gain weight, which steers later moves towards them. Between moves every open cluster is valid.
 */
export class CoverSearch {
  /** The least that was free at once, in points or in their values; Infinity until the clusters are valid. */
  leastLoss = Infinity;
  private readonly space: Space;
  private readonly partition: Partition;
  private readonly paths: AugmentingPaths;
  private readonly best: Int32Array;
  /** For each point: how many open sites reach it, and their numbers combined by xor, which names a sole one. */
  private readonly coverCount: Int32Array;
  private readonly coverSum: Int32Array;
  /** 0 for a point that no site can serve. */
  private readonly weight: Float64Array;
  /** For each open site, the weight that it alone reaches. */
  private readonly loss: Float64Array;
  private readonly rescued: Float64Array;
  private readonly frozenUntil: Float64Array;
  private readonly eligibility: Int32Array;
  private readonly rivals: number[] = [];
  private readonly capped: boolean;
  private readonly hasAmounts: boolean;
  private moves = 0;
  private unservable = 0;
  private unservableLoss = 0;
  private isBroken = false;
  /** The number of clusters outside the fragment, and in all before the search. */
  private elsewhere = 0;
  private before = 0;

  constructor(
    problem: Problem,
    private readonly fragment: Fragment,
    private readonly siteRules: SiteRules,
    private readonly random: Random,
    /** What serving each point of the fragment is worth, if not 1. All are positive. */
    private readonly values: Float64Array | null = null,
  ) {
    const { points, sites } = fragment;
    this.space = problem.space;
    this.capped = problem.rule.capped;
    this.hasAmounts = problem.rule.amounts !== null;
    this.partition = fragment.blankPartition(problem.rule);
    this.paths = new AugmentingPaths(problem.space, this.partition, fragment, PATH_HORIZON);
    this.best = fragment.arena.takeInts(points.length);
    this.coverCount = fragment.arena.takeInts(points.length);
    this.coverSum = fragment.arena.takeInts(points.length);
    this.weight = fragment.arena.takeFloats(points.length).fill(1);
    if (values) this.weight.set(values);
    this.loss = fragment.arena.takeFloats(sites.length);
    this.rescued = fragment.arena.takeFloats(sites.length);
    this.frozenUntil = fragment.arena.takeFloats(sites.length);
    this.eligibility = fragment.arena.takeInts(sites.length);
  }

  /** Starts from the present clusters, less the points that they do not reach. */
  start({ centerOf, clusters }: SharedClustering): void {
    const { fragment, partition } = this;
    const needy: number[] = [];
    fragment.shortenLists(Infinity);
    for (let point = 0; point < fragment.points.length; point++) {
      if (centerOf[fragment.points[point]] === LEFT_OUT) continue;
      const site = fragment.localSite(centerOf[fragment.points[point]]);
      if (!partition.open.has(site)) {
        this.open(site);
        needy.push(site);
      }
      if (fragment.reaches(site, point)) partition.move(point, site);
    }
    this.before = clusters;
    this.elsewhere = clusters - partition.open.size;
    for (let site = 0; site < fragment.sites.length; site++) {
      if (!this.isRequired(site) || partition.open.has(site)) continue;
      this.open(site);
      needy.push(site);
    }
    this.restore(needy);
    this.finishMove();
  }

  /** Moves until at most `enough` is free, the moves are used up, or the space's work reaches `stopAt`. */
  run(enough: number, moves: number, stopAt: number): void {
    const { partition } = this;
    const { open } = partition;
    while (this.canContinue(enough, moves) && this.space.work < stopAt) {
      this.space.work++;
      if (this.isBroken) {
        // The start left a required site short, but other thefts may fill it.
        this.isBroken = false;
        this.moves++;
        for (const point of partition.membersOf(LEFT_OUT)) this.paths.place(point);
        this.restore(Array.from(open.items.subarray(0, open.size)));
        this.finishMove();
        continue;
      }
      // With all served but too few clusters, one has to open anywhere.
      const isAnyFree = partition.sizeOf(LEFT_OUT) > this.unservable;
      const point = isAnyFree ? partition.anyMember(LEFT_OUT, this.random) : this.random.below(this.weight.length);
      if (this.weight[point] === 0) continue;
      const site = this.chooseSite(point, stopAt);
      if (site !== NONE) this.move(site, point);
      if (this.weight[point] > 0) this.finishMove();
    }
  }

  /** Whether `run` could still do better, given more work. */
  canContinue(enough: number, moves: number): boolean {
    if (this.unservable === this.weight.length) return false;
    return (
      this.leastLoss > Math.max(enough, this.unservableLoss) &&
      (!this.isBroken || this.hasAmounts) &&
      this.moves < moves
    );
  }

  /** Marks a free point that is beyond any cluster's reach. */
  private giveUpOn(point: number): void {
    if (this.weight[point] === 0 || this.partition.clusterOf[point] !== LEFT_OUT) return;
    this.weight[point] = 0;
    this.unservable++;
    this.unservableLoss += this.values?.[point] ?? 1;
  }

  /** The center of each of the fragment's points in the best state, as the space numbers sites. */
  centers(): Int32Array {
    return this.fragment.centersFor(this.best);
  }

  /** The best of a sample of the sites that could serve a point. */
  private chooseSite(point: number, stopAt: number): number {
    const sites = this.fragment.sitesFor(point);
    let count = sites.length;
    let best = NONE;
    let bestScore = -Infinity;
    for (let i = 0; i < count && i < CANDIDATES_PER_MOVE && this.space.work < stopAt; ) {
      const pick = i + this.random.below(count - i);
      const site = sites[pick];
      if (!this.isEligible(site)) {
        sites[pick] = sites[--count];
        sites[count] = site;
        continue;
      }
      sites[pick] = sites[i];
      sites[i++] = site;
      if (this.partition.open.has(site) || this.frozenUntil[site] > this.moves) continue;
      const score = this.score(site);
      if (score > bestScore) {
        best = site;
        bestScore = score;
      }
    }
    if (count < sites.length) this.fragment.keepSites(point, count);
    if (count === 0) this.giveUpOn(point);
    return best;
  }

  private isEligible(site: number): boolean {
    if (this.eligibility[site] === UNKNOWN) {
      const { ledger } = this.partition;
      const scratch = this.fragment.sites.length;
      const reach = this.fragment.reach(site);
      ledger.seat(scratch, this.fragment.sites[site]);
      ledger.clear(scratch);
      // A point that is too heavy for any cluster cannot found one either.
      const holdsItself = !this.space.selfCentered || ledger.canTake(scratch, site);
      ledger.tally(scratch, reach, 0, reach.length);
      this.eligibility[site] = holdsItself && ledger.isQuorate(scratch) ? ELIGIBLE : INELIGIBLE;
    }
    return this.eligibility[site] === ELIGIBLE;
  }

  /** The free weight that a site would reach, less what closing its least missed rival would then lose. */
  private score(site: number): number {
    const { coverCount, coverSum, weight, rescued, rivals } = this;
    const { clusterOf } = this.partition;
    const reach = this.fragment.reach(site);
    let gain = 0;
    let rivalCount = 0;
    for (let i = 0; i < reach.length; i++) {
      const point = reach[i];
      if (clusterOf[point] === LEFT_OUT) gain += weight[point];
      else if (coverCount[point] === 1) {
        if (rescued[coverSum[point]] === 0) rivals[rivalCount++] = coverSum[point];
        rescued[coverSum[point]] += weight[point];
      }
    }
    let leastLoss = Infinity;
    for (let i = 0; i < rivalCount; i++) {
      const rival = rivals[i];
      if (this.frozenUntil[rival] <= this.moves) leastLoss = Math.min(leastLoss, this.loss[rival] - rescued[rival]);
      rescued[rival] = 0;
    }
    this.space.work += reach.length;
    return gain - (leastLoss < Infinity ? leastLoss : reach.length);
  }

  private move(site: number, point: number): void {
    const { partition } = this;
    const former = this.space.selfCentered ? partition.clusterOf[site] : LEFT_OUT;
    this.open(site);
    this.frozenUntil[site] = this.moves + 2;
    if (this.space.selfCentered) partition.move(site, site);
    // Under a maximum, light points would otherwise take the room that a heavy one needs.
    if (this.capped && partition.clusterOf[point] === LEFT_OUT && partition.ledger.canTake(site, point))
      partition.move(point, site);
    this.restore(former === LEFT_OUT ? [site] : [former, site]);
    if (this.isBroken) this.recover();
  }

  /** Makes open clusters quorate, closing others if need be, or else closes them. Empties the list. */
  private restore(needy: number[]): void {
    const { partition } = this;
    let thefts = this.hasAmounts ? THEFTS_PER_MOVE : 0;
    while (needy.length > 0 && !this.isBroken) {
      const site = needy[needy.length - 1];
      if (!partition.open.has(site) || this.paths.fill(site)) {
        needy.pop();
        continue;
      }
      const victim = this.isEligible(site) ? this.leastMissed(this.paths.visited) : site;
      const mayClose = victim !== NONE && !this.isRequired(victim);
      const isWorthKeeping = !mayClose || victim === site || this.random.below(THEFT_ODDS) === 0;
      const robbed = isWorthKeeping && thefts-- > 0 ? this.paths.steal(site, this.random) : LEFT_OUT;
      if (robbed !== LEFT_OUT) needy.unshift(robbed);
      else if (mayClose) this.close(victim);
      else this.isBroken = true;
    }
  }

  /** Goes back to the best state, after a move that left a required site short. */
  private recover(): void {
    const { partition, best } = this;
    while (partition.open.size > 0) this.close(partition.open.items[0]);
    for (let point = 0; point < best.length; point++) {
      if (best[point] === LEFT_OUT) continue;
      if (!partition.open.has(best[point])) this.open(best[point]);
      partition.move(point, best[point]);
    }
    this.isBroken = false;
  }

  private leastMissed(sites: Iterable<number>): number {
    let victim = NONE;
    let leastLoss = Infinity;
    for (const site of sites) {
      if (this.isRequired(site)) continue;
      // A site that has just opened is closed only as a last resort. The fraction breaks ties.
      const loss = (this.frozenUntil[site] > this.moves ? 2 ** 40 : this.loss[site]) + 0.5 * this.random.fraction();
      if (loss < leastLoss) {
        victim = site;
        leastLoss = loss;
      }
    }
    return victim;
  }

  private isRequired(site: number): boolean {
    return !this.siteRules.mayClose(this.fragment.sites[site]);
  }

  private hasAllowedCount(): boolean {
    return this.siteRules.allows(this.before, this.elsewhere + this.partition.open.size);
  }

  /** Closes the least missed clusters while there are too many. */
  private closeSurplus(): void {
    const { open } = this.partition;
    while (this.elsewhere + open.size > this.before && !this.hasAllowedCount()) {
      const victim = this.leastMissed(open.items.subarray(0, open.size));
      if (victim === NONE) return;
      this.close(victim);
    }
  }

  private open(site: number): void {
    const { coverCount, coverSum, weight, loss } = this;
    const reach = this.fragment.reach(site);
    loss[site] = 0;
    for (let i = 0; i < reach.length; i++) {
      const point = reach[i];
      if (coverCount[point] === 0) loss[site] += weight[point];
      else if (coverCount[point] === 1) loss[coverSum[point]] -= weight[point];
      coverCount[point]++;
      coverSum[point] ^= site;
    }
    this.partition.seat(site, this.fragment.sites[site]);
    this.space.work += reach.length;
  }

  private close(site: number): void {
    const { coverCount, coverSum, weight, loss, partition } = this;
    const reach = this.fragment.reach(site);
    for (let i = 0; i < reach.length; i++) {
      const point = reach[i];
      coverSum[point] ^= site;
      if (--coverCount[point] === 1) loss[coverSum[point]] += weight[point];
      if (partition.clusterOf[point] === site) partition.move(point, LEFT_OUT);
    }
    partition.close(site);
    this.frozenUntil[site] = this.moves + 2 + this.random.below(2);
    this.space.work += reach.length;
  }

  /** Serves the free points that open sites reach, adds weight to the rest, and remembers the state if it is best. */
  private finishMove(): void {
    const { partition, coverCount, weight } = this;

    if (this.isBroken) return;
    this.closeSurplus();
    let isAnyBlocked = false;
    for (let i = partition.sizeOf(LEFT_OUT) - 1; i >= 0; i--) {
      const point = partition.memberAt(LEFT_OUT, i);
      if (coverCount[point] === 0) continue;
      if (coverCount[point] > 1) this.paths.place(point);
      else if (partition.ledger.canTake(this.coverSum[point], point)) partition.move(point, this.coverSum[point]);
      isAnyBlocked ||= partition.clusterOf[point] === LEFT_OUT;
    }
    while (this.capped && isAnyBlocked && partition.sizeOf(LEFT_OUT) > 0) isAnyBlocked = this.paths.makeRoom();
    let lost = 0;
    for (let i = 0; i < partition.sizeOf(LEFT_OUT); i++) {
      const point = partition.memberAt(LEFT_OUT, i);
      const value = this.values ? this.values[point] : 1;
      lost += value;
      if (weight[point] === 0) continue;
      weight[point] += value;
      if (coverCount[point] === 1) this.loss[this.coverSum[point]] += value;
    }
    this.space.work += 16 + partition.sizeOf(LEFT_OUT);
    this.moves++;
    if (lost < this.leastLoss && this.hasAllowedCount()) {
      this.leastLoss = lost;
      this.best.set(partition.clusterOf);
    }
  }
}
