import { type Claim, type Flaw, mostLeftOut, near } from "../claim.js";
import { enough, total } from "../demands.js";
import type { Selection } from "../distances.js";
import { Positions } from "../positions.js";

export function flawOfPacking(claim: Claim): Flaw {
  const { request, certificate, reach } = claim;
  const { distances } = request;
  const packed: Selection = { side: "points", indices: certificate.points };
  const clusters = certificate.points.length - mostLeftOut(request, claim, certificate.points);
  if (clusters <= 0) return "all of its points may be left out";
  // Own distances may break the triangle inequality, so what it would imply is checked through the centers instead.
  const isMetric = distances instanceof Positions;
  const crowds = isMetric
    ? distances.sumNear(packed, packed, 2 * reach, () => 1)
    : distances.sumNear(claim.sites, packed, reach, () => 1);
  if (crowds.some((count) => count > 1)) return "two of its points could share a smaller cluster";
  if (clusters > claim.count.most) return undefined;
  const helpers = isMetric
    ? near(claim, claim.points, packed, 2 * reach)
    : near(claim, claim.points, near(claim, claim.sites, packed, reach), reach);
  const canFill = request.demands.every((demand) => {
    const useful = total(helpers.indices, (point) => Math.min(demand.amountOf(point), demand.min));
    return useful >= clusters * enough(demand);
  });
  return canFill ? "there are enough points near its points" : undefined;
}
