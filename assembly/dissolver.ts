import { PAIR_WIDTH, Pairs } from "./pairs";
import { Tray } from "./tray";

/** Only a neighbour with less than this share of a cluster's cost is worth a look. */
const CHEAPER: f64 = 0.8;
/** While it is hot, the members' cost may rise by this factor, since their new clusters then have points to spare. */
const TOLERANCE: f64 = 1.1;

/** Dissolves the clusters that straddle a gap, whose members are better off with the neighbours on either side. */
export class Dissolver {
  /** For each slot: the best other cluster for its member, and the cost there. */
  private readonly heirs: StaticArray<i32>;
  private readonly costs: StaticArray<f64>;

  constructor(
    private readonly tray: Tray,
    private readonly isHot: bool,
  ) {
    this.heirs = new StaticArray<i32>(tray.members.length);
    this.costs = new StaticArray<f64>(tray.members.length).fill(Infinity);
  }

  /** Sets `changedAt` to `now` for the clusters that take members in. */
  run(pairs: Pairs, changedAt: StaticArray<i32>, now: i32): void {
    const tray = this.tray;
    for (let at = 0; at < pairs.end; at += PAIR_WIDTH) {
      this.propose(pairs.list[at], pairs.list[at + 1]);
      this.propose(pairs.list[at + 1], pairs.list[at]);
    }
    for (let cluster = 0; cluster < tray.count; cluster++) {
      if (!this.gains(cluster) || !this.findsRoom(cluster)) continue;
      for (let slot = tray.start[cluster] + tray.size[cluster] - 1; slot >= tray.start[cluster]; slot--) {
        tray.transfer(cluster, slot, this.heirs[slot]);
        changedAt[this.heirs[slot]] = now;
      }
    }
    pairs.dropEmpty();
  }

  private propose(cluster: i32, heir: i32): void {
    const tray = this.tray;
    if (tray.cost[heir] >= CHEAPER * tray.cost[cluster]) return;
    for (let slot = tray.start[cluster]; slot < tray.start[cluster] + tray.size[cluster]; slot++) {
      const cost = tray.costAt(slot, tray.start[heir]);
      if (cost >= this.costs[slot]) continue;
      this.costs[slot] = cost;
      this.heirs[slot] = heir;
    }
  }

  /** A member that has only just come to the cluster has no heir, and so keeps it together. */
  private gains(cluster: i32): bool {
    const first = this.tray.start[cluster];
    let left = (this.isHot ? TOLERANCE : 1) * this.tray.cost[cluster];
    for (let slot = first; left > 0 && slot < first + this.tray.size[cluster]; slot++) left -= this.costs[slot];
    return left > 0;
  }

  private findsRoom(cluster: i32): bool {
    const tray = this.tray;
    for (let slot = tray.start[cluster]; slot < tray.start[cluster] + tray.size[cluster]; slot++) {
      const heir = this.heirs[slot];
      let coming = 0;
      for (let other = tray.start[cluster]; other <= slot; other++) coming += i32(this.heirs[other] === heir);
      if (tray.size[heir] === 0 || coming > tray.room(heir)) return false;
    }
    return true;
  }
}
