// A problem as plain data, for the way to the proof thread.
import type { Problem } from "../model/problem.js";
import { MatrixSpace } from "../space/matrix-space.js";
import { hasCoordinates, type VectorData, VectorSpace } from "../space/vector-space.js";

type MatrixData = Pick<MatrixSpace, "table" | "siteCount" | "selfCentered">;

export type PackedProblem = Omit<Problem, "space"> & { readonly space: VectorData | MatrixData };

export function pack(problem: Problem): PackedProblem {
  if (hasCoordinates(problem.space)) return { ...problem, space: problem.space.data };
  const { table, siteCount, selfCentered } = problem.space as MatrixSpace;
  return { ...problem, space: { table, siteCount, selfCentered } };
}

export function unpack({ space, ...rest }: PackedProblem): Problem {
  if ("embedding" in space) return { ...rest, space: new VectorSpace(space) };
  return { ...rest, space: new MatrixSpace(space.table, space.siteCount, space.selfCentered) };
}
