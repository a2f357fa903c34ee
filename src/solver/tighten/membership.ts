import type { Random } from "../../random.js";
import type { Ledger } from "../../rule/ledger.js";
import { LEFT_OUT } from "../problem.js";
import type { Region } from "./region.js";

export const NONE = -1;

export function anyOf(list: ArrayLike<number>, random: Random): number {
  return list.length > 0 ? list[random.below(list.length)] : NONE;
}

/** Which bin each point of a region is in. Each site is a bin, and one more holds the left-out points: all, at first. */
export class Membership {
  readonly out: number;
  readonly binOf: Int32Array;
  private readonly lists: (number[] | undefined)[];
  private readonly slots: Int32Array;

  constructor(protected readonly region: Region) {
    const { points, sites, arena } = region;
    this.out = sites.length;
    this.binOf = arena.takeInts(points.length).fill(this.out);
    this.slots = arena.takeInts(points.length);
    this.lists = new Array(sites.length + 1);
    for (let point = 0; point < points.length; point++) this.slots[point] = this.members(this.out).push(point) - 1;
  }

  members(bin: number): number[] {
    this.lists[bin] ??= [];
    return this.lists[bin];
  }

  /** The center of each point that these bins give, as the space numbers sites. */
  centersFor(binOf: Int32Array): Int32Array {
    return binOf.map((bin) => (bin === this.out ? LEFT_OUT : this.region.sites[bin]));
  }

  /** Adds a bin's totals up anew, since running ones gather rounding. */
  protected retally(ledger: Ledger, bin: number): void {
    ledger.clear(bin);
    for (const point of this.members(bin)) ledger.add(bin, point);
  }

  protected move(point: number, bin: number): void {
    const { slots } = this;
    const former = this.members(this.binOf[point]);
    const last = former.pop() as number;
    if (last !== point) {
      slots[last] = slots[point];
      former[slots[last]] = last;
    }
    slots[point] = this.members(bin).push(point) - 1;
    this.binOf[point] = bin;
  }
}
