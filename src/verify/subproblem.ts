// Rechecks a certificate of the kind `subproblem`: by cases on this thread, and as an integer program on another.
import { ProofThread } from "../proof/thread.js";
import { ballsOf, rivalsOf } from "./balls.js";
import { failsInEveryCase } from "./cases.js";
import type { Claim } from "./certificate.js";
import { canServe } from "./integer-program.js";

/** Why a claim does not hold, if it does not. */
export interface Finding {
  flaw?: string;
}

/** No clusters of a smaller radius may serve the claim's points. Undefined if that cannot be decided here. */
export async function checkSubproblem(claim: Claim): Promise<Finding | undefined> {
  const { signal } = claim.request.options;
  signal?.throwIfAborted();
  const balls = ballsOf(claim);
  if (typeof balls === "string") return { flaw: balls };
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
    return isServed ? { flaw: "smaller clusters can serve its points" } : isServed === false ? {} : undefined;
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
  }
}
