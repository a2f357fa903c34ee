// The local search for the radius: polish, tighten, and polish again.
import { guarantee, lacksGuarantee } from "../../construct/guarantee.js";
import { dropUnservable } from "../../construct/unservable.js";
import { within } from "../../cost/pair-cost.js";
import type { Effort } from "../../model/effort.js";
import { ANY_DISTANCE, LEFT_OUT, NO_BOUND, type Problem, reachOf } from "../../model/problem.js";
import { recycle } from "../../parallel/memory.js";
import { polishWithin } from "../../search/descent/polish.js";
import { polisherFor } from "../../search/polisher.js";
import { tightenWhileWorthwhile } from "../../search/tighten/helpings.js";
import { Tightener } from "../../search/tighten/tightener.js";
import type { Incumbent, Stage } from "../incumbent.js";

export type EffortOf = (incumbent: Incumbent) => Effort;

/** Before tightening, a unit of distance beyond the bound costs this many more, which leaves less to repair. */
const PENALTY_BEYOND_BOUND = 4;
/** The clusters of the guarantee are coarse, and it takes this much polish for each point to cut them up. */
const SPLITTING_WORK = 300;
/** With `maxRadius`, the search ends early once it could hardly serve this share of the points more. */
const LEAST_SHARE_GAINED = 1e-3;
/** With `maxRadius`, a large input ends so near that radius that there is little left to tighten. */
const WORK_AFTER_SERVING = 2e6;
/** A round first spends about this on each left-out point, so with very many it would get no further. */
const WORK_PER_LEFT_OUT = 64;

/** Repairs count the points that they leave out, and so might trade a heavy one for a light one. */
function mayRepair({ isComplete, problem }: Incumbent): boolean {
  return isComplete && problem.spareWeight === undefined;
}

export const firstPolish = (effortOf: EffortOf): Stage => ({
  name: "polish",
  when: ({ isComplete }) => isComplete,
  *run(incumbent) {
    const { problem, centerOf, goal, notes } = incumbent;
    const limit = { limit: goal, penalty: PENALTY_BEYOND_BOUND };
    yield* polisherFor(problem, effortOf(incumbent)).first(centerOf, limit, notes.lists);
    if (notes.lists) recycle(notes.lists.members);
    incumbent.update({}, { isComplete: true });
  },
});

/** Serves as much as it can within `maxRadius`. What is left is the usual problem with that many outliers. */
export const serve = (effortOf: EffortOf): Stage => ({
  name: "serve",
  *run(incumbent) {
    const { problem, centerOf, quorums } = incumbent;
    const [effort, limit] = [effortOf(incumbent), reachOf(problem)];
    const kept = yield* dropUnservable(problem, centerOf, limit, quorums);
    const polishRounds = effort.polishRounds.map((work) => kept * work);
    yield* polisherFor(problem, { ...effort, polishRounds }).first(centerOf, { limit, penalty: PENALTY_BEYOND_BOUND });
    // The limit stands in for the bound, so that only points beyond it are watched.
    const tightener = new Tightener(problem, { centerOf, bound: { ...NO_BOUND, distance: limit } }, quorums);
    const repairs = { limit, work: effort.tighten, topLevel: effort.topLevel };
    yield* tightener.openRequiredSites({ ...repairs, limit: ANY_DISTANCE });
    yield* tightener.cutTo(repairs);
    const leastGain = problem.spareWeight === undefined ? LEAST_SHARE_GAINED * problem.space.size : 0;
    yield* tightener.serveLeftOut({ ...repairs, leastGain });
    tightener.release();
    incumbent.update();
    yield* incumbent.resetBound();
    noteService(incumbent);
  },
});

export const tighten = (effortOf: EffortOf): Stage => ({
  name: "tighten",
  when: mayRepair,
  *run(incumbent) {
    const { problem, rivals, solution, quorums, settings } = incumbent;
    const isServing = problem.maxRadius !== undefined;
    const effort = isServing ? afterServing(effortOf(incumbent), rivals) : effortOf(incumbent);
    const tightener = new Tightener(rivals, solution, quorums);
    yield* tightenWhileWorthwhile(rivals, tightener, effort, settings.floor);
    if (rivals.outliers > 0)
      yield* tightener.serveLeftOut({ limit: tightener.radius, work: effort.tighten / 4, topLevel: 1 });
    // Serving has already rewritten clusters everywhere.
    const changed = isServing ? undefined : tightener.changed;
    // A tightener does not measure a radius that is within the bound.
    const radius = tightener.radius > solution.bound.distance ? tightener.radius : undefined;
    incumbent.update(tightener.solution, { changed, radius, atMost: tightener.radius, isComplete: true });
    tightener.release();
    if (isServing) noteService(incumbent);
  },
});

function afterServing(effort: Effort, { outliers }: Problem): Effort {
  const work = WORK_PER_LEFT_OUT * outliers > WORK_AFTER_SERVING ? 0 : Math.min(effort.tighten, WORK_AFTER_SERVING);
  return { ...effort, tighten: work, moreHelpings: 0, halvings: 0 };
}

function noteService(incumbent: Incumbent): void {
  const { problem, centerOf, quorums, isComplete, notes } = incumbent;
  const isHopeless = (site: number, point: number): boolean =>
    site !== LEFT_OUT || !quorums.canServe(point, reachOf(problem));
  incumbent.update({ servesMost: isComplete && centerOf.every(isHopeless) }, notes);
}

export const guaranteeStage = (effortOf: EffortOf): Stage => ({
  name: "guarantee",
  when: (incumbent) =>
    mayRepair(incumbent) &&
    incumbent.radiusAtMost > incumbent.goal &&
    lacksGuarantee(incumbent.rivals, incumbent.radius, incumbent.bound),
  *run(incumbent) {
    const { rivals, centerOf, solution, radius, quorums, settings } = incumbent;
    const assured = yield* guarantee(rivals, solution, radius, quorums);
    incumbent.raiseBound(assured.bound);
    if (assured.centerOf === centerOf) return;
    const effort = effortOf(incumbent);
    centerOf.set(assured.centerOf);
    yield* polishWithin(rivals, centerOf, effort, Math.max(SPLITTING_WORK, ...effort.polishRounds));
    const tightener = new Tightener(rivals, incumbent.solution, quorums);
    yield* tightener.tighten(effort.tighten, effort.topLevel, settings.floor);
    incumbent.update(tightener.solution);
  },
});

export const lastPolish = (effortOf: EffortOf): Stage => ({
  name: "polish",
  when: mayRepair,
  *run(incumbent) {
    const { rivals, centerOf, radiusAtMost, notes, settings } = incumbent;
    const limit = within(Math.max(settings.floor, radiusAtMost));
    yield* polisherFor(rivals, effortOf(incumbent)).last(centerOf, limit, notes.changed);
    incumbent.update({}, { isComplete: true, atMost: limit.limit });
  },
});
