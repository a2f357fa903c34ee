import type { Program } from "../program.js";

/** A possible cluster: a center, with the points that it may take. */
export interface Ball {
  readonly members: Int32Array;
  /** −1 if the center is free. */
  readonly site: number;
  /** The member that is the center itself, and so belongs to the cluster; or −1. */
  readonly own: number;
  readonly mustOpen: boolean;
}

/** The part of a problem that a subproblem is about. Its point i is `points[i]`. */
export interface Scope {
  readonly points: Int32Array;
  /** The rest of the clustering, which stays as it is. Absent if the rest may be anything. */
  readonly rest?: { readonly clusters: number; readonly leftOut: readonly number[] };
}

/** The variables of a subproblem's integer program. */
export interface SharedClustering {
  readonly program: Program;
  readonly balls: readonly Ball[];
  readonly opens: readonly number[];
  /** For each ball, the variable of each member. A center's own is the one that opens the ball. */
  readonly takes: readonly number[][];
  /** The variable that leaves out each required point, if any may be left out. */
  readonly excuses: ReadonlyMap<number, number>;
}

/** A figure of an answer that never falls as more balls open and more required points go unserved, and its range. */
export interface Tally {
  readonly least: number;
  readonly most: number;
  of(open: number, unserved: readonly number[]): number;
}

/** One constraint of a subproblem, in the forms that the ways of deciding it ask for. */
export interface Condition {
  /** Those of a ball's members that a cluster of it can hold. */
  narrow?(members: Int32Array, own: number): Int32Array;
  admits?(members: readonly number[], ball: Ball): boolean;
  /** A valid cluster may become invalid by gaining a point. */
  readonly isChoosy?: boolean;
  readonly tally?: Tally;
  /** The rows may admit too much, but never too little. */
  addRows(whole: SharedClustering): void;
  /** Adds rows against a solution that only the rows admit, given the members of each ball's cluster. */
  forbid?(whole: SharedClustering, clusters: ReadonlyMap<number, number[]>, values: Float64Array): void;
}
