import { addRow, sumOf } from "../../proof/program.js";
import { say } from "../../wording/phrase.js";
import type { Cluster, Layout } from "../layout.js";
import { type Links, piecesOf } from "../links.js";
import type { Constraint } from "./constraint.js";

/** The members of each cluster are connected among themselves. */
export const connected: Constraint = {
  check({ links }, { labels, centers }, _, problems) {
    if (!links) return;
    const lists = Array.from(centers, (): number[] => []);
    for (let point = 0; point < labels.length; point++) lists[labels[point]]?.push(point);
    lists.forEach((members, cluster) => {
      const [first, second] = piecesOf(links, members);
      if (!second) return;
      const [from, to] = [{ point: first[0] }, { point: second[0] }];
      problems.add(say`The members of ${{ cluster }} are not connected: none lead from ${from} to ${to}.`);
    });
  },

  admits: ({ request }, members) => piecesOf(request.links, members).length === 1,

  addRows({ request: { links } }, layout) {
    for (const cluster of layout.clusters) {
      if (!links || cluster.own === undefined) continue;
      for (const point of cluster.members) addBridge(layout, links, cluster, [point], cluster.own);
    }
  },

  ruleOut({ request: { links } }, layout, isOne) {
    for (const { members, takes } of layout.clusters) {
      const pieces = piecesOf(
        links,
        members.filter((_, i) => isOne(takes[i])),
      );
      if (!links || pieces.length < 2) continue;
      for (const cluster of layout.clusters) {
        for (const [i, piece] of pieces.entries()) {
          addBridge(layout, links, cluster, piece, pieces[(i + 1) % pieces.length][0]);
          if (cluster.own !== undefined) addBridge(layout, links, cluster, piece, cluster.own);
        }
      }
    }
  },
};

/** A cluster that holds a piece's first point and a point outside the piece holds a point on the piece's border. */
function addBridge(
  { program }: Layout,
  links: Links,
  cluster: Cluster,
  piece: readonly number[],
  outside: number,
): void {
  const [from, to] = [piece[0], outside].map((point) => cluster.members.indexOf(point));
  if (from < 0 || to < 0 || piece.includes(outside)) return;
  const border = new Set(piece.flatMap((point) => links[point]));
  for (const point of piece) border.delete(point);
  const bridges = sumOf(cluster.takes.filter((_, i) => border.has(cluster.members[i])));
  addRow(program, 0, [...bridges, [cluster.open, 1], [cluster.takes[from], -1], [cluster.takes[to], -1]], Infinity);
}
