import { LEAST_GAIN } from "../cost/cost.js";
import { NONE } from "../model/problem.js";
import { Neighbours } from "../space/neighbours.js";
import type { Descent } from "./descent.js";
import type { Workshop } from "./workshop.js";
/** How hard a trial tries. */
export interface TrialEffort {
  /** The descent after a change gets this much work for each member of the cluster concerned. */
  readonly settlingWork: number;
  /** How many clusters an ejection chain may pass through: in that descent, and to fill a new cluster. 0 for no chains. */
  readonly chainReach: number;
  readonly fillingReach: number;
}

/** Filling a new cluster is given up once the cost has risen by this many times its parent's. */
const FILLING_ALLOWANCE = 2;

/**
 * Changes that a descent cannot make, because they pay only after it has run again: dissolving a cluster, creating one,
 * and shifting a center. A caller puts them together in an `attempt`.
 */
export class OpenClose {
  private readonly offers = new Neighbours();
  /** Where the members of the cluster that was last dissolved went. */
  private readonly receivers: number[] = [];
  private created = NONE;
  /** The work for each descent of the trial in hand. */
  private settling = 0;
  /** The trial brings the number of clusters nearer to what it must be, which is worth any cost. */
  private isNeeded = false;

  constructor(
    private readonly shop: Workshop,
    private readonly descent: Descent,
    private readonly effort: TrialEffort,
    /** No trial takes the work far beyond this. */
    private readonly stopAt: number,
  ) {}

  mayChangeCount(by: number): boolean {
    const { partition, sites } = this.shop;
    return sites.rules.allows(partition.open.size, partition.open.size + by);
  }

  /**
   * Keeps a change if it returns true and the cost then falls, or rises by less than `tolerance` times the cluster's.
   * The caller checks the number of clusters.
   */
  attempt(cluster: number, tolerance: number, change: () => boolean): boolean {
    const { partition, cost, nearby, space } = this.shop;
    const least = (LEAST_GAIN - tolerance) * cost.totals[cluster];
    this.settling = this.effort.settlingWork * partition.size[cluster];
    this.created = NONE;
    cost.saving = 0;
    partition.beginTrial();
    const isKept = change() && (this.settle() > least || this.isNeeded);
    if (isKept) partition.keepTrial();
    else {
      this.descent.clearQueue();
      space.work += 2 * partition.changes;
      partition.undoTrial();
      cost.refresh();
      if (this.created !== NONE) nearby.forget(this.created);
    }
    return isKept;
  }

  /** Keeps a change that returns true, whatever it costs. */
  force(cluster: number, change: () => boolean): boolean {
    this.isNeeded = true;
    const isKept = this.attempt(cluster, 0, change);
    this.isNeeded = false;
    return isKept;
  }

  /** Lets the neighbours adapt, and returns how much the cost has fallen in this trial. */
  settle(): number {
    const { cost, space } = this.shop;
    cost.refresh();
    this.descent.settle(Math.min(this.stopAt, space.work + this.settling), this.effort.chainReach);
    return cost.saving;
  }

  /** Sends each member to its best neighbour. It fails if that raises the cost by more than `allowance`. */
  dissolve(cluster: number, allowance = Infinity): boolean {
    const { partition, cost, nearby, sites, space } = this.shop;
    const { receivers } = this;
    if (!sites.mayClose(cluster)) return false;
    const others = nearby.listFor(cluster);
    receivers.length = 0;
    while (partition.size[cluster] > 0) {
      const point = partition.memberAt(cluster, partition.size[cluster] - 1);
      let best = NONE;
      let bestPrice = Infinity;
      for (const other of others) {
        const price = cost.priceOfJoining(point, other);
        if (price >= bestPrice || !partition.ledger.canTake(other, point)) continue;
        best = other;
        bestPrice = price;
      }
      space.work += others.length;
      if (best === NONE) return false;
      partition.move(point, best);
      receivers.push(best);
      this.descent.enqueue(best);
    }
    partition.close(cluster);
    cost.refresh();
    return -cost.saving <= allowance;
  }

  /** Dissolves a cluster, and opens one in a neighbour instead. */
  relocate(cluster: number): boolean {
    return this.dissolve(cluster) && this.create(this.receivers[this.shop.random.below(this.receivers.length)]);
  }

  /** Moves a center to one of its costlier members, and lets the neighbours answer before it can move back. */
  shift(cluster: number): boolean {
    const { partition, cost, nearby, sites } = this.shop;
    const site = sites.nearerSite(this.chooseFounder(cluster));
    if (site === NONE || !sites.mayClose(cluster) || !partition.ledger.suits(cluster, site)) return false;
    sites.moveCenter(cluster, site);
    for (const other of [...nearby.listFor(cluster).reverse(), cluster]) this.descent.enqueue(other);
    return cost.totals[cluster] < Infinity;
  }

  /** Opens a cluster at a member of this one. It takes the nearest points that neighbours can spare, and fetches the rest along chains. */
  create(parent: number, fillingReach = this.effort.fillingReach): boolean {
    const { descent } = this;
    const { partition, cost, nearby, sites, space } = this.shop;
    const donors = [parent, ...nearby.listFor(parent)].filter((donor) => partition.ledger.mightSpare(donor));
    if (fillingReach === 0 && !this.canFill(donors)) return false;
    const founder = this.chooseFounder(parent);
    const site = this.isNeeded ? sites.anySite(founder) : sites.nearerSite(founder);
    if (site === NONE || partition.open.size === partition.capacity) return false;
    if (space.selfCentered && fillingReach === 0 && !partition.ledger.canSpare(parent, founder)) return false;
    const allowance = FILLING_ALLOWANCE * cost.totals[parent];
    const cluster = partition.openAt(site);
    this.created = cluster;
    if (space.selfCentered) partition.move(founder, cluster);
    this.gather(cluster, donors);
    if (partition.size[cluster] === 0 || partition.size[parent] === 0) return false;
    if (fillingReach === 0 && !partition.ledger.isQuorate(cluster)) return false;
    cost.refresh();
    nearby.introduce(cluster, parent);
    descent.enqueue(cluster);
    descent.enqueue(parent);
    const stopAt = Math.min(this.stopAt, space.work + this.settling);
    return (
      descent.fill(parent, allowance, fillingReach, stopAt) && descent.fill(cluster, allowance, fillingReach, stopAt)
    );
  }

  /** Whether all that these clusters can spare makes one more. */
  private canFill(donors: readonly number[]): boolean {
    const { width } = this.shop.rule;
    const { ledger, capacity } = this.shop.partition;
    for (let m = 0; m < width; m++) {
      let spare = 0;
      for (const donor of donors) spare += ledger.totals[donor * width + m] - ledger.minOf(donor, m);
      if (spare < ledger.minOf(capacity, m)) return false;
    }
    return true;
  }

  /** The costlier of two random members. */
  private chooseFounder(cluster: number): number {
    const { partition, cost, random } = this.shop;
    const a = partition.anyMember(cluster, random);
    const b = partition.anyMember(cluster, random);
    return cost.shareOf(a) > cost.shareOf(b) ? a : b;
  }

  /** Takes the donors' members by what they would lose, until the cluster is quorate. */
  private gather(cluster: number, donors: readonly number[]): void {
    const { offers } = this;
    const { partition, cost, space } = this.shop;
    const { ledger, clusterOf, members, start, size, home } = partition;
    offers.length = 0;
    for (const donor of donors) {
      for (let i = start[donor], end = i + size[donor]; i < end; i++) {
        const price = cost.at(members[i], cluster) - cost.shareOf(members[i]);
        if (price < Infinity && members[i] !== home[donor]) offers.push(members[i], price);
      }
      space.work += 4 * size[donor];
    }
    offers.sort();
    for (let rank = 0; rank < offers.length && !ledger.isQuorate(cluster); rank++) {
      const point = offers.ids[rank];
      const donor = clusterOf[point];
      if (!ledger.canSpare(donor, point) || !ledger.canTake(cluster, point) || !ledger.lacks(cluster, point)) continue;
      partition.move(point, cluster);
      this.descent.enqueue(donor);
    }
  }
}
