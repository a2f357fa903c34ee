// The exact optimum of a tiny input, by dynamic programming over subsets. It shares no code with the product.

const MOST_POINTS = 12;

/**
 * Takes what `cluster` takes, except free centers and `standardize`. Returns null if no clustering is valid, and
 * otherwise `{ radius, unassigned, labels, centers }` for a best one, which `verify` accepts as it is. "fewest" or
 * "most" ranks first, then what `maxRadius` serves, and then the objective. If that is a sum, `radius` stands for it.
 */
export function bruteForce(input, options) {
  return survey(input, options).best;
}

/** The least radius; Infinity if no clustering is valid. */
export function optimalRadius(input, options) {
  return bruteForce(input, options)?.radius ?? Infinity;
}

/**
 * `best` as above; `lossOf(labels)`, the points or the weight that `maxRadius` leaves out; and `rivalRadius(result)`,
 * the least radius among the clusterings that the result's `lowerBound` is about.
 */
export function survey(input, options) {
  const { table, selfCentered } = distanceTable(input, options);
  const size = table.length;
  if (size > MOST_POINTS) throw new Error(`Brute force takes ${MOST_POINTS} points at most, not ${size}.`);
  if (options.centers === "free" || options.standardize) throw new Error("Brute force cannot honour these options.");
  const { goal, least, most, outliers, worthOf } = readRequest(options, size);
  const objective = readObjective(input, table, options);
  const step = goal || most < Infinity ? 1 : 0;
  const layers = fillLayers(table, selfCentered, options, step, objective);
  const outcomes = [];
  layers.at(-1).radii.forEach((cost, state) => {
    const [count, leftOut] = [state >> size, membersOf(~state & ((1 << size) - 1))];
    if (cost === Infinity || leftOut.length > outliers) return;
    if (count < least || count > most) return;
    const radius = objective.figureOf(cost, membersOf(state & ((1 << size) - 1)));
    outcomes.push({ state, count, radius, unassigned: leftOut.length, loss: sumOf(leftOut, worthOf) });
  });
  const isLess = (loss, other) => loss < other * (1 - 1e-15);
  const byRank = (a, b) =>
    (goal === "most" ? b.count - a.count : goal && a.count - b.count) ||
    isLess(b.loss, a.loss) - isLess(a.loss, b.loss) ||
    a.radius - b.radius ||
    a.unassigned - b.unassigned;
  const [top] = outcomes.sort(byRank);
  const lossOf = (labels) => sumOf([...labels.keys()], (point) => (labels[point] < 0 ? worthOf(point) : 0));
  const rivalRadius = ({ labels, centers }) => {
    const loss = lossOf(labels);
    const rivals = outcomes.filter((each) => (!goal || each.count === centers.length) && !isLess(loss, each.loss));
    return Math.min(...rivals.map(({ radius }) => radius));
  };
  const best = top && { radius: top.radius, unassigned: top.unassigned, ...trace(layers, top.state, size, step) };
  return { best: best ?? null, lossOf, rivalRadius };
}

function readRequest({ minSize, siteMinSizes, clusters, maxClusters, maxRadius, outliers, weights, serve }, size) {
  const isBare = [minSize, siteMinSizes, clusters, maxClusters].every((option) => option === undefined);
  const goal = isBare ? "fewest" : ["fewest", "most"].find((name) => name === clusters);
  const [least, most] = Number.isInteger(clusters) ? [clusters, clusters] : [0, maxClusters ?? Infinity];
  const byWeight = serve ? serve === "weight" : weights && !goal && most < Infinity;
  return {
    ...{ goal, least, most },
    outliers: outliers ?? (maxRadius === undefined || goal === "fewest" ? 0 : size),
    worthOf: (point) => (maxRadius === undefined ? 0 : byWeight ? weights[point] : 1),
  };
}

/** What a cluster costs, how two costs combine, and the figure for the cost of all the points that are served. */
function readObjective(input, table, { objective = "radius", weights, metric }) {
  const weightOf = (point) => (weights && ["weighted-mean", "inertia"].includes(objective) ? weights[point] : 1);
  const power = objective === "inertia" ? 2 : 1;
  // The squares about a centroid are those between all pairs, over twice the number of members.
  const squaresOf = (members, rows = rowsOf(input)) =>
    sumOf(members, (a) => sumOf(members, (b) => distance(rows[a], rows[b], metric) ** 2)) / (2 * members.length);
  return {
    costOf(members, site) {
      if (objective === "radius") return Math.max(...members.map((point) => table[point][site]));
      if (objective === "variance") return squaresOf(members);
      return sumOf(members, (point) => weightOf(point) * table[point][site] ** power);
    },
    combine: objective === "radius" ? Math.max : (a, b) => a + b,
    figureOf: (cost, served) => (objective.endsWith("mean") ? cost / sumOf(served, weightOf) || 0 : cost),
  };
}

/**
 * `layers[k].radii[state]` is the least radius that serves exactly a set from the first k sites. The set is the low
 * bits of the state, and each cluster adds `step` to the bits above them.
 */
function fillLayers(table, selfCentered, options, step, { costOf, combine }) {
  const sets = 1 << table.length;
  const states = sets * (1 + step * table.length);
  const shaped = Array.from({ length: sets }, (_, set) => set).filter((set) => isShaped(membersOf(set), options));
  const mustOpen = Array.from(options.openSites ?? []);
  const layers = [{ radii: new Float64Array(states).fill(Infinity).fill(0, 0, 1) }];
  for (let site = 0; site < table[0].length; site++) {
    const before = layers.at(-1).radii;
    const radii = mustOpen.includes(site) ? before.map(() => Infinity) : before.slice();
    const taken = new Int32Array(states);
    const fits = sizeTest(options, table.length, site);
    for (const cluster of shaped) {
      if ((selfCentered && !(cluster & (1 << site))) || !fits(membersOf(cluster))) continue;
      const reach = Math.max(...membersOf(cluster).map((point) => table[point][site]));
      if (reach === Infinity || reach > options.maxRadius) continue;
      const cost = costOf(membersOf(cluster), site);
      for (let state = cluster + step * sets; state < states; state = (state + 1) | cluster) {
        const radius = combine(cost, before[state - cluster - step * sets]);
        if (radius >= radii[state]) continue;
        radii[state] = radius;
        taken[state] = cluster;
      }
    }
    layers.push({ radii, taken });
  }
  return layers;
}

function trace(layers, last, size, step) {
  const labels = new Array(size).fill(-1);
  const centers = [];
  for (let site = layers.length - 2, state = last; site >= 0; site--) {
    const cluster = layers[site + 1].taken[state];
    if (cluster === 0) continue;
    for (const point of membersOf(cluster)) labels[point] = centers.length;
    centers.push(site);
    state -= cluster + (step << size);
  }
  return { labels, centers };
}

function membersOf(set) {
  const members = [];
  for (let point = 0; set >> point; point++) if ((set >> point) & 1) members.push(point);
  return members;
}

const sumOf = (points, amountOf) => points.reduce((sum, point) => sum + amountOf(point), 0);

/** Whether some members have the right size for a site. */
function sizeTest({ minSize = 0, maxSize = Infinity, weights, balance, clusters, ...bySite }, size, site) {
  const weightOf = (point) => (weights ? weights[point] : 1);
  const slack = weights && !Array.from(weights).every(Number.isSafeInteger) ? 1e-10 : 0;
  let [low, high] = [0, Infinity];
  if (balance !== undefined) {
    const average = sumOf(membersOf((1 << size) - 1), weightOf) / clusters;
    [low, high] = [1 - balance, 1 + balance].map((share) => Number((share * average).toPrecision(14)));
    if (!weights) [low, high] = [Math.floor(low), Math.ceil(high)];
  }
  const min = Math.max(minSize, low, bySite.siteMinSizes?.[site] ?? 0) * (1 - slack);
  const max = Math.min(maxSize, high, bySite.siteMaxSizes?.[site] ?? Infinity) * (1 + slack);
  return (members) => sumOf(members, weightOf) >= min && sumOf(members, weightOf) <= max;
}

/** All that a cluster needs whatever its site is. */
function isShaped(members, { groups, quotas = [], adjacency }) {
  if (members.length === 0 || (adjacency && !isConnected(members, adjacency))) return false;
  if (groups && members.some((point) => groups[point] !== groups[members[0]])) return false;
  return quotas.every((quota) => members.filter((point) => quota.members[point]).length >= quota.min);
}

function isConnected(members, adjacency) {
  const reached = new Set([members[0]]);
  for (const a of reached) {
    for (const b of members) if (adjacency[a].includes(b) || adjacency[b].includes(a)) reached.add(b);
  }
  return reached.size === members.length;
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
