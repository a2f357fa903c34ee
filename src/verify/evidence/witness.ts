import { say } from "../../wording/phrase.js";
import { type Claim, type Flaw, mayLeaveOut, near } from "../claim.js";
import { enough, total, usefulAmount } from "../demands.js";
import type { Selection } from "../distances.js";
import { byGroup } from "../request.js";

export function flawOfWitness(claim: Claim): Flaw {
  const { request, certificate } = claim;
  if (mayLeaveOut(claim, certificate.points) && !areNeeded(claim)) return "all of its points may be left out";
  // Each point is judged within its own group.
  const members = byGroup(request, claim.points.indices);
  for (const [group, witnesses] of byGroup(request, certificate.points)) {
    const center = findCenter(claim, witnesses, members.get(group) ?? []);
    if (center === undefined) continue;
    if (request.freeCenters) return say`there are enough points near ${{ point: center }}`;
    return say`${request.distances.selfCentered ? { point: center } : { site: center }} could be the center of a smaller cluster`;
  }
  return undefined;
}

/** Whether the other points have too little for the number of clusters that is asked for. */
function areNeeded({ request, certificate, points }: Claim): boolean {
  const witnesses = new Set(certificate.points);
  const others = points.indices.filter((point) => !witnesses.has(point));
  return request.demands.some((demand) => total(others, demand.amountOf) < request.count.least * enough(demand));
}

/**
 * A center near one of the witnesses that has enough of the members near it. A cluster with a free center lies within
 * twice its radius of each member, so there the witness itself stands in for the center, with twice the reach.
 */
function findCenter(claim: Claim, witnesses: number[], members: number[]): number | undefined {
  const { distances, freeCenters } = claim.request;
  const reach = freeCenters ? 2 * claim.reach : claim.reach;
  const sites: Selection = distances.selfCentered ? { side: "sites", indices: members } : claim.sites;
  let centers = freeCenters ? witnesses : near(claim, sites, { side: "points", indices: witnesses }, reach).indices;
  if (distances.selfCentered) centers = centers.filter((center) => distances.between(center, center) < reach);
  return filled(claim, centers, { side: "points", indices: members }, reach)[0];
}

/** Those of the centers that have enough of the members within reach. */
export function filled(
  { request }: Claim,
  all: readonly number[],
  members: Selection,
  reach: number,
): readonly number[] {
  let centers = all;
  for (const demand of request.demands.filter(({ min, bySite }) => min > 0 || bySite)) {
    const around: Selection = { side: request.freeCenters ? "points" : "sites", indices: centers };
    const totals = request.distances.sumNear(around, members, reach, usefulAmount(demand));
    centers = centers.filter((center, i) => totals[i] >= enough(demand, center));
  }
  return centers;
}
