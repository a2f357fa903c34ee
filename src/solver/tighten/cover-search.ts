import type { Random } from "../../random.js";
import type { Siting } from "../../rule/siting.js";
import type { Space } from "../../space/space.js";
import { LEFT_OUT, type Problem } from "../problem.js";
import { Assignment, FREE } from "./assignment.js";
import type { Layout } from "./layout.js";
import { NONE } from "./membership.js";
import type { Region } from "./region.js";

const CANDIDATES_PER_MOVE = 16;
const PATH_HORIZON = 32;
/** Paths trade one point for one. With weights or quotas, a cluster may also just take one and let the loser refill. */
const THEFTS_PER_MOVE = 12;
const THEFT_ODDS = 4;
const UNKNOWN = 0;
const ELIGIBLE = 1;
const INELIGIBLE = 2;

/**
 * Looks for centers that serve every point of a region. Each move takes a free point, opens a site that reaches it,
 * fills that cluster along augmenting paths, and closes the least missed neighbour whenever points run out. Points that
 * stay free gain weight, which steers later moves towards them. Between moves every open cluster is valid.
 */
export class CoverSearch {
  /** The least that was free at once, in points or in their values; Infinity until the clusters are valid. */
  leastLoss = Infinity;
  private readonly space: Space;
  private readonly assignment: Assignment;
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
  private hopeless = 0;
  private hopelessLoss = 0;
  private isBroken = false;
  /** The number of clusters outside the region, and in all before the search. */
  private elsewhere = 0;
  private before = 0;

  constructor(
    problem: Problem,
    private readonly region: Region,
    private readonly siting: Siting,
    private readonly random: Random,
    /** What serving each point of the region is worth, if not 1. All are positive. */
    private readonly values: Float64Array | null = null,
  ) {
    const { points, sites } = region;
    this.space = problem.space;
    this.capped = problem.rule.capped;
    this.hasAmounts = problem.rule.amounts !== null;
    this.assignment = new Assignment(problem.space, problem.rule, region, PATH_HORIZON);
    this.best = region.arena.takeInts(points.length);
    this.coverCount = region.arena.takeInts(points.length);
    this.coverSum = region.arena.takeInts(points.length);
    this.weight = region.arena.takeFloats(points.length).fill(1);
    if (values) this.weight.set(values);
    this.loss = region.arena.takeFloats(sites.length);
    this.rescued = region.arena.takeFloats(sites.length);
    this.frozenUntil = region.arena.takeFloats(sites.length);
    this.eligibility = region.arena.takeInts(sites.length);
  }

  /** Starts from the present clusters, less the points that they do not reach. */
  start({ centerOf, clusters }: Layout): void {
    const { region, assignment } = this;
    const needy: number[] = [];
    region.shortenLists(Infinity);
    for (let point = 0; point < region.points.length; point++) {
      if (centerOf[region.points[point]] === LEFT_OUT) continue;
      const site = region.localSite(centerOf[region.points[point]]);
      if (!assignment.open.has(site)) {
        this.open(site);
        needy.push(site);
      }
      if (region.distance(point, site) <= region.limits[point]) assignment.give(point, site);
    }
    this.before = clusters;
    this.elsewhere = clusters - assignment.open.size;
    for (let site = 0; site < region.sites.length; site++) {
      if (!this.isRequired(site) || assignment.open.has(site)) continue;
      this.open(site);
      needy.push(site);
    }
    this.restore(needy);
    this.finishMove();
  }

  /** Moves until at most `enough` is free, the moves are used up, or the space's work reaches `stopAt`. */
  run(enough: number, moves: number, stopAt: number): void {
    const { free, open } = this.assignment;
    while (this.canContinue(enough, moves) && this.space.work < stopAt) {
      this.space.work++;
      if (this.isBroken) {
        // The start left a required site short, but other thefts may fill it.
        this.isBroken = false;
        this.moves++;
        for (const point of free.items.slice(0, free.size)) this.assignment.place(point);
        this.restore(Array.from(open.items.subarray(0, open.size)));
        this.finishMove();
        continue;
      }
      // With all served but too few clusters, one has to open anywhere.
      const isAnyFree = free.size > this.hopeless;
      const point = isAnyFree ? free.items[this.random.below(free.size)] : this.random.below(this.weight.length);
      if (this.weight[point] === 0) continue;
      const site = this.chooseSite(point, stopAt);
      if (site !== NONE) this.move(site, point);
      if (this.weight[point] > 0) this.finishMove();
    }
  }

  /** Whether `run` could still do better, given more work. */
  canContinue(enough: number, moves: number): boolean {
    if (this.hopeless === this.weight.length) return false;
    return (
      this.leastLoss > Math.max(enough, this.hopelessLoss) && (!this.isBroken || this.hasAmounts) && this.moves < moves
    );
  }

  /** Marks a free point that is beyond any cluster's reach. */
  private giveUpOn(point: number): void {
    if (this.weight[point] === 0 || this.assignment.owner[point] !== FREE) return;
    this.weight[point] = 0;
    this.hopeless++;
    this.hopelessLoss += this.values?.[point] ?? 1;
  }

  /** The center of each of the region's points in the best state, as the space numbers sites. */
  centers(): Int32Array {
    const { best, region } = this;
    const centers = region.arena.takeInts(best.length);
    for (let i = 0; i < best.length; i++) centers[i] = best[i] === FREE ? LEFT_OUT : region.sites[best[i]];
    return centers;
  }

  /** The best of a sample of the sites that could serve a point. */
  private chooseSite(point: number, stopAt: number): number {
    const sites = this.region.sitesFor(point);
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
      if (this.assignment.open.has(site) || this.frozenUntil[site] > this.moves) continue;
      const score = this.score(site);
      if (score > bestScore) {
        best = site;
        bestScore = score;
      }
    }
    if (count < sites.length) this.region.keepSites(point, count);
    if (count === 0) this.giveUpOn(point);
    return best;
  }

  private isEligible(site: number): boolean {
    if (this.eligibility[site] === UNKNOWN) {
      const { ledger } = this.assignment;
      const scratch = this.region.sites.length;
      const reach = this.region.reach(site);
      ledger.seat(scratch, this.region.sites[site]);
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
    const { owner } = this.assignment;
    const reach = this.region.reach(site);
    let gain = 0;
    let rivalCount = 0;
    for (let i = 0; i < reach.length; i++) {
      const point = reach[i];
      if (owner[point] === FREE) gain += weight[point];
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
    const { assignment } = this;
    const former = this.space.selfCentered ? assignment.owner[site] : FREE;
    this.open(site);
    this.frozenUntil[site] = this.moves + 2;
    if (this.space.selfCentered) assignment.give(site, site);
    // Under a maximum, light points would otherwise take the room that a heavy one needs.
    if (this.capped && assignment.free.has(point) && assignment.ledger.canTake(site, point))
      assignment.give(point, site);
    this.restore(former === FREE ? [site] : [former, site]);
    if (this.isBroken) this.recover();
  }

  /** Makes open clusters quorate, closing others if need be, or else closes them. Empties the list. */
  private restore(needy: number[]): void {
    const { assignment } = this;
    let thefts = this.hasAmounts ? THEFTS_PER_MOVE : 0;
    while (needy.length > 0 && !this.isBroken) {
      const site = needy[needy.length - 1];
      if (!assignment.open.has(site) || assignment.fill(site)) {
        needy.pop();
        continue;
      }
      const victim = this.isEligible(site) ? this.leastMissed(assignment.visited) : site;
      const mayClose = victim !== NONE && !this.isRequired(victim);
      const isWorthKeeping = !mayClose || victim === site || this.random.below(THEFT_ODDS) === 0;
      const robbed = isWorthKeeping && thefts-- > 0 ? assignment.steal(site, this.random) : FREE;
      if (robbed !== FREE) needy.unshift(robbed);
      else if (mayClose) this.close(victim);
      else this.isBroken = true;
    }
  }

  /** Goes back to the best state, after a move that left a required site short. */
  private recover(): void {
    const { assignment, best } = this;
    while (assignment.open.size > 0) this.close(assignment.open.items[0]);
    for (let point = 0; point < best.length; point++) {
      if (best[point] === FREE) continue;
      if (!assignment.open.has(best[point])) this.open(best[point]);
      assignment.give(point, best[point]);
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
    return !this.siting.mayClose(this.region.sites[site]);
  }

  private hasAllowedCount(): boolean {
    return this.siting.allows(this.before, this.elsewhere + this.assignment.open.size);
  }

  /** Closes the least missed clusters while there are too many. */
  private closeSurplus(): void {
    const { open } = this.assignment;
    while (this.elsewhere + open.size > this.before && !this.hasAllowedCount()) {
      const victim = this.leastMissed(open.items.subarray(0, open.size));
      if (victim === NONE) return;
      this.close(victim);
    }
  }

  private open(site: number): void {
    const { coverCount, coverSum, weight, loss } = this;
    const reach = this.region.reach(site);
    loss[site] = 0;
    for (let i = 0; i < reach.length; i++) {
      const point = reach[i];
      if (coverCount[point] === 0) loss[site] += weight[point];
      else if (coverCount[point] === 1) loss[coverSum[point]] -= weight[point];
      coverCount[point]++;
      coverSum[point] ^= site;
    }
    this.assignment.open.add(site);
    this.assignment.ledger.seat(site, this.region.sites[site]);
    this.space.work += reach.length;
  }

  private close(site: number): void {
    const { coverCount, coverSum, weight, loss, assignment } = this;
    const reach = this.region.reach(site);
    for (let i = 0; i < reach.length; i++) {
      const point = reach[i];
      coverSum[point] ^= site;
      if (--coverCount[point] === 1) loss[coverSum[point]] += weight[point];
      if (assignment.owner[point] === site) assignment.give(point, FREE);
    }
    assignment.open.delete(site);
    assignment.ledger.clear(site);
    this.frozenUntil[site] = this.moves + 2 + this.random.below(2);
    this.space.work += reach.length;
  }

  /** Serves the free points that open sites reach, adds weight to the rest, and remembers the state if it is best. */
  private finishMove(): void {
    const { assignment, coverCount, weight } = this;
    const { free } = assignment;
    if (this.isBroken) return;
    this.closeSurplus();
    let isAnyBlocked = false;
    for (let i = free.size - 1; i >= 0; i--) {
      const point = free.items[i];
      if (coverCount[point] === 0) continue;
      if (coverCount[point] > 1) assignment.place(point);
      else if (assignment.ledger.canTake(this.coverSum[point], point)) assignment.give(point, this.coverSum[point]);
      isAnyBlocked ||= free.has(point);
    }
    while (this.capped && isAnyBlocked && free.size > 0) isAnyBlocked = assignment.makeRoom();
    let lost = 0;
    for (let i = 0; i < free.size; i++) {
      const point = free.items[i];
      const value = this.values ? this.values[point] : 1;
      lost += value;
      if (weight[point] === 0) continue;
      weight[point] += value;
      if (coverCount[point] === 1) this.loss[this.coverSum[point]] += value;
    }
    this.space.work += 16 + free.size;
    this.moves++;
    if (lost < this.leastLoss && this.hasAllowedCount()) {
      this.leastLoss = lost;
      this.best.set(assignment.owner);
    }
  }
}
