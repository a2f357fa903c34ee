import type { Space } from "../space/space.js";
import { VectorSpace } from "../space/vector-space.js";

/** How much work each stage gets. Work is counted in distances, never by the clock, so results can be repeated. */
export interface Effort {
  /** For each point, in each round of polishing before the radius is tightened. */
  readonly polishRounds: readonly number[];
  /** For each point, in the polish after it. */
  readonly finalPolish: number;
  readonly chainDepth: number;
  /** For tightening, in all. */
  readonly tighten: number;
  readonly topLevel: number;
}

/** A distance in up to this many dimensions costs little more than the bookkeeping around it. */
const CHEAP_DIMS = 12;

/**
 * Work grows linearly with the input, from a base that lets small inputs be searched much harder for each point.
 * `total` counts the points of all groups.
 */
export function chooseEffort(method: "auto" | "fast", space: Space, total: number): Effort {
  const price = space instanceof VectorSpace ? Math.max(1, space.dims / CHEAP_DIMS) : 1;
  const perPoint = (least: number, base: number, most: number): number => Math.min(most, least + base / total / price);
  if (method === "fast") {
    return {
      polishRounds: [perPoint(25, 2e6, 200)],
      finalPolish: perPoint(5, 5e5, 50),
      chainDepth: 0,
      tighten: 1e5 + space.size * perPoint(3, 4e6, 400),
      topLevel: 1,
    };
  }
  const polish = perPoint(90, 2e7, 1500);
  return {
    polishRounds: polish > 200 ? [polish / 2, polish / 2] : [polish],
    finalPolish: perPoint(10, 8e6, 600),
    chainDepth: 4,
    tighten: 2e5 + space.size * perPoint(10, 4e7, 2500),
    topLevel: 3,
  };
}
