// The rows of a territory certificate, worked out afresh: inequalities Σ a(c) ≥ b over the open sites c.
import type { Row, Tally } from "../../../types.js";
import { areDistinctIndices, type Claim, mayLeaveOut, mustAllOpen } from "../../claim.js";
import { allowed, type Demand, enough, total, usefulAmount } from "../../demands.js";
import type { Selection } from "../../distances.js";

export interface Inequality {
  /** For each of the sites in question. */
  a: Uint8Array | Float64Array;
  b: number;
}

export function isWellFormed({ request, points }: Claim, row: Row): boolean {
  const { distances, options } = request;
  if (row?.kind === "least") return true;
  if (row?.kind === "site") return areDistinctIndices([row.site], distances.siteCount);
  if (!areDistinctIndices(row?.points, distances.pointCount)) return false;
  // Otherwise the certificate is about all groups together.
  const group = points.indices.length < distances.pointCount ? options.groups?.[points.indices[0]] : undefined;
  if (group !== undefined && row.points.some((point) => options.groups?.[point] !== group)) return false;
  if (row.kind === "reach") return areDistinctIndices(row.sites ?? [], distances.siteCount);
  return (
    ["supply", "demand"].includes(row.kind) &&
    !Number.isNaN(Number(row.need ?? 0)) &&
    demandOf(request.demands, row.tally) !== undefined
  );
}

/** Whether every rival meets the row. Any other may be used only in a case that assumes it. */
export function isGiven(claim: Claim, row: Row): boolean {
  if (row.kind === "reach") return row.points.length === 1 && !mayLeaveOut(claim, row.points);
  return row.kind !== "site" || mustAllOpen(claim, [row.site]);
}

function demandOf(demands: Demand[], tally: Tally): Demand | undefined {
  if (tally !== "points") return demands.find((demand) => demand.tally === tally);
  return { name: "", tally, amountOf: () => 1, min: 1, max: Infinity, tolerance: 0 };
}

export function workOut(claim: Claim, row: Row, sites: readonly number[]): Inequality {
  const { request, reach } = claim;
  if (row.kind === "least") return { a: new Uint8Array(sites.length).fill(1), b: claim.count.least };
  if (row.kind === "site") return { a: Uint8Array.from(sites, (site) => Number(site === row.site)), b: 1 };
  if (row.kind === "reach") {
    const listed = new Set(row.sites);
    const a = new Uint8Array(sites.length);
    sites.forEach((site, i) => {
      a[i] = Number(listed.has(site) || row.points.every((point) => request.distances.between(point, site) < reach));
    });
    return { a, b: 1 };
  }
  const demand = demandOf(request.demands, row.tally) as Demand;
  const among: Selection = { side: "sites", indices: sites };
  return row.kind === "supply" ? supplyRow(claim, demand, row.points, among) : demandRow(claim, demand, row, among);
}

/** What the open sites cannot get from other points, they take from these. */
function supplyRow(claim: Claim, demand: Demand, points: number[], sites: Selection): Inequality {
  const amountOf = usefulAmount(demand);
  const inside = new Set(points);
  const others: Selection = { side: "points", indices: claim.points.indices.filter((point) => !inside.has(point)) };
  const supplies = claim.request.distances.sumNear(sites, others, claim.reach, amountOf);
  const a = supplies.map((supply, i) => Math.min(0, supply - enough(demand, sites.indices[i])));
  return { a, b: -total(points, amountOf) };
}

/** The open sites take all of these points that are not left out, each no more than it has room for and reaches. */
function demandRow(
  claim: Claim,
  demand: Demand,
  { points, need = Infinity }: { points: number[]; need?: number },
  sites: Selection,
): Inequality {
  const amounts = Float64Array.from(points, demand.amountOf).sort();
  const sumOfLightest = (count: number) => amounts.subarray(0, Math.max(0, count)).reduce((sum, x) => sum + x, 0);
  const byWeight = demand.tally === "size" ? sumOfLightest(points.length) - claim.spareWeight : 0;
  // Any smaller b gives a true row too. As a(c) is clipped at b, the factors suit only the one that they were found for.
  const b = Math.min(Math.max(sumOfLightest(points.length - claim.outliers), byWeight), Math.max(0, need));
  const within = claim.request.distances.sumNear(
    sites,
    { side: "points", indices: points },
    claim.reach,
    demand.amountOf,
  );
  return { a: within.map((amount, i) => Math.min(amount, allowed(demand, sites.indices[i]), b)), b };
}
