import type { Random } from "../../random.js";
import { type Count, missOf } from "../../rule/count.js";
import { LEAST_GAIN } from "../../solver/polish/exchange.js";
import { Neighbours } from "../../space/neighbours.js";
import { Relocation, type Trials } from "../relocation.js";
import type { Borders } from "./borders.js";
import type { Chains } from "./chains.js";
import type { Descent } from "./descent.js";
import type { Partition } from "./partition.js";

/** The descent after a change gets this much work for each member of the cluster concerned. */
const SETTLING_WORK = 2000;
/** A new cluster looks for each point that it lacks through this many others. */
const FILLING_REACH = 12;
const CHAIN_REACH = 4;
/** It gives up once the cost has risen by this many times its parent's. */
const FILLING_ALLOWANCE = 2;
/** The shares of the trials that only create a cluster, and that only dissolve one. The rest do both. */
const CREATING = 0.2;
const DISSOLVING = 0.1;
/** Where no cluster may be added, this share of the trials also learn how much some cluster would be missed. */
const APPRAISING = 0.5;

interface Tools {
  readonly partition: Partition;
  readonly borders: Borders;
  readonly chains: Chains;
  readonly descent: Descent;
  readonly random: Random;
}

/**
 * Changes that descent cannot make, because they pay only after it has run again: dissolving a cluster, creating one,
 * or both. Each is a trial that is undone unless the cost falls, or rises by less than the caller tolerates.
 */
export class Regrouping implements Trials {
  private readonly offers = new Neighbours();
  /** Where the members of the cluster that was last dissolved went. */
  private readonly receivers: number[] = [];
  private created = -1;
  /** The work for each descent of the trial in hand. */
  private settling = 0;
  private readonly relocation = new Relocation(this);

  constructor(
    private readonly tools: Tools,
    private readonly count: Count,
    /** No trial takes the work far beyond this. */
    private readonly stopAt: number,
  ) {}

  /** Opens a cluster at a member of this one. Returns whether that was kept. */
  trySplitting(cluster: number): boolean {
    return this.mayChange(1) && this.attempt(cluster, 0, () => this.create(cluster, 0));
  }

  /** One change at random. `tolerance` is the rise that may be kept, as a share of the cluster's own cost. */
  tryAny(cluster: number, tolerance: number): void {
    const { receivers, relocation } = this;
    const { partition, random } = this.tools;
    const kind = random.fraction();
    if (kind >= CREATING + DISSOLVING) {
      const relocate = (): boolean => this.dissolve(cluster) && this.create(receivers[random.below(receivers.length)]);
      this.attempt(cluster, tolerance, relocate);
    } else if (this.mayChange(kind < CREATING ? 1 : -1)) {
      this.attempt(cluster, tolerance, () => (kind < CREATING ? this.create(cluster) : this.dissolve(cluster)));
    }
    if (this.mayChange(1)) return;
    const other = random.below(partition.members.length);
    if (random.fraction() < APPRAISING && this.isOpen(other)) relocation.appraise(other);
    if (this.isOpen(cluster)) relocation.tryFounding(cluster, tolerance);
  }

  attempt(cluster: number, tolerance: number, change: () => boolean): boolean {
    const { partition, borders, descent } = this.tools;
    const cost = partition.scatter[cluster];
    this.settling = SETTLING_WORK * partition.members[cluster].length;
    this.created = -1;
    partition.beginTrial();
    const isValid = change();
    if (!isValid) descent.settle(0, 0);
    const isKept = isValid && this.settle() > (LEAST_GAIN - tolerance) * cost;
    if (!isValid) partition.refresh();
    partition.endTrial(isKept);
    if (!isKept && this.created >= 0) borders.forget(this.created);
    return isKept;
  }

  settle(): number {
    const { partition, descent } = this.tools;
    partition.refresh();
    descent.settle(Math.min(this.stopAt, partition.work + this.settling), CHAIN_REACH);
    return partition.saving;
  }

  isOpen(cluster: number): boolean {
    return this.tools.partition.members[cluster].length > 0;
  }

  private mayChange(by: number): boolean {
    return missOf(this.count, this.tools.partition.openCount + by) === 0;
  }

  dissolve(cluster: number): boolean {
    const { receivers } = this;
    const { partition, borders, descent } = this.tools;
    const members = partition.members[cluster];
    const others = borders.of(cluster);
    receivers.length = 0;
    while (members.length > 0) {
      const point = members[members.length - 1];
      let best = -1;
      let bestPrice = Infinity;
      for (const other of others) {
        if (partition.members[other].length === 0) continue;
        const price = partition.joiningFactor(other) * partition.toCentroid(point, other);
        if (price >= bestPrice || !partition.ledger.canTake(other, point)) continue;
        best = other;
        bestPrice = price;
      }
      partition.work += others.length;
      if (best < 0) return false;
      partition.move(point, best);
      receivers.push(best);
      descent.enqueue(best);
    }
    partition.refresh();
    return true;
  }

  /** The costlier of two random members. */
  private chooseFounder(cluster: number): number {
    const { partition, random } = this.tools;
    const { members, costs } = partition;
    const a = members[cluster][random.below(members[cluster].length)];
    const b = members[cluster][random.below(members[cluster].length)];
    return costs[a] > costs[b] ? a : b;
  }

  /** Takes the nearest points that neighbours can spare, and fetches the rest along chains. */
  create(parent: number, reach = FILLING_REACH): boolean {
    const { partition, borders, descent } = this.tools;
    const founder = this.chooseFounder(parent);
    if (partition.members[parent].length < 2) return false;
    const allowance = FILLING_ALLOWANCE * partition.scatter[parent];
    const donors = [parent, ...borders.of(parent)];
    const cluster = partition.open(founder);
    this.created = cluster;
    this.gather(cluster, donors);
    partition.refresh();
    borders.introduce(cluster, parent);
    descent.enqueue(cluster);
    descent.enqueue(parent);
    return this.fill(parent, allowance, reach) && this.fill(cluster, allowance, reach);
  }

  private gather(cluster: number, donors: readonly number[]): void {
    const { offers } = this;
    const { partition, descent } = this.tools;
    const { ledger, costs, clusterOf } = partition;
    offers.length = 0;
    for (const donor of donors) {
      if (donor === cluster || !ledger.mightSpare(donor)) continue;
      for (const point of partition.members[donor]) {
        offers.push(point, partition.toCentroid(point, cluster) - costs[point]);
      }
    }
    offers.sort();
    partition.work += 4 * offers.length + donors.length;
    for (let rank = 0; rank < offers.length && !ledger.isQuorate(cluster); rank++) {
      const point = offers.ids[rank];
      const donor = clusterOf[point];
      if (!ledger.canSpare(donor, point) || !ledger.canTake(cluster, point) || !ledger.lacks(cluster, point)) continue;
      partition.move(point, cluster);
      descent.enqueue(donor);
    }
  }

  private fill(cluster: number, allowance: number, reach: number): boolean {
    const { partition, chains, descent } = this.tools;
    const stopAt = Math.min(this.stopAt, partition.work + SETTLING_WORK * partition.members[cluster].length);
    while (!partition.ledger.isQuorate(cluster)) {
      if (partition.work > stopAt || !chains.fill(cluster, allowance + partition.saving, reach)) return false;
      for (const changed of chains.changed) descent.enqueue(changed);
    }
    return true;
  }
}
