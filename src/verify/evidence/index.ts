// The kinds of certificate. Each has a file of its own, and a line here.
import type { Claim, Flaw } from "../claim.js";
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
