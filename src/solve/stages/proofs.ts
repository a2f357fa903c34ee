// The last stages: free centers, and the proofs that only `clusterAsync` can wait for.
import { chooseEffort } from "../../model/effort.js";
import type { Problem } from "../../model/problem.js";
import { isCountSettled, isServiceSettled } from "../../model/ranking.js";
import { awaiting } from "../../parallel/steps.js";
import { proveCoverage, proveRadius } from "../../proof/prove.js";
import { coverWithRegions, narrowRegions } from "../../proof/regions.js";
import type { ProofSession } from "../../proof/session.js";
import { tidy, tidyFree } from "../../proof/tidy.js";
import { freeCenters } from "../../search/free/free-centers.js";
import type { VectorSpace } from "../../space/vector-space.js";
import type { Stage } from "../incumbent.js";

export const freeCentersStage: Stage = {
  name: "free centers",
  when: ({ isComplete }) => isComplete,
  *run(incumbent) {
    const { asked, solution, effort, settings } = incumbent;
    incumbent.solution = yield* freeCenters(asked as Problem<VectorSpace>, solution, effort, settings.floor);
    incumbent.update();
    incumbent.source = "free centers";
  },
};

/** Settles whether there is a clustering at all, and all else that ranks before the radius. */
export const proveRanks: Stage = {
  name: "prove ranks",
  when: ({ asked, solution, isComplete, isWanting }) =>
    isComplete ? !isCountSettled(asked, solution) || !isServiceSettled(asked, solution) : isWanting,
  *run(incumbent) {
    const { asked, solution, effort, settings } = incumbent;
    const session = settings.session as ProofSession;
    incumbent.problem = asked;
    incumbent.solution = yield* awaiting(
      asked.adjacency
        ? coverWithRegions(session, asked, solution, effort, { ...settings, objective: "radius" })
        : proveCoverage(session, asked, solution, effort),
    );
    incumbent.update();
    incumbent.fixCount();
  },
};

/** Only the widest group matters, so all are given to the prover together. */
export const proveRadiusStage: Stage = {
  name: "prove radius",
  isJoint: true,
  *run({ asked, settings }, all) {
    const { hasFreeCenters, method, total } = settings;
    const session = settings.session as ProofSession;
    const cases = all.map((each) => ({ problem: each.asked, solution: each.solution }));
    const solutions = yield* awaiting(
      asked.adjacency
        ? narrowRegions(session, cases, total)
        : proveRadius(session, hasFreeCenters ? "free" : "sites", cases),
    );
    for (const [i, { problem, solution }] of cases.entries()) {
      const usual = chooseEffort(method, problem, total);
      // A long proof may rebuild most clusters, which then need as much polish as at first.
      const effort = session.isPatient ? { ...usual, finalPolish: usual.finalPolish + usual.polishRounds[0] } : usual;
      yield* (hasFreeCenters ? tidyFree : tidy)(problem, solutions[i], effort, solution.centerOf);
      all[i].update(solutions[i]);
    }
  },
};
