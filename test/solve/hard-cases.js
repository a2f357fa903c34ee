// For each stage, a request on which it matters, a figure of the result, and a limit that the figure misses without it.
import { plantedRequest } from "../../bench/support/planted.mjs";
import { triangulated } from "../regions/maps.js";
import { towns, uniform } from "../solver/helpers.js";
import { seeded } from "../support/inputs.js";

const gap = ({ radius, lowerBound }) => radius / lowerBound;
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

function planted(seed, points) {
  const { input, options } = plantedRequest(seed, points);
  return [input, options];
}

export const HARD_CASES = [
  ["witness", () => [towns(2000, 1), { minSize: 8, maxSize: 20 }], gap, 0],
  ["repair", () => planted(7, 1500), () => 0, 0],
  ["polish", () => [uniform(3000, 2, 1), { minSize: 8 }], mean, 0],
  ["tighten", () => [uniform(3000, 2, 1), { minSize: 8, maxSize: 12 }], gap, 0],
  ["serve", () => [uniform(3000, 2, 2), { minSize: 6, maxRadius: 0.025 }], leftOut, 0],
  ["count", () => [uniform(500, 2, 3), { maxRadius: 0.2 }], clusters, 0],
  ["site search", () => [uniform(500, 2, 4), { clusters: 9, balance: 0.02, weights: people(500, 1) }], gap, 0],
  ["serve by sites", () => [uniform(200, 2, 5), { clusters: 8, maxRadius: 0.17 }], leftOut, 0],
  ["redraw", () => [uniform(800, 2, 6), { clusters: 6, balance: 0.1 }], mean, 0],
  ["multilevel", () => [uniform(31_000, 2, 7), { clusters: 7 }], radius, 0],
  ["sample bound", () => [uniform(31_000, 2, 7), { clusters: 7 }], gap, 0],
  ["greedy cover", () => [towns(31_000, 8), { clusters: 300 }], radius, 0],
  ["spread bound", () => [uniform(3000, 2, 9), { clusters: 200, method: "fast" }], gap, 0],
  ["free centers", () => [uniform(300, 2, 10), { minSize: 5, centers: "free", outliers: 2 }], gap, 0],
  [
    "lloyd",
    () => [uniform(20_000, 2, 11), { clusters: 12, balance: 0.02, objective: "variance", method: "fast" }],
    mean,
    0,
  ],
  [
    "neighbourhood search",
    () => [uniform(1000, 3, 12), { minSize: 4, objective: "variance", method: "fast" }],
    mean,
    0,
  ],
  ["more regions", () => regions(400, { minSize: 1500 }), radius, 0],
  ["relaxation", () => regions(300, { clusters: 5, balance: 0.1 }), gap, 0],
];
