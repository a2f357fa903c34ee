// The stages that give a first clustering, and make it complete.
import { boundByQuotas } from "../../bounds/quota-witness.js";
import { findBound } from "../../bounds/witness.js";
import { listClusters } from "../../model/cluster-lists.js";
import { LEFT_OUT, NO_BOUND } from "../../model/problem.js";
import { seed } from "../../search/seed.js";
import { findAnySites } from "../../search/sites/aims.js";
import { completeSeed } from "../../search/tighten/complete.js";
import { settleCount } from "../count.js";
import type { Stage } from "../incumbent.js";

export const leaveAllOut: Stage = {
  name: "leave all out",
  *run(incumbent) {
    const { space, count } = incumbent.problem;
    const centerOf = new Int32Array(space.size).fill(LEFT_OUT);
    incumbent.update({ centerOf, servesMost: true, countBound: count?.goal && { clusters: 0 } });
    incumbent.isFinal = true;
    yield { stage: "seed", fraction: 1 };
  },
};

export const publishedStage: Stage = {
  name: "published method",
  *run(incumbent) {
    const { published } = incumbent.settings;
    if (published) incumbent.update(yield* published(incumbent.problem));
  },
};

/** Settles "fewest" or "most". The stages after it get a problem with that number of clusters. */
export const countStage: Stage = {
  name: "count",
  *run(incumbent) {
    incumbent.update(yield* settleCount(incumbent));
    incumbent.fixCount();
    const { isFinal, isComplete, solution } = incumbent;
    if (isFinal && isComplete) incumbent.update({ servesMost: solution.countBound?.clusters === 0 });
  },
};

export const seedStage: Stage = {
  name: "seed",
  *run(incumbent) {
    incumbent.update({ centerOf: yield* seed(incumbent.problem), bound: NO_BOUND });
  },
};

export const witness: Stage = {
  name: "witness",
  when: ({ hasWitness }) => !hasWitness,
  *run(incumbent) {
    const { problem, centerOf, quorums, notes } = incumbent;
    notes.lists = listClusters(centerOf, problem.space.siteCount);
    incumbent.raiseBound(yield* findBound(problem, centerOf, quorums, notes.lists));
    incumbent.hasWitness = true;
  },
};

export const repair: Stage = {
  name: "repair",
  when: ({ isWanting }) => isWanting,
  *run(incumbent) {
    const { problem, solution, quorums } = incumbent;
    yield* completeSeed(problem, solution, quorums);
    incumbent.update();
    if (problem.maxRadius !== undefined && incumbent.isComplete) yield* incumbent.resetBound();
  },
};

/** Looks for any valid clustering where repairs have found none, or for a proof that there is none. */
export const anySites: Stage = {
  name: "any sites",
  when: ({ isWanting }) => isWanting,
  *run(incumbent) {
    const { problem, centerOf, bound, settings } = incumbent;
    const found = yield* findAnySites(problem, { centerOf, bound }, settings);
    incumbent.adopt(found.centerOf);
    incumbent.raiseBound(found.bound);
    if (problem.maxRadius !== undefined && incumbent.isComplete) yield* incumbent.resetBound();
  },
};

export const quotaWitness: Stage = {
  name: "quota witness",
  when: (incumbent) => {
    const { asked, isComplete } = incumbent;
    const hasQuotas = asked.rule.tallies.some((tally) => typeof tally === "number");
    return (
      isComplete &&
      hasQuotas &&
      asked.outliers > 0 &&
      (asked.count?.least ?? 0) > 0 &&
      incumbent.radius > incumbent.goal
    );
  },
  *run(incumbent) {
    yield { stage: "bound", fraction: 0 };
    incumbent.raiseBound(boundByQuotas(incumbent.rivals, incumbent.quorums, incumbent.bound, incumbent.radius));
  },
};
