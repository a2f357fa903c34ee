import { finish } from "../../dist/api/cluster.js";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { settingsOf } from "../../dist/api/settings.js";
import { isComplete } from "../../dist/model/problem.js";
import { runSync } from "../../dist/parallel/steps.js";
import { solveGroups } from "../../dist/solve/driver.js";
import { plan } from "../../dist/solve/plan.js";

/** What `cluster` gives if its plan lacks the stages of this name. Null if that finds no clustering. */
export function clusterWithout(name, input, options) {
  const prepared = runSync(prepare(input, options));
  const [part] = prepared.parts;
  const problem = poseProblem(part, options);
  const maimed = (...request) => plan(...request).filter((stage) => stage.name !== name);
  const [solution] = runSync(solveGroups([problem], settingsOf(prepared, options), maimed));
  return isComplete(problem, solution) ? finish(prepared, [{ part, problem, solution }], options) : null;
}
