import { type Bound, countLeftOut, LEFT_OUT, radiusOf, type Solution, sitesOf } from "../solver/problem.js";
import { Quorums } from "../solver/quorums.js";
import { Neighbours } from "../space/neighbours.js";
import type { Certificate, Row } from "../types.js";
import type { Part } from "./prepare.js";
import type { Solved } from "./result.js";

/** The certificate of the part with the largest bound, which holds for the whole, in the input's numbering. */
export function certify(solved: readonly Solved[], radius: number, unassigned: number): Certificate {
  const { part, solution } = solved.reduce((a, b) => (b.solution.bound.length > a.solution.bound.length ? b : a));
  let certificate = inInputOrder(part, solution.bound);
  if (solved.length > 1 && !solved.every(meetsCountBound)) certificate = witnessAcrossGroups(solved, unassigned + 1);
  else if (solved.length > 1 && countLeftOut(solution.centerOf) < unassigned) {
    certificate = subproblemAcrossGroups(solved, solution) ?? witnessAcrossGroups(solved, unassigned + 1);
  }
  const bound = Math.min(certificate.bound, radius);
  const counts = solved.flatMap(({ part, solution: { countBound } }) =>
    countBound?.proof ? [{ clusters: countBound.clusters, evidence: inInputOrder(part, countBound.proof) }] : [],
  );
  return {
    ...(bound > 0 ? { ...certificate, bound } : { version: 1, kind: "none", bound: 0, points: [] }),
    ...(counts.length > 0 && { counts }),
  };
}

/** Unless all groups do, as many clusters could be shared out otherwise, and a bound that counts on a group's would fail. */
export function meetsCountBound({ part, solution: { centerOf, countBound } }: Solved): boolean {
  return !countBound || countBound.clusters === sitesOf(part.space, centerOf).length;
}

function inInputOrder(
  { pointOrder, siteOrder }: Part,
  { kind, length, points, sites, refutation }: Bound,
): Certificate {
  const renumber = (list: number[]): number[] => list.map((point) => pointOrder[point]);
  const renumberRow = (row: Row): Row => {
    if (row.kind === "site") return { ...row, site: siteOrder[row.site] };
    if (row.kind === "reach" && row.sites) row = { ...row, sites: row.sites.map((site) => siteOrder[site]) };
    return "points" in row ? { ...row, points: renumber(row.points) } : row;
  };
  return {
    version: 1,
    kind,
    bound: Math.min(length, Number.MAX_VALUE),
    points: renumber(points),
    ...(sites && { sites: sites.map((site) => siteOrder[site]) }),
    ...(refutation && { refutation: { ...refutation, rows: refutation.rows.map(renumberRow) } }),
  };
}

/** Serving more in one group would let another leave more out, so the witnesses must outnumber all that are left out. */
function witnessAcrossGroups(solved: readonly Solved[], wanted: number): Certificate {
  const ceiling = solved.reduce(
    (most, { part, solution }) => Math.max(most, radiusOf(part.space, solution.centerOf)),
    0,
  );
  const witnesses = new Neighbours();
  for (const { part, problem, solution } of solved) {
    const quorums = new Quorums(problem);
    const named = new Set(solution.bound.points);
    for (let point = 0; point < part.space.size; point++) {
      if (solution.centerOf[point] !== LEFT_OUT && !named.has(point)) continue;
      witnesses.push(part.pointOrder[point], -part.space.toLength(quorums.reach(point, 0, ceiling)));
    }
  }
  if (witnesses.length < wanted) return { version: 1, kind: "none", bound: 0, points: [] };
  const bound = -witnesses.keepNearest(wanted);
  return { version: 1, kind: "witness", bound, points: Array.from(witnesses.ids.subarray(0, wanted)) };
}

/** If it is proved that no other group can serve more, the points that show it join those behind the bound. */
function subproblemAcrossGroups(solved: readonly Solved[], widest: Solution): Certificate | undefined {
  const others = solved.filter(({ solution }) => solution !== widest && solution.centerOf.includes(LEFT_OUT));
  const needsOne = widest.bound.kind === "subproblem" || others.some(({ solution }) => solution.contested);
  if (!needsOne || !others.every(({ solution }) => solution.servesMost)) return undefined;
  const points = solved.flatMap(({ part, solution }) => {
    const leftOut = () => [...solution.centerOf.keys()].filter((point) => solution.centerOf[point] === LEFT_OUT);
    const named = solution === widest ? widest.bound.points : (solution.contested ?? leftOut());
    return named.map((point) => part.pointOrder[point]);
  });
  return { version: 1, kind: "subproblem", bound: widest.bound.length, points };
}
