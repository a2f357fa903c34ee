import { say } from "../../wording/phrase.js";
import { type Claim, type Flaw, mayLeaveOut } from "../claim.js";
import { areEnough } from "../demands.js";
import { flood } from "../links.js";

/** A connected cluster lies in the piece of its center's ball that holds any one of its members. */
export function flawOfConnected(claim: Claim): Flaw {
  const { request, certificate, reach } = claim;
  const { distances, demands, links } = request;
  if (!links || request.freeCenters) return "it needs connected clusters, with centers at points or sites";
  if (mayLeaveOut(claim, certificate.points)) return "all of its points may be left out";
  for (const point of certificate.points) {
    for (const site of claim.sites.indices) {
      if (!(distances.between(point, site) < reach)) continue;
      const piece = flood(links, point, (other) => distances.between(other, site) < reach);
      if ((distances.selfCentered && !piece.includes(site)) || !areEnough(demands, piece, site)) continue;
      return say`${distances.selfCentered ? { point: site } : { site }} could be the center of a smaller cluster`;
    }
  }
  return undefined;
}
