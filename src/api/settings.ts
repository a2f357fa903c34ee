import { InputError } from "../errors.js";
import { isPublished, solveAsPublished } from "../methods/published.js";
import { isPlanar } from "../proof/disks.js";
import type { ProofSession } from "../proof/session.js";
import type { Settings } from "../solve/incumbent.js";
import type { Space } from "../space/space.js";
import type { Options } from "../types.js";
import { say } from "../wording/phrase.js";
import { type Explained, explainerOf } from "./explain.js";
import { type Demands, UNBOUNDED } from "./pose.js";
import type { Prepared } from "./prepare.js";

/** States what the options ask of the search, beside each group's problem. */
export function settingsOf({ parts, count }: Prepared, options: Explained & Demands, session?: ProofSession): Settings {
  const { method = "auto", objective = "radius", epsilon } = options;
  const hasFreeCenters = options.centers === "free" && objective !== "variance";
  if (hasFreeCenters) checkFreeProof(parts[0].space, options);
  return {
    method: method === "fast" ? method : "auto",
    objective,
    hasFreeCenters,
    isUnbounded: options[UNBOUNDED],
    total: count,
    floor: 0,
    published: isPublished(method) ? (problem) => solveAsPublished(problem, method, epsilon) : undefined,
    session: method === "auto" || method === "exact" ? session : undefined,
    onStage: explainerOf(parts, options),
  };
}

function checkFreeProof(space: Space, { method, timeLimit }: Options): void {
  if (isPlanar(space) || (method !== "exact" && timeLimit === undefined)) return;
  const proof = method === "exact" ? { option: "method", value: method } : { option: "timeLimit" };
  throw new InputError(
    say`Using ${{ option: "centers", value: "free" }} with ${proof} is not supported outside the plane: its proofs need one or two Euclidean coordinates. Leave out either option, or project the points.`,
  );
}
