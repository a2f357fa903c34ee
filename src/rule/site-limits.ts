/**
 * Limits that differ from site to site, row-major with one value for each measure. Row 0 holds the loosest of all,
 * which are the rule's own, and row 1 + s those of site s.
 */
export interface SiteLimits {
  readonly min: Float64Array;
  readonly max: Float64Array;
}

/** One value for all sites, or one for each. */
export type Limit = number | Float64Array;

export function lowest(limit: Limit): number {
  return typeof limit === "number" ? limit : limit.reduce((a, b) => Math.min(a, b), Infinity);
}

/** Of the finite values; 0 if there is none. */
export function highest(limit: Limit): number {
  const values = typeof limit === "number" ? Float64Array.of(limit) : limit;
  return values.reduce((a, b) => (b < Infinity ? Math.max(a, b) : a), 0);
}

export function loosestMax(limit: Limit): number {
  return typeof limit === "number" ? limit : limit.reduce((a, b) => Math.max(a, b), 0);
}

export function mapLimit(limit: Limit, change: (value: number) => number): Limit {
  return typeof limit === "number" ? change(limit) : limit.map(change);
}

/** Null if all sites have the same limits. */
export function tabulate(measures: readonly { min: Limit; max: Limit }[]): SiteLimits | null {
  const listed = measures.flatMap(({ min, max }) => [min, max]).find((limit) => typeof limit !== "number");
  if (!listed) return null;
  const width = measures.length;
  const rows = (side: "min" | "max", loosest: (limit: Limit) => number): Float64Array =>
    new Float64Array((listed.length + 1) * width).map((_, at) => {
      const limit = measures[at % width][side];
      return at < width || typeof limit === "number" ? loosest(limit) : limit[Math.floor(at / width) - 1];
    });
  return { min: rows("min", lowest), max: rows("max", loosestMax) };
}
