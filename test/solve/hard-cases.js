// For each stage, a request on which it matters, a figure of the result, and a limit that the figure misses without it.
import { plantedRequest } from "../../bench/support/planted.mjs";
import { triangulated } from "../regions/maps.js";
import { towns, uniform } from "../solver/helpers.js";
import { seeded } from "../support/inputs.js";

const gap = ({ radius, lowerBound }) => radius / lowerBound;
const objectiveGap = ({ objectiveValue, objectiveBound }) => objectiveValue / objectiveBound;
const radius = (result) => result.radius;
const mean = (result) => result.meanDistance;
const leftOut = (result) => result.unassigned;
const clusters = (result) => result.centers.length;

/** A few places hold most of the people. */
function people(count, seed) {
  const random = seeded(seed);
  return random.list(count, () => Math.ceil(100 / (0.01 + random()) ** 1.3));
}

function regions(count, options) {
  const { points, adjacency, weights } = triangulated(count, 2);
  return [points, { adjacency, weights, ...options }];
}

/** Each of the first points is paired with one of the rest. */
export function matching(pairs, count, options) {
  const quotas = [true, false].map((side) => ({
    members: Array.from({ length: count }, (_, i) => i < pairs === side),
    min: 1,
  }));
  return [
    uniform(count, 4, 20),
    { clusters: pairs, minSize: 2, maxSize: 2, quotas, outliers: count - 2 * pairs, ...options },
  ];
}

function planted(seed, points, more) {
  const { input, options } = plantedRequest(seed, points);
  return [input, { ...options, ...more }];
}

const fast = { method: "fast" };

export const HARD_CASES = [
  ["witness", () => [towns(2000, 1), { minSize: 8, maxSize: 20 }], gap, 1.05],
  ["repair", () => planted(2, 300, { ...fast, objective: "mean" }), leftOut, 0],
  ["polish", () => [uniform(3000, 2, 1), { minSize: 8 }], mean, 0.0175],
  ["tighten", () => [uniform(3000, 2, 1), { minSize: 8, maxSize: 12 }], gap, 1.02],
  ["serve", () => [uniform(3000, 2, 2), { minSize: 6, maxRadius: 0.025 }], leftOut, 450],
  ["count", () => [uniform(500, 2, 3), { maxRadius: 0.2 }], clusters, 12],
  ["quota witness", () => matching(40, 200, fast), ({ lowerBound }) => 1 / lowerBound, 1 / 0.35],
  ["site search", () => [uniform(500, 2, 4), { clusters: 9, balance: 0.02, weights: people(500, 1) }], gap, 1.05],
  ["serve by sites", () => [uniform(200, 2, 5), { clusters: 8, maxRadius: 0.17 }], leftOut, 39],
  ["redraw", () => [uniform(800, 2, 6), { clusters: 6, balance: 0.1 }], mean, 0.17],
  ["multilevel", () => [uniform(31_000, 2, 7), { clusters: 7 }], radius, 0.289],
  ["sample bound", () => [uniform(31_000, 2, 7), { clusters: 7 }], gap, 1.2],
  ["greedy cover", () => [towns(31_000, 8), { clusters: 300 }], radius, 0.28],
  ["spread bound", () => [uniform(3000, 2, 9), { ...fast, clusters: 200 }], gap, 2.2],
  ["free centers", () => [uniform(300, 2, 10), { minSize: 5, centers: "free" }], radius, 0.08],
  ["line", () => [uniform(2000, 1, 17), { ...fast, minSize: 5, objective: "variance" }], objectiveGap, 1.001],
  [
    "lloyd",
    () => [uniform(20_000, 2, 11), { ...fast, clusters: 12, balance: 0.02, objective: "variance" }],
    mean,
    0.112,
  ],
  ["neighbourhood search", () => [uniform(1000, 3, 12), { ...fast, minSize: 4, objective: "variance" }], mean, 0.058],
  ["interchange", () => [towns(4000, 21), { ...fast, clusters: 150, objective: "mean" }], mean, 0.19],
  ["prices", () => [uniform(400, 2, 13), { ...fast, minSize: 20, objective: "mean" }], objectiveGap, 1.05],
  ["branch and bound", () => [uniform(40, 2, 14), { minSize: 9, objective: "mean" }], objectiveGap, 1.001],
  ["cell bound", () => [uniform(4000, 2, 15), { ...fast, clusters: 3, objective: "variance" }], objectiveGap, 1.15],
  ["neighbour bound", () => [uniform(500, 4, 16), { ...fast, minSize: 3, objective: "variance" }], objectiveGap, 1.5],
  ["via radius", () => planted(20, 200, { objective: "mean" }), mean, 0.1386],
  ["radius bound", () => [uniform(300, 2, 18), { ...fast, minSize: 5, objective: "mean" }], gap, 1.3],
  ["more regions", () => regions(100, { clusters: 8, balance: 0.03 }), mean, 0.142],
  ["relaxation", () => regions(300, { clusters: 5, balance: 0.1 }), gap, 1.02],
];
