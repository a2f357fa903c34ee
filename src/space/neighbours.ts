import { selectByKey, sortByKey } from "./select.js";

const FIRST_CAPACITY = 64;

/** A reusable list of points or sites with their distances, which queries fill. */
export class Neighbours {
  ids: Int32Array = new Int32Array(FIRST_CAPACITY);
  distances: Float64Array = new Float64Array(FIRST_CAPACITY);
  length = 0;

  push(id: number, distance: number): void {
    if (this.length === this.ids.length) this.reserve(this.length + 1);
    this.ids[this.length] = id;
    this.distances[this.length++] = distance;
  }

  reserve(capacity: number): void {
    if (capacity <= this.ids.length) return;
    const ids = new Int32Array(Math.max(capacity, 2 * this.ids.length));
    const distances = new Float64Array(ids.length);
    ids.set(this.ids);
    distances.set(this.distances);
    this.ids = ids;
    this.distances = distances;
  }

  /** Drops all but the `count` nearest, and returns the distance of the farthest one kept. Needs count ≤ length. */
  keepNearest(count: number): number {
    if (count === 1) moveLeastToFront(this.distances, this.ids, this.length);
    else selectByKey(this.distances, this.ids, 0, this.length, count - 1);
    this.length = count;
    return this.distances[count - 1];
  }

  /** Nearest first. */
  sort(): void {
    sortByKey(this.distances, this.ids, 0, this.length);
  }
}

function moveLeastToFront(distances: Float64Array, ids: Int32Array, length: number): void {
  let least = 0;
  for (let i = 1; i < length; i++) if (distances[i] < distances[least]) least = i;
  distances[0] = distances[least];
  ids[0] = ids[least];
}
