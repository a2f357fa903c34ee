export interface Search {
  /** Between two queries. */
  apart(a: number, b: number): number;
  distance(query: number, target: number): number;
  slack(length: number): number;
  amountOf(target: number): number;
  reach: number;
}

/** With so few queries or targets, measuring every pair is quicker than dividing them. */
const FEW = 6;

/**
 * Adds to `sums[query]` the amounts of the targets strictly within `reach` of it, without measuring every pair.
 *
 * If all queries lie within `spread` of a pivot, the triangle inequality settles most targets for all of them at once:
 * those within `reach − spread` of the pivot count, and those beyond `reach + spread` do not. The rest are handed to
 * each half of the queries in turn.
 */
export function sumWithin(search: Search, queries: number[], targets: readonly number[], sums: Float64Array): void {
  const pending = [{ queries, targets }];
  for (let part = pending.pop(); part; part = pending.pop()) {
    if (Math.min(part.queries.length, part.targets.length) <= FEW) {
      for (const query of part.queries) sums[query] += sumFor(search, query, part.targets);
      continue;
    }
    const pivot = part.queries[part.queries.length >> 1];
    const edge = farthestFrom(search, pivot, part.queries);
    const spread = search.apart(pivot, edge);
    const { certain, doubtful } = settle(search, pivot, spread, part.targets);
    for (const query of part.queries) sums[query] += certain;
    if (doubtful.length === 0) continue;
    for (const half of halve(search, edge, part.queries)) pending.push({ queries: half, targets: doubtful });
  }
}

function sumFor(search: Search, query: number, targets: readonly number[]): number {
  let sum = 0;
  for (const target of targets) if (search.distance(query, target) < search.reach) sum += search.amountOf(target);
  return sum;
}

function farthestFrom(search: Search, pivot: number, queries: number[]): number {
  let [farthest, longest] = [pivot, 0];
  for (const query of queries) {
    const length = search.apart(pivot, query);
    if (length > longest) [farthest, longest] = [query, length];
  }
  return farthest;
}

function settle(search: Search, pivot: number, spread: number, targets: readonly number[]) {
  const doubtful: number[] = [];
  if (spread === 0) return { certain: sumFor(search, pivot, targets), doubtful };
  const margin = spread + search.slack(search.reach + spread);
  let certain = 0;
  for (const target of targets) {
    const length = search.distance(pivot, target);
    if (length < search.reach - margin) certain += search.amountOf(target);
    else if (!(length > search.reach + margin)) doubtful.push(target);
  }
  return { certain, doubtful };
}

function halve(search: Search, edge: number, queries: number[]): number[][] {
  const lengths = queries.map((query) => search.apart(edge, query));
  const step = Math.ceil(lengths.length / 31);
  const sample = lengths.filter((_, i) => i % step === 0).sort((a, b) => a - b);
  const median = sample[sample.length >> 1];
  const halves: number[][] = [[], []];
  queries.forEach((query, i) => {
    // Ties go to the smaller half, so that neither stays empty.
    const isFar = lengths[i] === median ? halves[0].length > halves[1].length : lengths[i] > median;
    halves[Number(isFar)].push(query);
  });
  if (halves.every((half) => half.length > 0)) return halves;
  return [queries.slice(0, queries.length >> 1), queries.slice(queries.length >> 1)];
}
