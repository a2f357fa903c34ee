// The shortest way from an island to other land, from border to border.
import { type Box, BoxIndex, boxOfArea, widened } from "./boxes.js";
import { footOn, type Mesh } from "./mesh.js";

export interface Crossing {
  from: number;
  to: number;
  gap: number;
}

export class NearestAreas {
  private readonly boxes = new Map<number, Box>();
  private readonly index: BoxIndex;

  /** Only the `areas` that have a border count. */
  constructor(
    private readonly mesh: Mesh,
    areas: readonly number[],
  ) {
    const { areaStarts } = mesh;
    for (const area of areas) if (areaStarts[area] < areaStarts[area + 1]) this.boxes.set(area, boxOfArea(mesh, area));
    this.index = new BoxIndex([...this.boxes.keys()], (area) => this.boxOf(area));
  }

  /** From some areas to the nearest of the others. Undefined if there is none. */
  crossingFrom(island: readonly number[]): Crossing | undefined {
    const { mesh, boxes } = this;
    const own = new Set(island);
    const isOther = (area: number): boolean => !own.has(area);
    // Each search would wade through a large island's own areas.
    const isLarge = island.length ** 2 > 10 * boxes.size;
    const index = isLarge ? new BoxIndex([...boxes.keys()].filter(isOther), (area) => this.boxOf(area)) : this.index;
    let best: Crossing | undefined;
    const consider = (from: number, to: number | undefined): void => {
      if (to === undefined || own.has(to)) return;
      const gap = this.gapBetween(to, from, this.gapBetween(from, to, best?.gap ?? Infinity));
      if (gap < (best?.gap ?? Infinity)) best = { from, to, gap };
    };
    const placed = island.filter((area) => boxes.has(area));
    // The nearest boxes give a gap that leaves few areas to be looked at.
    for (const from of placed) consider(from, index.nearest(this.boxOf(from)[0], this.boxOf(from)[1], isOther));
    for (const from of placed) {
      for (const turn of mesh.geographic ? [0, -360, 360] : [0]) {
        const [left, bottom, right, top] = widened(mesh, this.boxOf(from), best?.gap ?? 0);
        for (const to of index.meeting([left + turn, bottom, right + turn, top])) consider(from, to);
      }
    }
    return best;
  }

  private boxOf(area: number): Box {
    return this.boxes.get(area) as Box;
  }

  /** From the nodes of one area to the edges of another, or `least` if none is nearer than that. */
  private gapBetween(area: number, other: number, least: number): number {
    const { mesh } = this;
    const { ys, from, to, areaStarts } = mesh;
    const [, bottom, , top] = this.boxOf(other);
    for (const node of from.subarray(areaStarts[area], areaStarts[area + 1])) {
      const y = ys[node];
      if (y < bottom - least || y > top + least) continue;
      for (let edge = areaStarts[other]; edge < areaStarts[other + 1]; edge++) {
        const [a, b] = [from[edge], to[edge]];
        if (Math.min(ys[a], ys[b]) > y + least || Math.max(ys[a], ys[b]) < y - least) continue;
        least = Math.min(least, footOn(mesh, a, b, node).gap);
      }
    }
    return least;
  }
}
