// Maps for the tests of connected regions.
import Delaunator from "delaunator";
import { seeded } from "../support/inputs.js";

/** Rook neighbours, each link listed at one end only. */
export function grid(width, height = width) {
  const points = Array.from({ length: width * height }, (_, i) => [i % width, Math.floor(i / width)]);
  const adjacency = points.map(([x, y], i) => [...(x > 0 ? [i - 1] : []), ...(y > 0 ? [i - width] : [])]);
  return { points, adjacency };
}

/** Random points with their Delaunay neighbours, and uneven weights of about 100. */
export function triangulated(count, seed = 1) {
  const random = seeded(seed);
  const points = random.list(count, () => [random(), random()]);
  const { triangles } = Delaunator.from(points);
  const adjacency = points.map(() => []);
  for (const [i, point] of triangles.entries()) adjacency[point].push(triangles[i % 3 === 2 ? i - 2 : i + 1]);
  return { points, adjacency, weights: random.list(count, () => Math.ceil(200 * random())) };
}

/** Two banks of a river, 1 apart, that meet only at x = 0. */
export function river(length) {
  const points = Array.from({ length: 2 * length }, (_, i) => [3 * (i % length), Math.floor(i / length)]);
  return { points, adjacency: points.map((_, i) => (i % length > 0 ? [i - 1] : [length - i])) };
}
