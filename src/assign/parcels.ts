import { grown } from "../parallel/memory.js";

/**
 * Where the amounts are. Parcel p < `size` is all of point p at first, and a point that is split has further parcels, at
 * most one at a sink. A parcel whose amount is 0 never moves.
 */
export class Parcels {
  count: number;
  sinks: Int32Array;
  amounts: Float64Array;
  private readonly owners: number[] = [];
  /** All parcels of each point that has had several. */
  private readonly families = new Map<number, number[]>();

  constructor(private readonly size: number) {
    this.count = size;
    this.sinks = new Int32Array(size + 64).fill(-1);
    this.amounts = new Float64Array(size + 64);
  }

  /** Makes each point one parcel again. */
  reset(amounts: Float64Array | null): void {
    this.count = this.size;
    this.owners.length = 0;
    this.families.clear();
    if (amounts) this.amounts.set(amounts);
    else this.amounts.fill(1);
  }

  pointOf(parcel: number): number {
    return parcel < this.size ? parcel : this.owners[parcel - this.size];
  }

  /** Sends some or all of a parcel to a sink. Returns the parcel that is new there, or −1 if one there has grown. */
  send(parcel: number, amount: number, sink: number): number {
    const point = this.pointOf(parcel);
    const family = this.families.get(point);
    const sibling = family?.find((other) => this.sinks[other] === sink && this.amounts[other] > 0);
    if (sibling === undefined && amount === this.amounts[parcel]) {
      this.sinks[parcel] = sink;
      return parcel;
    }
    const receiver = sibling ?? family?.find((other) => this.amounts[other] === 0) ?? this.create(point);
    this.sinks[receiver] = sink;
    this.amounts[receiver] += amount;
    this.amounts[parcel] -= amount;
    return sibling === undefined ? receiver : -1;
  }

  /** The parcels, largest first, of each point that has had several. Most have one left. */
  *listFamilies(): Generator<number[]> {
    for (const family of this.families.values()) {
      const held = family.filter((parcel) => this.amounts[parcel] > 0);
      if (held.length > 0) yield held.sort((a, b) => this.amounts[b] - this.amounts[a]);
    }
  }

  /** The parcels that are not empty, listed for each sink. */
  bySink(sinkCount: number): number[][] {
    const lists = Array.from({ length: sinkCount }, (): number[] => []);
    for (let parcel = 0; parcel < this.count; parcel++)
      if (this.amounts[parcel] > 0) lists[this.sinks[parcel]].push(parcel);
    return lists;
  }

  /** The sink that has most of each point. */
  round(): Int32Array {
    const sinkOf = this.sinks.slice(0, this.size);
    for (const [largest] of this.listFamilies()) sinkOf[this.pointOf(largest)] = this.sinks[largest];
    return sinkOf;
  }

  private create(point: number): number {
    if (this.count === this.sinks.length) {
      this.sinks = grown(this.sinks, 2 * this.count - this.size);
      this.amounts = grown(this.amounts, this.sinks.length);
    }
    this.owners.push(point);
    this.families.set(point, [...(this.families.get(point) ?? [point]), this.count]);
    this.amounts[this.count] = 0;
    return this.count++;
  }
}
