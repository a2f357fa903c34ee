import type { Certificate } from "../types.js";
import { type Phrase, say } from "../wording/phrase.js";
import { isIndex, range, type Selection } from "./distances.js";
import { Positions } from "./positions.js";
import type { Demand, Request } from "./request.js";

/** A well-formed certificate, with what it is about. */
export interface Claim {
  request: Request;
  certificate: Certificate;
  /** How many points a rival clustering may leave out. */
  outliers: number;
  /** The points that count: all, or those of the certificate's group. */
  points: Selection;
  /** The centers that those points may have. */
  sites: Selection;
  /** "Near" is strictly below this: the bound, less the rounding that it is allowed. */
  reach: number;
}

/** Returns the claim that a certificate makes, or why it is malformed. */
export function readClaim(request: Request, certificate: Certificate, outliers: number): Claim | string {
  const { distances, options } = request;
  const { version, bound, points } = certificate;
  if (version !== 1) return `its version is ${version}, and only version 1 is known`;
  if (!(Number.isFinite(bound) && bound >= 0)) return `its bound is ${bound}`;
  if (!areDistinctIndices(points, distances.pointCount)) return "its points are not distinct points of the input";
  if (!areDistinctIndices(certificate.sites ?? [], distances.siteCount)) return "its sites are not distinct sites";
  let members = range(distances.pointCount);
  const { groups } = options;
  if (groups && points.length > 0 && !["open-sites", "witness"].includes(certificate.kind)) {
    const named = new Set(points.map((point) => groups[point]));
    const maySpan = certificate.kind === "subproblem" && !request.freeCenters;
    if (named.size > 1 && !maySpan) return "its points are of several groups";
    members = members.filter((point) => named.has(groups[point]));
  }
  return {
    request,
    certificate,
    outliers,
    points: { side: "points", indices: members },
    sites: { side: "sites", indices: distances.selfCentered ? members : range(distances.siteCount) },
    reach: bound - distances.slack(bound),
  };
}

function areDistinctIndices(list: unknown, count: number): boolean {
  return Array.isArray(list) && list.every((index) => isIndex(index, count)) && new Set(list).size === list.length;
}

/** Returns why a claim does not hold, or nothing if it does. The kind `subproblem` is not decided here. */
export function refute(claim: Claim): string | Phrase | undefined {
  const { kind, bound } = claim.certificate;
  switch (kind) {
    case "none":
      return bound === 0 ? undefined : `it gives no evidence for its bound of ${bound}`;
    case "witness":
      return refuteWitness(claim);
    case "packing":
      return refutePacking(claim);
    case "open-sites":
      return refuteOpenSites(claim);
    case "subproblem":
      return undefined;
    default:
      return `its kind is "${kind}", which is not known`;
  }
}

function refuteWitness(claim: Claim): string | Phrase | undefined {
  const { request, certificate, outliers } = claim;
  if (certificate.points.length <= outliers) return "all of its points may be left out";
  // Each point is judged within its own group.
  const groupOf = (point: number) => request.options.groups?.[point];
  const parts = new Map(
    certificate.points.map((point) => [groupOf(point), { witnesses: [] as number[], members: [] as number[] }]),
  );
  for (const point of certificate.points) parts.get(groupOf(point))?.witnesses.push(point);
  for (const point of claim.points.indices) parts.get(groupOf(point))?.members.push(point);
  for (const { witnesses, members } of parts.values()) {
    const center = findCenter(claim, witnesses, members);
    if (center === undefined) continue;
    if (request.freeCenters) return say`there are enough points near ${{ point: center }}`;
    return say`${request.distances.selfCentered ? { point: center } : { site: center }} could be the center of a smaller cluster`;
  }
  return undefined;
}

/**
 * A center near one of the witnesses that has enough of the members near it. A cluster with a free center lies within
 * twice its radius of each member, so there the witness itself stands in for the center, with twice the reach.
 */
function findCenter(claim: Claim, witnesses: number[], members: number[]): number | undefined {
  const { distances, demands, freeCenters } = claim.request;
  const reach = freeCenters ? 2 * claim.reach : claim.reach;
  const sites: Selection = distances.selfCentered ? { side: "sites", indices: members } : claim.sites;
  let centers = freeCenters ? witnesses : near(claim, sites, { side: "points", indices: witnesses }, reach).indices;
  if (distances.selfCentered) centers = centers.filter((center) => distances.between(center, center) < reach);
  for (const demand of demands) {
    const around: Selection = { side: "sites", indices: centers };
    const totals = distances.sumNear(around, { side: "points", indices: members }, reach, usefulAmount(demand));
    centers = centers.filter((_, i) => totals[i] >= enough(demand));
  }
  return centers[0];
}

function refutePacking(claim: Claim): string | undefined {
  const { request, certificate, outliers, reach } = claim;
  const { distances } = request;
  const packed: Selection = { side: "points", indices: certificate.points };
  const clusters = packed.indices.length - outliers;
  if (clusters <= 0) return "all of its points may be left out";
  // Own distances may break the triangle inequality, so what it would imply is checked through the centers instead.
  const isMetric = distances instanceof Positions;
  const crowds = isMetric
    ? distances.sumNear(packed, packed, 2 * reach, () => 1)
    : distances.sumNear(claim.sites, packed, reach, () => 1);
  if (crowds.some((count) => count > 1)) return "two of its points could share a smaller cluster";
  const helpers = isMetric
    ? near(claim, claim.points, packed, 2 * reach)
    : near(claim, claim.points, near(claim, claim.sites, packed, reach), reach);
  return canFill(request, helpers, clusters) ? "there are enough points near its points" : undefined;
}

function refuteOpenSites(claim: Claim): string | undefined {
  const { request, certificate, reach } = claim;
  const { sites = [] } = certificate;
  const mustOpen = new Set(Array.from(request.options.openSites ?? []));
  if (sites.length === 0 || !sites.every((site) => mustOpen.has(site))) return "its sites need not open";
  const helpers = near(claim, claim.points, { side: "sites", indices: sites }, reach);
  return canFill(request, helpers, sites.length) ? "there are enough points near its sites" : undefined;
}

/** The members of `candidates` that are strictly within `reach` of some member of `anchors`. */
export function near({ request }: Claim, candidates: Selection, anchors: Selection, reach: number): Selection {
  const counts = request.distances.sumNear(candidates, anchors, reach, () => 1);
  return { side: candidates.side, indices: candidates.indices.filter((_, i) => counts[i] > 0) };
}

function canFill({ demands }: Request, helpers: Selection, clusters: number): boolean {
  return demands.every((demand) => {
    const amountOf = usefulAmount(demand);
    return helpers.indices.reduce((sum, point) => sum + amountOf(point), 0) >= clusters * enough(demand);
  });
}

/** A point is never split, so it fills one cluster at most, however heavy it is. */
function usefulAmount({ amountOf, min }: Demand): (point: number) => number {
  return (point) => Math.min(amountOf(point), min);
}

/** Far beyond the rounding of a sum, so ten weights of 0.1 are enough for 1, yet within what a solver may accept. */
export function enough({ min, tolerance }: Demand): number {
  return min * (1 - tolerance / 20);
}
