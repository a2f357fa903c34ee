// Seeded generators of small, awkward inputs.
import { distanceTable } from "./brute-force.js";

/** A function that gives numbers in [0, 1), with `between` (whole, inclusive), `pick` and `list` on it. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x2c9277b5) >>> 0;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
    return ((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32;
  };
  random.between = (low, high) => low + Math.floor(random() * (high - low + 1));
  random.pick = (choices) => choices[random.between(0, choices.length - 1)];
  random.list = (length, make) => Array.from({ length }, (_, i) => make(i));
  return random;
}

const plane = (coordinate, dims = 2) => ({ point: (random) => random.list(dims, () => coordinate(random)) });
const globe = (point) => ({ point, metric: "haversine" });
const spread = (random) => random.pick([-1, 1]) * 10 ** (12 * random() - 6);

/** Ways to draw a point. */
export const SHAPES = {
  uniform: plane((random) => random()),
  ties: plane((random) => random.between(0, 3)),
  duplicates: plane((random) => random.between(0, 1)),
  identical: plane(() => 7),
  line: plane((random) => random.between(0, 20), 1),
  fiveDims: plane((random) => random(), 5),
  clumps: plane((random) => 100 * random.between(0, 1) + random()),
  spread: plane(spread),
  tiny: plane((random) => 1e-150 * random.between(1, 50)),
  huge: plane((random) => 1e150 * (2 * random() - 1)),
  offset: plane((random) => 1e9 + random()),
  manhattan: { ...plane((random) => random.between(0, 5)), metric: "manhattan" },
  world: globe((random) => [360 * random() - 180, 180 * random() - 90]),
  dateLine: globe((random) => [random.pick([-1, 1]) * (180 - random.between(0, 4) / 4), random.between(-2, 2) / 2]),
  poles: globe((random) => [45 * random.between(-4, 4), random.pick([-1, 1, 1]) * (90 - random.between(0, 2))]),
  antipodes: globe((random) =>
    random
      .pick([
        [10, 20],
        [-170, -20],
      ])
      .map((x) => x + random.pick([0, 1e-7, 1e-3])),
  ),
};

/** Ways to make a case harder. Each changes `{ input, options }` in place, and they apply in this order. */
export const CONSTRAINTS = {
  weights({ options, count, random }) {
    const choices = random.pick([
      [1, 2, 3],
      [0, 1, 1, 9],
      [0.1, 0.2, 0.7],
      [1e-6, 1, 1e6],
    ]);
    options.weights = random.list(count, (i) => random.pick(choices) || Number(i === 0));
    const total = options.weights.reduce((sum, weight) => sum + weight);
    options.minSize = Math.min(total, random.pick([1, 3, total / 4, total / 3, total / 2, total]));
  },
  maxSize({ options, random }) {
    options.maxSize = options.minSize + random.between(0, 3);
  },
  sites({ options, random, draw }) {
    options.sites = random.list(random.between(1, 5), draw);
  },
  openSites({ options, random, draw }) {
    options.sites ??= random.list(random.between(2, 5), draw);
    options.openSites = [...new Set(random.list(2, () => random.between(0, options.sites.length - 1)))];
  },
  siteSizes({ options, random, draw }) {
    options.sites ??= random.list(random.between(2, 5), draw);
    const limits = (choices) => options.sites.map(() => random.pick(choices));
    const size = options.weights ? options.minSize : Math.min(3, options.minSize);
    const side = random.pick(["min", "max", "both"]);
    if (side !== "max") options.siteMinSizes = limits([0, size, size, size + 1]);
    if (side !== "min") options.siteMaxSizes = limits([size + 1, size + 2, 3 * size + 1, Infinity]);
    if (side !== "max" && random() < 0.5) delete options.minSize;
  },
  /** Asymmetric, with ties and unreachable pairs, and no triangle inequality. */
  matrix(made) {
    const { options, count, random } = made;
    const siteCount = options.sites?.length;
    const entry = () => (random() < 0.1 ? Infinity : random.between(0, 20));
    const row = (point) => random.list(siteCount ?? count, (site) => (!siteCount && site === point ? 0 : entry()));
    made.input = { matrix: random.list(count, row), ...(siteCount && { siteCount }) };
    delete options.sites;
    delete options.metric;
  },
  pairs(made) {
    CONSTRAINTS.matrix(made);
    const { matrix, ...rest } = made.input;
    const listed = matrix.flatMap((row, point) => row.map((distance, center) => ({ point, center, distance })));
    const column = (name) => [name, listed.filter(({ distance }) => distance < Infinity).map((pair) => pair[name])];
    const pairs = Object.fromEntries(["point", "center", "distance"].map(column));
    made.input = { pairs, pointCount: made.count, ...rest };
  },
  outliers({ options, count, random }) {
    options.outliers = random.between(1, Math.min(3, count - 1));
  },
  /** Clear of every distance, so that rounding never decides who is served. */
  maxRadius({ input, options, random }) {
    const lengths = distanceTable(input, options).table.flat();
    options.maxRadius = 1.001 * (random.pick(lengths.filter((length) => length > 1e-200 && length < Infinity)) ?? 1);
    if (options.metric === "haversine") options.maxRadius += 1e-6;
  },
  groups({ options, count, random }) {
    options.groups = random.list(count, (i) => (i % 2 === 0 || random() < 0.2 ? "a" : "b"));
  },
  quotas({ options, count, random }) {
    const members = random.list(count, (i) => i === 0 || random() < 0.4);
    options.quotas = [{ members, min: 1, name: "treated" }];
    if (random() < 0.5) options.quotas.push({ members: members.map((is) => !is), min: random.between(1, 2) });
  },
  /** Mostly a random tree and a few more links, each listed one way. */
  adjacency({ options, count, random }) {
    const links = (point) => (point === 0 ? 0 : random.pick([0, 1, 1, 1, 1, 1, 2, 2, 2, 3]));
    options.adjacency = random.list(count, (point) => random.list(links(point), () => random.between(0, point - 1)));
  },
  clusters({ options, count, random }) {
    options.clusters = random.between(1, Math.min(4, count, options.sites?.length ?? 4));
    if (random() < 0.6) delete options.minSize;
  },
  balance(made) {
    CONSTRAINTS.clusters(made);
    delete made.options.minSize;
    made.options.balance = made.random.pick([0, 0.1, 0.25, 0.5]);
  },
  maxClusters({ options, random }) {
    options.maxClusters = random.between(1, 4);
    if (random() < 0.5 && !options.clusters) delete options.minSize;
  },
  /** Without `minSize` it goes without saying. */
  fewest({ options, random }) {
    const isImplied = (options.maxSize ?? options.maxRadius) !== undefined && random() < 0.6;
    if (isImplied && !options.siteMinSizes && !options.maxClusters) delete options.minSize;
    else options.clusters = "fewest";
  },
  most({ options }) {
    options.clusters = "most";
    options.minSize ??= 1;
  },
  /** Needs weights and maxRadius. */
  serve({ options, random }) {
    options.serve = random.pick(["points", "weight", "weight"]);
  },
};

/**
 * One case of 2 to `maxPoints` points: `{ name, input, options }`. `constraints` names keys of CONSTRAINTS, and `shapes`
 * keys of SHAPES. With constraints, a case may have no valid clustering.
 */
export function tinyCase(seed, { constraints = [], shapes = Object.keys(SHAPES), maxPoints = 10 } = {}) {
  const random = seeded(seed);
  const shape = shapes[seed % shapes.length];
  const { point, metric } = SHAPES[shape];
  const draw = () => point(random);
  const count = Math.max(random.between(2, maxPoints), random.between(2, maxPoints));
  const options = {
    minSize: Math.min(count, random.pick([1, 2, 2, 2, 3, 3, 3, 4, 5, count])),
    ...(metric && { metric }),
  };
  const made = { input: random.list(count, draw), options, count, random, draw };
  for (const name of constraints) if (!CONSTRAINTS[name]) throw new Error(`No constraint is called ${name}.`);
  for (const [name, apply] of Object.entries(CONSTRAINTS)) if (constraints.includes(name)) apply(made);
  return { name: [`seed ${seed}`, shape, ...constraints].join(", "), input: made.input, options };
}

/** The cases of the seeds from 0 to `count` − 1. */
export function tinyCases(count, settings) {
  return Array.from({ length: count }, (_, seed) => tinyCase(seed, settings));
}
