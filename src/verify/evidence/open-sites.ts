import { type Claim, type Flaw, mustAllOpen, near } from "../claim.js";
import { enough, total, usefulAmount } from "../demands.js";

export function flawOfOpenSites(claim: Claim): Flaw {
  const { sites = [] } = claim.certificate;
  if (sites.length === 0 || !mustAllOpen(claim, sites)) return "its sites need not open";
  const helpers = near(claim, claim.points, { side: "sites", indices: sites }, claim.reach);
  const canFill = claim.request.demands.every(
    (demand) => total(helpers.indices, usefulAmount(demand)) >= total(sites, (site) => enough(demand, site)),
  );
  return canFill ? "there are enough points near its sites" : undefined;
}
