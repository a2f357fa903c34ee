export type Position = readonly [x: number, y: number];

/** Maps a gadget's own coordinates into the plane. */
export type Frame = (position: Position) => Position;

export type Part = "starter" | "wire" | "splitter" | "clause";

/** The paper's λ. */
export const MIN_SIZE = 4;

/**
 * Weighted points, and links between those that may share a cluster. Lemma 4.4 rests on one invariant, which every
 * gadget and wire keeps: linked points are at most 1 apart, and all other pairs at least √13/2.
 */
export class Circuit {
  readonly coords: number[] = [];
  readonly weights: number[] = [];
  readonly parts: Part[] = [];
  /** Pairs of points, flat. */
  readonly links: number[] = [];

  add([x, y]: Position, weight: number, part: Part): number {
    this.coords.push(x, y);
    this.parts.push(part);
    return this.weights.push(weight) - 1;
  }

  link(a: number, b: number): void {
    this.links.push(a, b);
  }
}

/** A frame with its origin at `origin`. A factor of −1 mirrors that axis. */
export function frameAt(origin: Position, xFactor: number, yFactor: number): Frame {
  return ([x, y]) => [origin[0] + xFactor * x, origin[1] + yFactor * y];
}

/** The position `length` away, at `heading` degrees anticlockwise from the x-axis. */
export function advance([x, y]: Position, heading: number, length: number): Position {
  const radians = (heading * Math.PI) / 180;
  return [x + length * roundToHalves(Math.cos(radians)), y + length * roundToHalves(Math.sin(radians))];
}

/** Makes cos 90° and sin 30° exact, so that a coordinate of 0 is not written as 1e-16. */
function roundToHalves(value: number): number {
  const half = Math.round(2 * value) / 2;
  return Math.abs(value - half) < 1e-12 ? half : value;
}
