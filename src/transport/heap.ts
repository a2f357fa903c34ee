import { Neighbours } from "../space/neighbours.js";

/** A list whose first entry is the nearest, as long as it changes through these methods alone. */
export class Heap extends Neighbours {
  insert(id: number, key: number): void {
    this.push(id, key);
    const { ids, distances } = this;
    let at = this.length - 1;
    for (; at > 0 && distances[(at - 1) >> 1] > key; at = (at - 1) >> 1) {
      ids[at] = ids[(at - 1) >> 1];
      distances[at] = distances[(at - 1) >> 1];
    }
    ids[at] = id;
    distances[at] = key;
  }

  /** Removes the first entry and returns its id. */
  pop(): number {
    const first = this.ids[0];
    this.length--;
    this.sink(0, this.ids[this.length], this.distances[this.length]);
    return first;
  }

  /** Restores the order after the list's own methods. */
  reorder(): void {
    for (let at = (this.length >> 1) - 1; at >= 0; at--) this.sink(at, this.ids[at], this.distances[at]);
  }

  private sink(at: number, id: number, key: number): void {
    const { ids, distances, length } = this;
    for (let child = 2 * at + 1; child < length; child = 2 * at + 1) {
      if (child + 1 < length && distances[child + 1] < distances[child]) child++;
      if (distances[child] >= key) break;
      ids[at] = ids[child];
      distances[at] = distances[child];
      at = child;
    }
    ids[at] = id;
    distances[at] = key;
  }
}
