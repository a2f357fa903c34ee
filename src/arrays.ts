// What many parts do with lists of numbers.

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** At least 0. */
export function maxOf(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

export function indicesWhere(count: number, test: (index: number) => unknown): Int32Array {
  const indices = new Int32Array(count);
  let found = 0;
  for (let index = 0; index < count; index++) if (test(index)) indices[found++] = index;
  return indices.subarray(0, found);
}

/** A copy of the chosen rows of a row-major array. */
export function gatherRows(values: ArrayLike<number>, width: number, rows: Int32Array): Float64Array {
  const gathered = new Float64Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    for (let column = 0; column < width; column++) gathered[i * width + column] = values[rows[i] * width + column];
  }
  return gathered;
}

/** A stable counting sort: bucket b is `order[offsets[b]]` to `order[offsets[b + 1] − 1]`. */
export function sortIntoBuckets(buckets: Int32Array, count: number): { order: Int32Array; offsets: Int32Array } {
  const offsets = new Int32Array(count + 1);
  for (let i = 0; i < buckets.length; i++) offsets[buckets[i] + 1]++;
  for (let bucket = 0; bucket < count; bucket++) offsets[bucket + 1] += offsets[bucket];
  const next = offsets.slice();
  const order = new Int32Array(buckets.length);
  for (let i = 0; i < buckets.length; i++) order[next[buckets[i]]++] = i;
  return { order, offsets };
}

/** The items with each key, in their order. `Map.groupBy` does the same, but Node 20 lacks it. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
