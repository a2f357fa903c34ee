import { countLeftOut, LEFT_OUT, radiusOf, type Solution } from "../solver/problem.js";
import { Quorums } from "../solver/quorums.js";
import { Neighbours } from "../space/neighbours.js";
import type { Certificate } from "../types.js";
import type { Solved } from "./result.js";

/** The certificate of the part with the largest bound, which holds for the whole, in the input's numbering. */
export function certify(solved: readonly Solved[], radius: number, unassigned: number): Certificate {
  const { part, solution } = solved.reduce((a, b) => (b.solution.bound.length > a.solution.bound.length ? b : a));
  const { kind, length, points, sites } = solution.bound;
  const certificate: Certificate =
    solved.length > 1 && countLeftOut(solution.centerOf) < unassigned
      ? (subproblemAcrossGroups(solved, solution) ?? witnessAcrossGroups(solved, unassigned + 1))
      : {
          version: 1,
          kind,
          bound: length,
          points: points.map((point) => part.pointOrder[point]),
          ...(sites && { sites: sites.map((site) => part.siteOrder[site]) }),
        };
  const bound = Math.min(certificate.bound, radius);
  return bound > 0 ? { ...certificate, bound } : { version: 1, kind: "none", bound: 0, points: [] };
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
