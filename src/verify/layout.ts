// The variables of a subproblem's integer program, for the constraints to write rows about.
import type { Program } from "../proof/program.js";

/** A center, with the points that are near it. */
export interface Ball {
  members: readonly number[];
  /** Absent if the center is free. */
  site?: number;
  /** The point that is the center, if it must be a member. */
  own?: number;
  mustOpen?: boolean;
}

/** A ball's variables: one that opens it, and one for each member that it may take. */
export interface Cluster extends Ball {
  open: number;
  takes: number[];
}

export interface Layout {
  program: Program;
  clusters: Cluster[];
  /** For each of the certificate's points, the variable that leaves it out. */
  outs: number[];
}

/** Amounts become whole numbers of parts of their limit, so that no tolerance decides anything. */
export const PARTS = 20_000;

/** Rounded down, so that whatever keeps to the limit keeps to `PARTS`. */
export function partsWithin(amount: number, limit: number): number {
  return amount > limit ? PARTS + 1 : Math.floor((amount / limit) * (PARTS - 1e-6)) || 0;
}
