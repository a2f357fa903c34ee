import { buildGraph, Connectivity, type Graph } from "../../rule/connected.js";
import { addRow, sumOf, type Term } from "../program.js";
import type { Condition, Scope, SharedClustering } from "./condition.js";

/**
 * All the rows say one thing: a cluster that holds a point of some set and a point outside it also holds a neighbour of
 * that set. They start with sets of one point, and go on with the pieces that solutions fall into.
 */
export function connectedClusters(whole: Graph, { points }: Scope): Condition {
  const neighbours = ({ offsets, targets }: Graph, point: number) =>
    targets.subarray(offsets[point], offsets[point + 1]);
  const placeOf = new Map(Array.from(points, (point, place) => [point, place]));
  const graph = buildGraph(points.length, (link) => {
    points.forEach((point, place) => {
      for (const other of neighbours(whole, point)) link(place, placeOf.get(other) ?? place);
    });
  });
  const connectivity = new Connectivity(graph);

  function addWayOut(
    { program, balls, opens, takes }: SharedClustering,
    ball: number,
    set: number[],
    outside: number,
  ): void {
    const { members } = balls[ball];
    const takesOf = (some: Iterable<number>) =>
      Array.from(some, (point) => members.indexOf(point)).flatMap((i) => takes[ball][i] ?? []);
    const [far] = takesOf([outside]);
    const border = new Set(
      set.flatMap((point) => [...neighbours(graph, point)]).filter((point) => !set.includes(point)),
    );
    if (far === undefined || set.includes(outside) || border.has(outside)) return;
    const terms: Term[] = [...sumOf(takesOf(border)), [opens[ball], 1], [far, -1]];
    for (const take of takesOf(set)) addRow(program, 0, [...terms, [take, -1]], Infinity);
  }

  return {
    isChoosy: true,
    narrow(members, own) {
      if (own < 0) return members;
      const piece = new Set(connectivity.piecesOf(members).find((each) => each.includes(own)));
      return members.filter((point) => piece.has(point));
    },
    admits: (members) => connectivity.piecesOf(members).length === 1,
    addRows(whole) {
      whole.balls.forEach(({ members, own }, ball) => {
        for (const point of own < 0 ? [] : members) addWayOut(whole, ball, [point], own);
      });
    },
    forbid(whole, clusters) {
      for (const [ball, members] of clusters) {
        const pieces = connectivity.piecesOf(members).sort((a, b) => b.length - a.length);
        for (const piece of pieces.length > 1 ? pieces : []) {
          const other = pieces[piece === pieces[0] ? 1 : 0][0];
          whole.balls.forEach(({ own }, each) => {
            if (own >= 0 || each === ball) addWayOut(whole, each, piece, own >= 0 ? own : other);
          });
        }
      }
    },
  };
}
