import type { Certificate } from "../types.js";
import type { Phrase } from "../wording/phrase.js";
import { narrowed, total } from "./demands.js";
import { isIndex, range, type Selection } from "./distances.js";
import type { Count, Request } from "./request.js";

/** How many points may be left out, and how much weight. */
export interface Allowance {
  outliers: number;
  spareWeight: number;
}

/** The clusterings that a certificate is about: those that are valid, and keep to this besides. */
export interface Rivals extends Allowance {
  /** How many clusters they make of some whole groups. */
  countAmong(points: readonly number[]): Count;
}

/** A well-formed certificate, with what it is about. */
export interface Claim extends Allowance {
  request: Request;
  certificate: Certificate;
  count: Count;
  /** The points that count: all, or those of the certificate's group. */
  points: Selection;
  /** The centers that those points may have. */
  sites: Selection;
  /** "Near" is strictly below this: the bound, less the rounding that it is allowed. */
  reach: number;
}

/** Why a claim does not hold; undefined if it does. */
export type Flaw = string | Phrase | undefined;

/** Returns the claim that a certificate makes, or why it is malformed. */
export function readClaim(request: Request, certificate: Certificate, rivals: Rivals): Claim | string {
  const { distances, options } = request;
  const { version, kind, bound, points } = certificate;
  if (version !== 1) return `its version is ${version}, and only version 1 is known`;
  if (!(Number.isFinite(bound) && bound >= 0)) return `its bound is ${bound}`;
  if (!areDistinctIndices(points, distances.pointCount)) return "its points are not distinct points of the input";
  if (!areDistinctIndices(certificate.sites ?? [], distances.siteCount)) return "its sites are not distinct sites";
  let members = range(distances.pointCount);
  const { groups } = options;
  if (groups && points.length > 0 && kind !== "open-sites") {
    const named = new Set(points.map((point) => groups[point]));
    const maySpan = kind === "witness" || kind === "connected" || (kind === "subproblem" && !request.freeCenters);
    if (named.size > 1 && !maySpan) return "its points are of several groups";
    members = members.filter((point) => named.has(groups[point]));
  }
  return {
    request: { ...request, demands: request.demands.map((demand) => narrowed(demand, members)) },
    certificate,
    outliers: rivals.spareWeight < Infinity ? mostLeftOut(request, rivals, members) : rivals.outliers,
    spareWeight: rivals.spareWeight,
    count: rivals.countAmong(members),
    points: { side: "points", indices: members },
    sites: { side: "sites", indices: distances.selfCentered ? members : range(distances.siteCount) },
    reach: bound - distances.slack(bound),
  };
}

export function areDistinctIndices(list: unknown, count: number): boolean {
  return Array.isArray(list) && list.every((index) => isIndex(index, count)) && new Set(list).size === list.length;
}

/** The members of `candidates` that are strictly within `reach` of some member of `anchors`. */
export function near({ request }: Claim, candidates: Selection, anchors: Selection, reach: number): Selection {
  const counts = request.distances.sumNear(candidates, anchors, reach, () => 1);
  return { side: candidates.side, indices: candidates.indices.filter((_, i) => counts[i] > 0) };
}

export function mayLeaveOut({ request, outliers, spareWeight }: Claim, points: readonly number[]): boolean {
  return points.length <= outliers && total(points, request.demands[0].amountOf) <= spareWeight;
}

/** How many of these points a rival may leave out: the lightest, as far as its allowance goes. */
export function mostLeftOut(request: Request, { outliers, spareWeight }: Allowance, points: readonly number[]): number {
  let [count, sum] = [0, 0];
  for (const weight of Float64Array.from(points, request.demands[0].amountOf).sort()) {
    sum += weight;
    if (count >= outliers || sum > spareWeight) break;
    count++;
  }
  return count;
}

export function isOfOneGroup({ options: { groups } }: Request, { points }: Certificate): boolean {
  return !groups || (Array.isArray(points) && new Set(points.map((point) => groups[point])).size === 1);
}

export function mustAllOpen({ request }: Claim, sites: readonly number[]): boolean {
  const mustOpen = new Set(Array.from(request.options.openSites ?? []));
  return sites.every((site) => mustOpen.has(site));
}
