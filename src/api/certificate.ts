import { Quorums } from "../bounds/quorums.js";
import { type Bound, LEFT_OUT, lossOf, radiusOf, sitesOf } from "../model/problem.js";
import type { Certificate, Row } from "../types.js";
import type { Part, Solved } from "./prepare.js";

/** Totals of weights that differ by less than this share may be the same but for rounding. */
const WEIGHT_TIE = 1e-9;

/** The certificate of the part with the largest bound, which holds for the whole, in the input's numbering. */
export function certify(solved: readonly Solved[], radius: number): Certificate {
  const widest = solved.reduce((a, b) => (b.solution.bound.length > a.solution.bound.length ? b : a));
  const areCountsFixed = solved.length === 1 || solved.every(meetsCountBound);
  const standsAlone = areCountsFixed && solved.every((each) => each === widest || servesMost(each));
  const certificate = standsAlone ? inInputOrder(widest.part, widest.solution.bound) : witnessAcrossGroups(solved);
  const bound = Math.min(certificate.bound, radius);
  const counts = solved.flatMap(({ part, solution: { countBound } }) =>
    countBound?.proof ? [{ clusters: countBound.clusters, evidence: inInputOrder(part, countBound.proof) }] : [],
  );
  const services = solved.flatMap(({ part, solution: { serviceProof } }) =>
    serviceProof && areCountsFixed ? [inInputOrder(part, serviceProof)] : [],
  );
  return {
    ...(bound > 0 ? { ...certificate, bound } : { version: 1, kind: "none", bound: 0, points: [] }),
    ...(counts.length > 0 && { counts }),
    ...(services.length > 0 && { services }),
  };
}

/** Unless it does, serving more in this group would let another leave more out. */
export function servesMost({ problem, solution }: Solved): boolean {
  return problem.maxRadius === undefined || solution.servesMost || lossOf(problem, solution.centerOf) === 0;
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

/** Holds however the groups share what is left out: the witnesses are worth more than all of that. */
function witnessAcrossGroups(solved: readonly Solved[]): Certificate {
  const ceiling = solved.reduce(
    (most, { part, solution }) => Math.max(most, radiusOf(part.space, solution.centerOf)),
    0,
  );
  const witnesses: { point: number; bound: number; worth: number }[] = [];
  let spare = 0;
  for (const { part, problem, solution } of solved) {
    const quorums = new Quorums(problem);
    const named = new Set(solution.bound.points);
    const weights = problem.spareWeight === undefined ? undefined : problem.weights;
    spare += lossOf(problem, solution.centerOf) * (1 + WEIGHT_TIE);
    for (let point = 0; point < part.space.size; point++) {
      if (solution.centerOf[point] !== LEFT_OUT && !named.has(point)) continue;
      const bound = part.space.toLength(quorums.reach(point, 0, ceiling));
      witnesses.push({ point: part.pointOrder[point], bound, worth: weights?.[point] ?? 1 });
    }
  }
  const points: number[] = [];
  for (const { point, bound, worth } of witnesses.sort((a, b) => b.bound - a.bound)) {
    points.push(point);
    spare -= worth;
    if (spare < 0) return { version: 1, kind: "witness", bound, points };
  }
  return { version: 1, kind: "none", bound: 0, points: [] };
}
