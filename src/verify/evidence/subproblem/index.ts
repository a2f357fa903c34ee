// Rechecks a certificate of the kind `subproblem`. A small one is decided outright. A larger one goes by cases on this
// thread, and as an integer program on another.
import { ProofThread } from "../../../proof/thread.js";
import type { Claim } from "../../claim.js";
import type { Finding } from "../index.js";
import { ballsOf, rivalsOf } from "./balls.js";
import { failsInEveryCase } from "./cases.js";
import { canServe } from "./integer-program.js";
import { canServeBySubsets } from "./subsets.js";

function findingOf(isServed: boolean | undefined): Finding {
  return isServed === undefined ? undefined : { flaw: isServed ? "smaller clusters can serve its points" : undefined };
}

/** No clusters of a smaller radius may serve the claim's points. */
export async function checkSubproblem(claim: Claim): Promise<Finding> {
  const { signal } = claim.request.options;
  signal?.throwIfAborted();
  const balls = ballsOf(claim);
  if (typeof balls === "string") return { flaw: balls };
  const isPlainlyServed = canServeBySubsets(claim, balls);
  if (isPlainlyServed !== undefined) return findingOf(isPlainlyServed);
  const rivals = rivalsOf(claim, balls);
  const cases = failsInEveryCase(claim, balls, rivals);
  let step = cases.next();
  if (step.value) return {};
  const thread = new ProofThread();
  const stop = () => thread.close();
  signal?.addEventListener("abort", stop);
  try {
    const solving = ProofThread.isAvailable ? canServe(claim, balls, rivals, thread) : undefined;
    let isSolved = false;
    const onSolved = () => {
      isSolved = true;
    };
    solving?.then(onSolved, onSolved);
    for (; !step.done && !isSolved && !signal?.aborted; step = cases.next())
      await new Promise((resume) => setTimeout(resume));
    const isServed = step.value ? false : await solving;
    signal?.throwIfAborted();
    return findingOf(isServed);
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
  }
}
