import { InfeasibleError } from "../errors.js";
import { Runner } from "../parallel/runner.js";
import type { Input, Options, Result } from "../types.js";
import { clusterPrepared } from "./cluster.js";
import { checkOptions } from "./options.js";
import { prepare } from "./prepare.js";
import { checkSupport } from "./support.js";

/** Clusters at each of several minimum sizes, indexing the input once. */
export async function sweep(
  input: Input,
  options: Omit<Options, "minSize">,
  minSizes: readonly number[],
): Promise<(Result | InfeasibleError)[]> {
  const runs = minSizes.map((minSize): Options => ({ ...options, minSize }));
  for (const run of runs) {
    checkOptions(run);
    checkSupport(input, run, true);
  }
  if (runs.length === 0) return [];
  const runner = new Runner(options);
  const prepared = await runner.run(prepare(input, runs[0]));
  const outcomes: (Result | InfeasibleError)[] = [];
  for (const run of runs) {
    try {
      outcomes.push(await clusterPrepared(prepared, run, runner));
    } catch (error) {
      if (!(error instanceof InfeasibleError)) throw error;
      outcomes.push(error);
    }
  }
  return outcomes;
}
