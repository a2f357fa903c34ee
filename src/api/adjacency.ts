// The option `adjacency`: its check, its graph, and the requests that its islands rule out.

import { smallIslands, takeCensus } from "../bounds/census.js";
import { InputError } from "../errors.js";
import type { Problem } from "../model/problem.js";
import { buildGraph, componentsOf, type Graph } from "../rule/connected.js";
import { restrictRule } from "../rule/rule.js";
import { fewestClusters, mostClusters } from "../rule/totals.js";
import { isList } from "../space/embedding.js";
import type { Options } from "../types.js";
import { type Phrase, say, show, using } from "../wording/phrase.js";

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

/** More points lie on islands that are too small than may be left out. */
export function tooSmallIslands({ pointOrder }: Ordered, problem: Problem): Phrase | undefined {
  const { adjacency, rule, outliers } = problem;
  if (!adjacency) return undefined;
  const islands = smallIslands(adjacency, rule)
    .map((island) => island.map((point) => pointOrder[point]).sort((a, b) => a - b))
    .sort((a, b) => a[0] - b[0]);
  const stranded = islands.reduce((sum, island) => sum + island.length, 0);
  if (stranded <= outliers) return undefined;
  const [first] = islands;
  const example = say`${{ point: first[0] }}, ${first.length === 1 ? "which has no neighbours" : `with ${first.length - 1} more`}`;
  const [verb, them] =
    islands.length === 1 ? ["is too small for a cluster:", "it"] : ["are too small for a cluster, such as", "them"];
  const leave = say`leave ${them} out with ${{ option: "outliers" }} ${{ suggestion: stranded, of: "outliers" }}`;
  const choices = stranded < pointOrder.length ? say`, or ${leave}` : "";
  return say`${{ islands }} ${verb} ${example}. Join ${them} to a neighbour in ${ADJACENCY}${choices}.`;
}

/** The totals would do, but not as the islands share them. */
export function noConnectedFit({ pointOrder }: Ordered, problem: Problem): Phrase | undefined {
  const { adjacency, rule, outliers, count, openSites, space } = problem;
  if (!adjacency) return undefined;
  for (const island of outliers === 0 && rule.capped ? componentsOf(adjacency) : []) {
    const own = restrictRule({ ...rule, bySite: null }, Int32Array.from(island));
    const [fewest, most] = [fewestClusters(own, island.length, 0), mostClusters(own, island.length)];
    if (fewest <= most) continue;
    const point = island.reduce((first, point) => Math.min(first, pointOrder[point]), Infinity);
    return say`The island of ${{ point }}, with ${island.length} points, takes at least ${fewest} clusters, and can fill at most ${most}. Widen the range of sizes, or join it to a neighbour in ${ADJACENCY}.`;
  }
  const { most, fewest } = takeCensus(adjacency, rule);
  const least = Math.max(count?.least ?? 0, openSites.length);
  if (least > most) {
    const advice = least > openSites.length ? say` The nearest that could work is ${using("clusters", most)}.` : "";
    return say`${least} connected clusters cannot be formed: at most ${most} can each reach their minimum.${advice}`;
  }
  const allowed = Math.min(count?.most ?? Infinity, space.siteCount);
  if (outliers > 0 || fewest <= allowed) return undefined;
  const option = count?.least === allowed ? "clusters" : "maxClusters";
  const more = fewest <= space.siteCount ? using(option, fewest) : say`more sites`;
  return say`No cluster spans two islands, so it takes at least ${fewest} clusters, not ${allowed}. Use ${more}, or join the islands in ${ADJACENCY}.`;
}
