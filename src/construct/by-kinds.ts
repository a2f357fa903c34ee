// Where the kinds that a cluster must mix lie apart, no straight cut leaves both sides diverse. Each kind is then cut in
// half on its own, along the axis on which the kinds are most spread out within themselves.
import type { VectorSpace } from "../space/vector-space.js";

/** Rearranges the points, and returns how many are on the left. */
export function halveKinds({ coords, dims }: VectorSpace, kinds: Int32Array, points: Int32Array): number {
  const byKind = new Map<number, number[]>();
  for (const point of points) if (!byKind.get(kinds[point])?.push(point)) byKind.set(kinds[point], [point]);
  const lists = [...byKind.values()].sort((a, b) => a.length - b.length);
  const scatters = Array.from({ length: dims }, (_, axis) => {
    let scatter = 0;
    for (const list of lists) {
      const mean = list.reduce((sum, point) => sum + coords[point * dims + axis], 0) / list.length;
      for (const point of list) scatter += (coords[point * dims + axis] - mean) ** 2;
    }
    return scatter;
  });
  const axis = scatters.indexOf(Math.max(...scatters));
  let [left, right] = [0, 0];
  for (const list of lists) {
    list.sort((a, b) => coords[a * dims + axis] - coords[b * dims + axis]);
    // An odd one goes to the side that is behind, so the kinds that have a single point are shared out evenly.
    const half = (list.length + Number(left <= right)) >> 1;
    for (const [i, point] of list.entries()) points[i < half ? left++ : points.length - ++right] = point;
  }
  return left;
}
