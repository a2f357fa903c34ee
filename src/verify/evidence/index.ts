// The kinds of certificate. Each has a file of its own, and a line here.
import type { Certificate } from "../../types.js";
import { type Claim, type Flaw, type Rivals, readClaim } from "../claim.js";
import type { Request } from "../request.js";
import { flawOfConnected } from "./connected.js";
import { flawOfOpenSites } from "./open-sites.js";
import { flawOfPacking } from "./packing.js";
import { flawOfTerritory } from "./territory/cases.js";
import { flawOfWitness } from "./witness.js";

/** Undefined where a claim is left undecided. */
export type Finding = { flaw?: Flaw } | undefined;

/** Checks that pause at a claim that takes a search, and are given the finding on it. */
export type Checks<T> = Generator<Claim, T, Finding>;

const KINDS = new Map<string, (claim: Claim) => Flaw>([
  [
    "none",
    ({ certificate: { bound } }) => (bound === 0 ? undefined : `it gives no evidence for its bound of ${bound}`),
  ],
  ["witness", flawOfWitness],
  ["connected", flawOfConnected],
  ["packing", flawOfPacking],
  ["open-sites", flawOfOpenSites],
  ["territory", flawOfTerritory],
]);

/** Takes what `readClaim` returns. */
export function* examine(claim: Claim | string): Checks<Finding> {
  if (typeof claim === "string") return { flaw: claim };
  const { kind } = claim.certificate;
  if (kind === "subproblem") return yield claim;
  const flawOf = KINDS.get(kind);
  return { flaw: flawOf ? flawOf(claim) : `its kind is "${kind}", which is not known` };
}

/** Whether the evidence rules out the rivals at every radius that is allowed, whatever bound it gives. */
export function* examineAtAnyRadius(request: Request, evidence: Certificate, rivals: Rivals): Checks<Finding> {
  const { maxRadius } = request.options;
  // With no limit on the radius, any member will do for a free center.
  const claim = readClaim(
    { ...request, freeCenters: request.freeCenters && maxRadius !== undefined },
    evidence,
    rivals,
  );
  if (typeof claim === "string") return { flaw: claim };
  if (maxRadius === undefined) return yield* examine({ ...claim, reach: Infinity });
  const finding = yield* examine({ ...claim, reach: maxRadius * (1 + Number.EPSILON) + Number.MIN_VALUE });
  if (!finding?.flaw) return finding;
  // Evidence that fails only through distances within rounding of maxRadius is neither proved nor wrong.
  const narrower = yield* examine({ ...claim, reach: maxRadius - request.distances.slack(maxRadius) });
  return narrower?.flaw ? finding : undefined;
}
