// The exact optimum of a tiny input, by dynamic programming over subsets. It shares no code with the product.

const MOST_POINTS = 12;

/**
 * Takes what `cluster` takes, except free centers and `standardize`. Returns null if no clustering is valid, and
 * otherwise `{ radius, unassigned, labels, centers }` for a best one, which `verify` accepts as it is. With `maxRadius`
 * the best serves the most points, and then has the least radius.
 */
export function bruteForce(input, options) {
  const { table, selfCentered } = distanceTable(input, options);
  const count = table.length;
  if (count > MOST_POINTS) throw new Error(`Brute force takes ${MOST_POINTS} points at most, not ${count}.`);
  if (options.centers === "free" || options.standardize) throw new Error("Brute force cannot honour these options.");
  const { maxRadius, outliers = maxRadius === undefined ? 0 : count } = options;
  const layers = fillLayers(table, selfCentered, options);
  const { radii } = layers.at(-1);
  let best;
  for (let served = 0; served < 1 << count; served++) {
    const candidate = { served, radius: radii[served], unassigned: count - membersOf(served).length };
    if (candidate.radius === Infinity || candidate.radius > maxRadius || candidate.unassigned > outliers) continue;
    const [byRadius, byCount] = [candidate.radius - best?.radius, candidate.unassigned - best?.unassigned];
    if (!best || (maxRadius === undefined ? byRadius || byCount : byCount || byRadius) < 0) best = candidate;
  }
  return best ? { radius: best.radius, unassigned: best.unassigned, ...trace(layers, best.served, count) } : null;
}

/** The least radius; Infinity if no clustering is valid. */
export function optimalRadius(input, options) {
  return bruteForce(input, options)?.radius ?? Infinity;
}

/** `layers[k].radii[set]` is the least radius that serves exactly that set from the first k sites. */
function fillLayers(table, selfCentered, options) {
  const sets = 1 << table.length;
  const valid = Array.from({ length: sets }, (_, set) => set).filter((set) => isValid(membersOf(set), options));
  const mustOpen = Array.from(options.openSites ?? []);
  const layers = [{ radii: new Float64Array(sets).fill(Infinity).fill(0, 0, 1) }];
  for (let site = 0; site < table[0].length; site++) {
    const before = layers.at(-1).radii;
    const radii = mustOpen.includes(site) ? before.map(() => Infinity) : before.slice();
    const taken = new Int32Array(sets);
    for (const cluster of valid) {
      if (selfCentered && !(cluster & (1 << site))) continue;
      const cost = Math.max(...membersOf(cluster).map((point) => table[point][site]));
      const rest = (sets - 1) ^ cluster;
      for (let others = rest; others >= 0; others = others === 0 ? -1 : (others - 1) & rest) {
        const radius = Math.max(cost, before[others]);
        if (radius >= radii[others | cluster]) continue;
        radii[others | cluster] = radius;
        taken[others | cluster] = cluster;
      }
    }
    layers.push({ radii, taken });
  }
  return layers;
}

function trace(layers, served, count) {
  const labels = new Array(count).fill(-1);
  const centers = [];
  for (let site = layers.length - 2, rest = served; site >= 0; site--) {
    const cluster = layers[site + 1].taken[rest];
    if (cluster === 0) continue;
    for (const point of membersOf(cluster)) labels[point] = centers.length;
    centers.push(site);
    rest ^= cluster;
  }
  return { labels, centers };
}

function membersOf(set) {
  const members = [];
  for (let point = 0; set >> point; point++) if ((set >> point) & 1) members.push(point);
  return members;
}

function isValid(members, { minSize, maxSize = Infinity, weights, groups, quotas = [] }) {
  const size = members.reduce((sum, point) => sum + (weights ? weights[point] : 1), 0);
  const slack = weights && !Array.from(weights).every(Number.isSafeInteger) ? 1e-10 : 0;
  if (members.length === 0 || size < minSize * (1 - slack) || size > maxSize * (1 + slack)) return false;
  if (groups && members.some((point) => groups[point] !== groups[members[0]])) return false;
  return quotas.every((quota) => members.filter((point) => quota.members[point]).length >= quota.min);
}

/** `table[point][site]`, for any kind of input. */
export function distanceTable(input, { sites, metric } = {}) {
  if (input.matrix) {
    const table = Array.from(input.matrix, (row) => Array.from(row));
    return { table, selfCentered: input.siteCount === undefined && table.length === table[0].length };
  }
  if (input.pairs) {
    const { pairs, pointCount, siteCount } = input;
    const selfCentered = siteCount === undefined;
    const table = Array.from({ length: pointCount }, (_, point) =>
      Array.from({ length: siteCount ?? pointCount }, (_, site) => (selfCentered && site === point ? 0 : Infinity)),
    );
    Array.from(pairs.point).forEach((point, i) => {
      table[point][pairs.center[i]] = Math.min(table[point][pairs.center[i]], pairs.distance[i]);
    });
    return { table, selfCentered };
  }
  const centers = rowsOf(sites ?? input);
  const table = rowsOf(input).map((point) => centers.map((center) => distance(point, center, metric)));
  return { table, selfCentered: !sites };
}

function rowsOf(points) {
  if (!points.coords) return Array.from(points, (point) => Array.from(point));
  const { coords, dims } = points;
  return Array.from({ length: coords.length / dims }, (_, i) => Array.from(coords.slice(i * dims, (i + 1) * dims)));
}

export function distance(a, b, metric = "euclidean") {
  const gaps = a.map((value, k) => Math.abs(value - b[k]));
  if (metric === "euclidean") return Math.hypot(...gaps);
  if (metric === "manhattan") return gaps.reduce((sum, gap) => sum + gap, 0);
  // Vincenty's formula on a sphere, which is well conditioned at every distance.
  const [turn, from, to] = [gaps[0], a[1], b[1]].map((degrees) => (degrees * Math.PI) / 180);
  const { sin, cos } = Math;
  const across = Math.hypot(cos(to) * sin(turn), cos(from) * sin(to) - sin(from) * cos(to) * cos(turn));
  return 6371.0088 * Math.atan2(across, sin(from) * sin(to) + cos(from) * cos(to) * cos(turn));
}

/** How far two correct computations of a length may differ: compare with `a <= b + rounding(b, metric)`. */
export function rounding(length, metric) {
  if (metric !== "haversine") return 1e-9 * length;
  return 1e-9 * length + (length > 20_000 ? 5e-4 : 1e-10);
}
