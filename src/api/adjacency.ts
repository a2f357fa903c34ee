// The option `adjacency`: its check, and its graph.
import { InputError } from "../errors.js";
import { buildGraph, type Graph } from "../rule/connected.js";
import { isList } from "../space/embedding.js";
import type { Options } from "../types.js";
import { say, show } from "../wording/phrase.js";

type Adjacency = NonNullable<Options["adjacency"]>;

/** The input index of each point of a part. */
interface Ordered {
  readonly pointOrder: Int32Array;
}

const ADJACENCY = { option: "adjacency" };

export function checkAdjacency(adjacency: Adjacency, count: number): void {
  if (adjacency.length !== count) {
    throw new InputError(say`${ADJACENCY} has ${adjacency.length} lists; it must have ${count}, one for each point.`);
  }
  for (let point = 0; point < count; point++) {
    const neighbours = adjacency[point];
    if (!isList(neighbours)) {
      throw new InputError(
        say`The neighbours of ${{ point }} in ${ADJACENCY} are ${show(neighbours)}; they must be an array of indices, empty if it has none.`,
      );
    }
    for (let i = 0; i < neighbours.length; i++) {
      if (Number.isInteger(neighbours[i]) && neighbours[i] >= 0 && neighbours[i] < count) continue;
      throw new InputError(
        say`The neighbours of ${{ point }} in ${ADJACENCY} include ${show(neighbours[i])}; they must be whole numbers from 0 to ${count - 1}.`,
      );
    }
  }
}

/** The links within a part, in its order. One that is listed at either end holds both ways. */
export function graphOf(adjacency: Adjacency, { pointOrder }: Ordered): Graph {
  const places = new Map<number, number>();
  for (const [place, point] of pointOrder.entries()) places.set(point, place);
  return buildGraph(pointOrder.length, (link) => {
    for (const [place, point] of pointOrder.entries()) {
      const neighbours = adjacency[point];
      for (let i = 0; i < neighbours.length; i++) {
        const other = places.get(neighbours[i]);
        if (other !== undefined) link(place, other);
      }
    }
  });
}
