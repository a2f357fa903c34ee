// Finds the parts of a mesh that lie near a place.
import Flatbush from "flatbush";
import { type Mesh, type Nodes, widthAt } from "./mesh.js";

export type Box = [left: number, bottom: number, right: number, top: number];

export function boxOfEdge({ xs, ys }: Nodes, a: number, b: number): Box {
  return [Math.min(xs[a], xs[b]), Math.min(ys[a], ys[b]), Math.max(xs[a], xs[b]), Math.max(ys[a], ys[b])];
}

export function boxOfArea({ xs, ys, from, areaStarts }: Mesh, area: number): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const node of from.subarray(areaStarts[area], areaStarts[area + 1])) {
    box[0] = Math.min(box[0], xs[node]);
    box[1] = Math.min(box[1], ys[node]);
    box[2] = Math.max(box[2], xs[node]);
    box[3] = Math.max(box[3], ys[node]);
  }
  return box;
}

/** Holds all that lies within `reach` of the box, in units of y. */
export function widened(nodes: Nodes, [left, bottom, right, top]: Box, reach: number): Box {
  const sideways = reach / widthAt(nodes, Math.min(90, Math.max(-bottom, top) + reach));
  return [left - sideways, bottom - reach, right + sideways, top + reach];
}

/** An index of nodes, edges or areas. */
export class BoxIndex {
  private readonly tree?: Flatbush;

  constructor(
    private readonly items: readonly number[],
    boxOf: (item: number) => Box,
  ) {
    if (items.length === 0) return;
    this.tree = new Flatbush(items.length);
    for (const item of items) this.tree.add(...boxOf(item));
    this.tree.finish();
  }

  meeting(box: Box): number[] {
    return this.tree?.search(...box).map((place) => this.items[place]) ?? [];
  }

  /** The item whose box is nearest, of those that are accepted. */
  nearest(x: number, y: number, accepts: (item: number) => boolean): number | undefined {
    const [place] = this.tree?.neighbors(x, y, 1, Infinity, (at) => accepts(this.items[at])) ?? [];
    return this.items[place];
  }
}
