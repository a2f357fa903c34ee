import { NONE } from "../../model/problem.js";
import type { Random } from "../../random.js";
import { amountOf } from "../../rule/rule.js";
import type { Space } from "../../space/space.js";
import type { Fragment } from "../../state/fragment.js";
import type { Partition } from "../../state/partition.js";
import type { Likelihood } from "./likelihood.js";

/** Two clusters consider every way to share this many points. */
const SHARED = 6;
/** A cluster moves only to a site that reaches all but so many of its members. */
const MOST_SHED = 3;
const DONORS_TRIED = 2;

/** The moves of the annealing. No point goes beyond a site's reach, and a point that is a center stays in its cluster. */
export class Moves {
  private readonly shared = new Int32Array(SHARED);
  private readonly changes = new Float64Array(1 << SHARED);
  private readonly odds = new Float64Array(1 << SHARED);
  private readonly stamps: Float64Array;
  private readonly partition: Partition;
  private stamp = 0;
  private readonly receivers: number[] = [];

  constructor(
    private readonly space: Space,
    private readonly fragment: Fragment,
    private readonly likelihood: Likelihood,
    private readonly random: Random,
  ) {
    this.partition = likelihood.partition;
    this.stamps = fragment.arena.takeFloats(fragment.points.length);
  }

  /** Draws one of all ways to share some points between two clusters, each by its odds. Narrow limits leave only few. */
  reshare(a: number, b: number): void {
    const { likelihood, shared, changes, odds } = this;
    const { rule } = likelihood;
    const { clusterOf } = this.partition;
    const count = Math.min(SHARED, this.sampleShared(b, a, this.sampleShared(a, b, 0)));
    if (count === 0) return;
    const ways = 1 << count;
    for (let way = 0; way < ways; way++) odds[way] = 1;
    for (let measure = 0; measure < rule.width; measure++) {
      // The bits of a way say which points change sides.
      for (let i = 0; i < count; i++) {
        const gain = amountOf(rule, shared[i], measure) * (clusterOf[shared[i]] === a ? -1 : 1);
        for (let way = 0, bit = 1 << i; way < bit; way++) changes[bit + way] = changes[way] + gain;
      }
      likelihood.odds.weigh(a, measure, 1, changes, ways, odds);
      likelihood.odds.weigh(b, measure, -1, changes, ways, odds);
    }
    for (let way = 1; way < ways; way++) odds[way] += odds[way - 1];
    const drawn = this.random.fraction() * odds[ways - 1];
    let way = 0;
    while (odds[way] < drawn) way++;
    for (let i = 0; i < count; i++) if ((way >> i) & 1) likelihood.put(shared[i], clusterOf[shared[i]] === a ? b : a);
    this.space.work += ways * rule.width;
  }

  /** Moves a cluster to a closed site, or with NONE dissolves it. Members that the site does not reach join others. */
  relocate(from: number, to: number): boolean {
    const { likelihood, stamps, receivers } = this;
    const { partition } = this;
    const stamp = ++this.stamp;
    if (likelihood.isRequired[from]) return false;
    if (to !== NONE) {
      const reach = this.fragment.reach(to);
      let kept = 0;
      for (let i = 0; i < reach.length; i++) {
        stamps[reach[i]] = stamp;
        kept += +(this.partition.clusterOf[reach[i]] === from);
      }
      this.space.work += reach.length >> 1;
      if (partition.size[from] - kept > MOST_SHED) return false;
    }
    let shed = 0;
    for (let i = partition.size[from] - 1; i >= 0; i--) {
      const point = partition.memberAt(from, i);
      if (stamps[point] === stamp) continue;
      receivers[shed] = this.otherCluster(point);
      if (receivers[shed++] === NONE) return false;
    }
    for (let next = 0; partition.size[from] > 0; ) {
      const point = partition.memberAt(from, partition.size[from] - 1);
      likelihood.put(point, stamps[point] === stamp ? to : receivers[next++]);
    }
    if (to === NONE) return true;
    if (this.space.selfCentered && this.partition.clusterOf[to] !== to) {
      receivers[shed++] = this.partition.clusterOf[to];
      likelihood.put(to, to);
    }
    for (let i = 0; i < shed; i++) this.reshareIfOpen(to, receivers[i]);
    this.fill(to, 1);
    return true;
  }

  /** Opens a cluster at a closed site with a point that it reaches, or with its own. */
  found(site: number, reached: number): void {
    const point = this.space.selfCentered ? site : reached;
    const donor = this.partition.clusterOf[point];
    this.likelihood.put(point, site);
    this.reshareIfOpen(site, donor);
    this.fill(site, DONORS_TRIED);
  }

  /** Serves a point that is left out, if any site reaches it. */
  serve(point: number): void {
    const open = this.otherCluster(point);
    const site =
      open !== NONE ? open : this.space.selfCentered ? point : this.random.among(this.fragment.sitesFor(point));
    if (site !== NONE) this.likelihood.put(point, site);
  }

  /** Any open site that reaches a point, other than its own; or NONE. */
  otherCluster(point: number): number {
    const { likelihood } = this;
    const sites = this.fragment.sitesFor(point);
    let chosen = NONE;
    for (let i = 0, seen = 0; i < sites.length; i++) {
      if (!likelihood.isOpen(sites[i]) || sites[i] === this.partition.clusterOf[point]) continue;
      if (++seen === 1 || this.random.below(seen) === 0) chosen = sites[i];
    }
    this.space.work += sites.length;
    return chosen;
  }

  private fill(site: number, tries: number): void {
    const { likelihood } = this;
    for (let i = 0; i < tries && likelihood.isBroken(site); i++) {
      this.reshareIfOpen(site, this.partition.clusterOf[this.random.among(this.fragment.reach(site))] ?? site);
    }
  }

  private reshareIfOpen(a: number, b: number): void {
    if (a !== b && this.likelihood.isOpen(a) && this.likelihood.isOpen(b)) this.reshare(a, b);
  }

  /** Offers the points that could go from one cluster to another to a sample that has `seen` so many, and counts on. */
  private sampleShared(from: number, to: number, seen: number): number {
    const { clusterOf } = this.partition;
    const reach = this.fragment.reach(to);
    for (let i = 0; i < reach.length; i++) {
      if (clusterOf[reach[i]] !== from || this.partition.isPinned(reach[i])) continue;
      const slot = ++seen > SHARED ? this.random.below(seen) : seen - 1;
      if (slot < SHARED) this.shared[slot] = reach[i];
    }
    this.space.work += reach.length >> 1;
    return seen;
  }
}
