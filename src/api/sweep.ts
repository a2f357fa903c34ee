import { InfeasibleError } from "../errors.js";
import { Runner } from "../parallel/runner.js";
import type { Input, Options, Result } from "../types.js";
import { clusterPrepared } from "./cluster.js";
import { checkOptions } from "./options.js";
import { prepare } from "./prepare.js";
import { checkSupport } from "./support.js";

/** The options that the index does not depend on, and so may differ between the runs of a sweep. */
export type Variant = Pick<Options, "minSize" | "clusters" | "maxClusters">;

/** Clusters once for each variant of the options, indexing the input once. */
export async function sweep(
  input: Input,
  options: Options,
  variants: readonly Variant[],
): Promise<(Result | InfeasibleError)[]> {
  const runs = variants.map((variant): Options => ({ ...options, ...variant }));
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
