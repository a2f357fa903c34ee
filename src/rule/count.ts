/** How many clusters there may be, both ends included. */
export interface Count {
  readonly least: number;
  readonly most: number;
  /** Within that range the number itself ranks first, before the objective. */
  readonly goal?: "fewest" | "most";
}

export const ANY_COUNT: Count = { least: 0, most: Infinity };

export function exactly(clusters: number): Count {
  return { least: clusters, most: clusters };
}

/** By how many clusters a number misses the range. */
export function missOf({ least, most }: Count, clusters: number): number {
  return Math.max(0, least - clusters, clusters - most);
}

/**
 * The range for a part that holds the clusters numbered from `start` up to `end` among `total`. Parts that keep to
 * their ranges keep the whole to its own, whatever the others do.
 */
export function shareOf({ least, most }: Count, start: number, end: number, total: number): Count {
  const share = (limit: number): number =>
    limit === Infinity ? limit : Math.floor((limit * end) / total) - Math.floor((limit * start) / total);
  const own = end - start;
  return { least: own + share(least - total), most: own + share(most - total) };
}
