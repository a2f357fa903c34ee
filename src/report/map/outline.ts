import type { Scene } from "./scene.js";

/** The slots on a cluster's convex hull, in order, by Andrew's monotone chain. */
export function outlineOf({ outlines, starts, xs, ys }: Scene, cluster: number): number[] {
  const known = outlines.get(cluster);
  if (known) return known;
  const slots = Array.from({ length: starts[cluster + 1] - starts[cluster] }, (_, i) => starts[cluster] + i);
  slots.sort((a, b) => xs[a] - xs[b] || ys[a] - ys[b]);
  const turnsLeft = (a: number, b: number, c: number) =>
    (xs[b] - xs[a]) * (ys[c] - ys[a]) > (ys[b] - ys[a]) * (xs[c] - xs[a]);
  const half = (order: number[]) => {
    const chain: number[] = [];
    for (const slot of order) {
      while (chain.length > 1 && !turnsLeft(chain[chain.length - 2], chain[chain.length - 1], slot)) chain.pop();
      chain.push(slot);
    }
    return chain.slice(0, -1);
  };
  const outline = slots.length < 3 ? slots : half(slots).concat(half(slots.reverse()));
  outlines.set(cluster, outline);
  return outline;
}
