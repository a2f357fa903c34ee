// With `timeLimit` or the exact method, the searches for a sum take turns until the gap is closed or the time is up.
import { MEETS } from "../../bounds/prices/sum.js";
import { pricingOf, SUMS } from "../../cost/objectives.js";
import { InputError } from "../../errors.js";
import { sharedCopy } from "../../parallel/memory.js";
import { asStage, type Steps, until } from "../../parallel/steps.js";
import type { ProofSession } from "../../proof/session.js";
import { searchInRounds } from "../../search/descent/rounds.js";
import type { PriceSearch } from "../../search/prices/price-search.js";
import { Drawing } from "../../search/regions/multilevel.js";
import { say } from "../../wording/phrase.js";
import type { Incumbent, Stage } from "../incumbent.js";
import { priceSearchFor, takeOver } from "./prices.js";

/** The work of one turn of branching, and of a further ascent at the root. */
const TURN = 2e8;
/** The most prices in a certificate, which is some 80 MB as text. */
const MOST_PRICES = 4e6;
/** After this many turns of the local search that gain nothing, it gets only one turn in so many while there is branching to do. */
const IDLE_TURNS = 3;

export const moreTime: Stage = {
  name: "more time",
  isJoint: true,
  *run({ settings }, all) {
    const session = settings.session as ProofSession;
    let unseen = settings.total;
    for (const incumbent of all) {
      const { size } = incumbent.problem.space;
      const isOver = session.timer(size / unseen);
      unseen -= size;
      if (incumbent.isFinal || isSumSettled(incumbent)) continue;
      const steps = takeTurns(incumbent, isOver !== undefined);
      const isProved = yield* asStage(
        "prove",
        until(() => isOver?.() ?? session.isFinished, steps),
      );
      if (incumbent.priceSearch) takeOver(incumbent, incumbent.priceSearch);
      if (isProved === false && !isOver) throw cannotProve();
    }
  },
};

function isSumSettled(incumbent: Incumbent): boolean {
  const [value] = incumbent.figures(incumbent.centerOf);
  return (incumbent.solution.sumBound?.bound ?? 0) >= value * (1 - MEETS);
}

/** Returns whether the gap is closed. Without a time limit, it ends when no case is left that it can split. */
function* takeTurns(incumbent: Incumbent, isTimed: boolean): Steps<boolean> {
  const { problem, settings } = incumbent;
  const search =
    SUMS[settings.objective].hasCentroids || problem.rule.diversity ? undefined : priceSearchFor(incumbent);
  if (search && !search.hasBranched) yield* search.ascend(10 * TURN);
  for (let turn = 1, idle = 0; !search?.isProved; turn++) {
    const canBranch = search?.canBranch(MOST_PRICES) ?? false;
    if (!canBranch && !isTimed) return false;
    if (canBranch) yield* (search as PriceSearch).branch(TURN, MOST_PRICES);
    if (search) incumbent.offer(search.best.centerOf);
    if (search?.isProved || (canBranch && idle >= IDLE_TURNS && turn % (2 * IDLE_TURNS) > 0)) continue;
    const before = incumbent.centerOf;
    incumbent.offer(yield* searchAgain(incumbent, turn));
    search?.best.offer(incumbent.centerOf);
    idle = incumbent.centerOf === before ? idle + 1 : 0;
    yield { stage: "prove", fraction: 0 };
  }
  return true;
}

function* searchAgain({ problem: own, centerOf, settings }: Incumbent, turn: number): Steps<Int32Array> {
  const problem = { ...own, seed: own.seed + 16 * turn };
  if (problem.adjacency) {
    const drawing = new Drawing(problem, settings);
    return yield* turn % 3 === 0 ? drawing.afresh() : drawing.further(centerOf);
  }
  const copy = sharedCopy(centerOf);
  yield* searchInRounds(problem, copy, pricingOf(problem, settings.objective), settings, 1 / 2);
  return copy;
}

function cannotProve(): InputError {
  return new InputError(
    say`Using ${{ option: "method", value: "exact" }} found no proof that a certificate can hold. Set ${{ option: "timeLimit" }} to get the best clustering and bound that it can find.`,
  );
}
