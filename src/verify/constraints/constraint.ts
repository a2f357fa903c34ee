import type { Claim } from "../claim.js";
import type { Clustering, Measured } from "../clustering.js";
import type { Ball, Layout } from "../layout.js";
import type { Problems } from "../problems.js";
import type { Request } from "../request.js";

/** All that the checks know of one constraint. Only `check` is needed: a subproblem that ignores one stays sound. */
export interface Constraint {
  check(request: Request, result: Clustering, measured: Measured, problems: Problems): void;
  /** Whether some members of a ball may be a rival's cluster. */
  admits?(claim: Claim, members: readonly number[], ball: Ball): boolean;
  /** Whether a rival may have this many clusters, and leave out these of the certificate's points. */
  accepts?(claim: Claim, clusters: number, leftOut: readonly number[]): boolean;
  /** States it in the integer program, or as much of it as is cheap. */
  addRows?(claim: Claim, layout: Layout): void;
  /** Adds rows against a solution that breaks it, which every rival meets. */
  ruleOut?(claim: Claim, layout: Layout, isOne: (variable: number) => boolean): void;
}
