import { seeded } from "../support/inputs.js";

/** Skewed, correlated columns on scales of their own, as incomes and taxes are. */
export function microdata(count, dims, seed = 1) {
  const random = seeded(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return random.list(count, () => {
    const wealth = normal();
    return random.list(dims, (axis) => Math.round(10 ** (2 + (axis % 3)) * Math.exp(0.4 * wealth + 0.5 * normal())));
  });
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const meanOf = (rows) => rows[0].map((_, axis) => sum(rows.map((row) => row[axis])) / rows.length);
export const squared = (a, b) => a.reduce((total, value, axis) => total + (value - b[axis]) ** 2, 0);

export function scatter(rows) {
  const mean = meanOf(rows);
  return sum(rows.map((row) => squared(row, mean)));
}

export function membersOf(rows, labels) {
  const clusters = [];
  for (const [i, row] of rows.entries()) {
    clusters[labels[i]] ??= [];
    clusters[labels[i]].push(row);
  }
  return clusters;
}

export function zScores(rows) {
  const mean = meanOf(rows);
  const deviations = mean.map((_, axis) => Math.sqrt(scatter(rows.map((row) => [row[axis]])) / rows.length));
  return rows.map((row) => row.map((value, axis) => (deviations[axis] ? (value - mean[axis]) / deviations[axis] : 0)));
}

/** The information loss, in percent, of MDAV: clusters of exactly k around the two most extreme rows that are left. */
export function mdavLoss(rows, k) {
  const scores = zScores(rows);
  let left = scores;
  let lost = 0;
  const farthestFrom = (from) => left.reduce((a, b) => (squared(b, from) > squared(a, from) ? b : a));
  const takeAround = (row) => {
    const ranked = left.map((other) => [squared(other, row), other]).sort((a, b) => a[0] - b[0]);
    left = ranked.map(([, other]) => other);
    lost += scatter(left.splice(0, k));
    return row;
  };
  while (left.length >= 3 * k) takeAround(farthestFrom(takeAround(farthestFrom(meanOf(left)))));
  if (left.length >= 2 * k) takeAround(farthestFrom(meanOf(left)));
  return (100 * (lost + scatter(left))) / scatter(scores);
}

/** The least total of `costOf` over all partitions into parts of an allowed size, by trying every one. */
export function leastTotal(rows, { minSize, maxSize = Infinity }, costOf) {
  const best = new Float64Array(1 << rows.length).fill(Infinity, 1);
  const costs = best.map((_, set) => {
    const part = rows.filter((_, i) => (set >> i) & 1);
    return part.length >= minSize && part.length <= maxSize ? costOf(part) : Infinity;
  });
  for (let set = 1; set < best.length; set++) {
    for (let part = set; part > 0; part = (part - 1) & set)
      best[set] = Math.min(best[set], costs[part] + best[set ^ part]);
  }
  return best.at(-1);
}

/**
 * The least total over all labellings of `size` points with exactly `clusters` clusters and at most `outliers` left out.
 * `costOf` takes the indices of one cluster's members, and gives Infinity if they are no valid cluster.
 */
export function leastWithCount(size, { clusters, outliers = 0 }, costOf) {
  const membersIn = (set) => Array.from({ length: size }, (_, i) => i).filter((i) => (set >> i) & 1);
  const costs = new Float64Array(1 << size).map((_, set) => set && costOf(membersIn(set)));
  let best = costs.map((_, set) => (membersIn(set).length <= outliers ? 0 : Infinity));
  for (let count = 0; count < clusters; count++) {
    best = best.map((_, set) => {
      let least = Infinity;
      for (let part = set; part > 0; part = (part - 1) & set) least = Math.min(least, costs[part] + best[set ^ part]);
      return least;
    });
  }
  return best.at(-1);
}
