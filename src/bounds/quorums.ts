import { justAbove, justBelow } from "../geometry/floats.js";
import type { Problem } from "../model/problem.js";
import { allocate } from "../parallel/memory.js";
import { Random } from "../random.js";
import { Ledger } from "../rule/ledger.js";
import { typicalClusterCount } from "../rule/rule.js";
import { RankSearch } from "../space/kd-rank.js";
import { Neighbours } from "../space/neighbours.js";
import { selectByKey } from "../space/select.js";
import type { Space } from "../space/space.js";
import { hasCoordinates } from "../space/vector-space.js";

/** Keeps a bound from the triangle inequality on the safe side of rounding. */
const TRIANGLE_SLACK = 1e-12;

const CACHE_SLOTS = 1 << 18;
/** Enough for a task that looks at one block of points. */
export const TASK_CACHE_SLOTS = 1 << 12;

/** With smaller clusters, computing r for every candidate is cheaper than ruling some out. */
const LARGE_COUNT = 24;
const PROBES = 12;
/** For each number of dimensions, the size of cluster from which the shell of a ball is a small part of it. */
const COUNT_FOR_RANKS = [0, 1000, 8000, 40_000];

/**
 * r(c), the smallest radius around a site c that holds enough for a cluster, and b(p), the least max(d(p, c), r(c))
 * over all sites. No clustering that serves p has a radius below b(p).
 */
export class Quorums {
  /** The site at which the last call of `reach` found its value, or −1. */
  center = -1;
  /** How many average points fill a cluster. */
  readonly typicalCount: number;
  readonly isLarge: boolean;
  private readonly space: Space;
  private readonly isCount: boolean;
  /** How many points a query asks for at first. */
  private readonly firstCount: number;
  private lastRadius = 0;
  private readonly ledger: Ledger;
  private readonly ranks: RankSearch | null;
  private readonly ball = new Neighbours();
  private readonly candidates = new Neighbours();
  /** A cache of r: a slot holds one more than its site, and that site's r, or the negative of a value below r. */
  private readonly knownSites: Int32Array;
  private readonly knownRadii: Float64Array;
  private readonly random = new Random(0);

  constructor(
    { space, rule }: Pick<Problem, "space" | "rule">,
    cacheSlots = CACHE_SLOTS,
    /** For each point, a value that its b is known to exceed, or 0. Empty until it is needed. */
    private unservableWithin: Float64Array = new Float64Array(0),
  ) {
    this.space = space;
    this.isCount = !rule.amounts;
    this.ledger = new Ledger(rule, 1);
    this.typicalCount = typicalClusterCount(rule, space.size);
    this.isLarge = this.typicalCount >= LARGE_COUNT;
    this.firstCount = Math.ceil(this.typicalCount * (this.isCount ? 1 : 1.3));
    const isHuge = hasCoordinates(space) && this.typicalCount >= (COUNT_FOR_RANKS[space.dims] ?? Infinity);
    this.ranks = isHuge && this.isCount ? new RankSearch(space) : null;
    this.knownSites = new Int32Array(Math.min(space.siteCount, cacheSlots));
    this.knownRadii = new Float64Array(this.knownSites.length);
  }

  /** r(site), or Infinity if all points that it can reach are too few. */
  radius(site: number): number {
    const slot = site % this.knownSites.length;
    if (this.knownSites[slot] !== site + 1 || this.knownRadii[slot] < 0) {
      this.knownRadii[slot] = this.measure(site);
      this.knownSites[slot] = site + 1;
    }
    return this.knownRadii[slot];
  }

  /** Whether r(site) ≤ limit. Cheaper than `radius`, since any points within the limit will do. */
  isEligible(site: number, limit: number): boolean {
    const slot = site % this.knownSites.length;
    const known = this.knownSites[slot] === site + 1 ? this.knownRadii[slot] : Number.NaN;
    if (known >= 0 || this.ranks) return this.radius(site) <= Math.min(limit, Number.MAX_VALUE);
    if (-known >= limit) return false;
    const { ball } = this;
    this.ledger.seat(0, site);
    for (let count = this.firstCount; ; count *= 3) {
      this.space.pointsWithin(site, limit, count, ball);
      if (this.isBallQuorate()) return true;
      if (ball.length < count) break;
    }
    if (limit > 0) {
      this.knownSites[slot] = site + 1;
      this.knownRadii[slot] = -limit;
    }
    return false;
  }

  /**
   * b(point), if it lies above `floor` and below `ceiling`. Otherwise some value that is at most `floor`, or `ceiling`
   * itself, whichever side b(point) is on.
   */
  reach(point: number, floor: number, ceiling = Infinity): number {
    const { space, candidates } = this;
    this.center = -1;
    let best = ceiling;
    // A first few sites give a ball that holds all the others that matter.
    for (let count = 1; best > floor; count = best < Infinity ? Infinity : 4 * count) {
      if (space.selfCentered && count === 1) {
        candidates.length = 0;
        candidates.push(point, 0);
      } else space.nearestSites(point, justBelow(best), count, candidates);
      const hasAll = candidates.length < count;
      best = this.bestOfCandidates(floor, best);
      if (hasAll) break;
    }
    return best;
  }

  /** Whether b(point) ≤ limit. If so, `center` is a site that shows it. */
  canServe(point: number, limit: number): boolean {
    if (this.isKnownUnservable(point, limit)) return false;
    if (this.isInReach(point, limit)) return true;
    this.noteUnservable(point, limit);
    return false;
  }

  /** The same, for a point that is asked about only once. */
  isInReach(point: number, limit: number): boolean {
    return this.reach(point, limit, justAbove(limit)) <= limit;
  }

  isKnownUnservable(point: number, limit: number): boolean {
    return limit > 0 && this.unservableWithin.length > 0 && limit <= this.unservableWithin[point];
  }

  noteUnservable(point: number, limit: number): void {
    this.unservableNotes()[point] = limit;
  }

  /** What is known of unservable points, for the `Quorums` of tasks to read and add to. */
  unservableNotes(): Float64Array {
    if (this.unservableWithin.length === 0) this.unservableWithin = allocate(Float64Array, this.space.size);
    return this.unservableWithin;
  }

  /** Takes candidates in random order, so that the best value falls fast. */
  private bestOfCandidates(floor: number, ceiling: number): number {
    const { space, candidates } = this;
    const { ids, distances } = candidates;
    const prunes = space.isMetric && space.selfCentered && this.isLarge;
    for (let probe = 0; this.isLarge && probe < Math.min(PROBES, candidates.length); probe++) {
      const pick = this.random.below(candidates.length);
      if (distances[pick] > floor || !this.isEligible(ids[pick], floor)) continue;
      this.center = ids[pick];
      return floor;
    }
    let best = ceiling;
    while (candidates.length > 0 && best > floor) {
      const pick = this.random.below(candidates.length--);
      const site = ids[pick];
      const distance = distances[pick];
      ids[pick] = ids[candidates.length];
      distances[pick] = distances[candidates.length];
      if (distance >= best) continue;
      const radius = prunes ? this.radius(site) : this.radiusBetween(site, floor, best);
      if (radius < best) {
        best = Math.max(distance, radius);
        this.center = site;
      } else if (prunes) this.dropCandidatesNear(site, Math.max(0, radius * (1 - TRIANGLE_SLACK) - best), best);
    }
    return best;
  }

  /** r(site), or else `floor` or Infinity if it is not between these two. Most sites are dismissed by a ball of known size. */
  private radiusBetween(site: number, floor: number, ceiling: number): number {
    const below = justBelow(ceiling);
    if (!this.isEligible(site, below)) return Infinity;
    return below <= floor ? floor : this.radius(site);
  }

  /**
   * r changes no faster than its site moves, so sites near one with a large r have a large r too. Those that
   * are no nearer to the point than `best` go as well.
   */
  private dropCandidatesNear(site: number, range: number, best: number): void {
    const { ids, distances, length } = this.candidates;
    this.ball.reserve(length);
    const fromSite = this.ball.distances;
    this.space.distancesTo(site, ids, 0, length, fromSite);
    let kept = 0;
    for (let i = 0; i < length; i++) {
      const mayBeat = +(fromSite[i] > range) & +(distances[i] < best);
      ids[kept] = ids[i];
      distances[kept] = distances[i];
      kept += mayBeat;
    }
    this.candidates.length = kept;
    this.space.work += length;
  }

  private measure(site: number): number {
    const { ball, space } = this;
    this.ledger.seat(0, site);
    if (this.ranks) return this.ranks.distanceAt(site, this.ledger.minOf(0, 0));
    // Sites come in runs of neighbours, and a ball of known size is much cheaper than a search for many nearest.
    const most = 3 * this.typicalCount;
    if (this.isLarge) space.pointsWithin(site, 1.2 * this.lastRadius, most, ball);
    let isEnough = this.isLarge && ball.length < most && this.isBallQuorate();
    for (let count = this.firstCount; !isEnough; count *= 3) {
      space.nearestPoints(site, Infinity, count, ball);
      isEnough = this.isBallQuorate();
      if (!isEnough && ball.length < count) return Infinity;
    }
    this.lastRadius = this.isCount ? ball.keepNearest(this.ledger.minOf(0, 0)) : this.quorumRadius();
    return this.lastRadius;
  }

  /** The distance at which a quorate ball's points, nearest first, become enough. */
  private quorumRadius(): number {
    const { ball, ledger } = this;
    // Halves the points in question until one is left. Row 0 of the ledger holds those before `low`, and is short.
    let [low, high] = [0, ball.length];
    ledger.clear(0);
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      selectByKey(ball.distances, ball.ids, low, high, middle);
      for (let i = low; i < middle; i++) ledger.add(0, ball.ids[i]);
      if (ledger.isQuorate(0)) {
        for (let i = low; i < middle; i++) ledger.remove(0, ball.ids[i]);
        high = middle;
      } else low = middle;
    }
    return ball.distances[low];
  }

  private isBallQuorate(): boolean {
    this.ledger.tally(0, this.ball.ids, 0, this.ball.length);
    return this.ledger.isQuorate(0);
  }
}
