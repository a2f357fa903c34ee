import { expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { runSync } from "../../dist/parallel/steps.js";
import { NO_BOUND, radiusOf } from "../../dist/solver/problem.js";
import { seed } from "../../dist/solver/seed/seed.js";
import { Tightener } from "../../dist/solver/tighten/tightener.js";
import { uniform } from "./helpers.js";

test("the radius never rises, where repairs in zones follow those of the whole", () => {
  const options = { minSize: 50 };
  const problem = poseProblem(runSync(prepare(uniform(70_000, 2, 1), options)).parts[0], options);
  const centerOf = runSync(seed(problem));
  const tightener = new Tightener(problem, { centerOf, bound: NO_BOUND });
  const radii = [radiusOf(problem.space, centerOf)];
  for (let call = 0; call < 12; call++) {
    runSync(tightener.tighten(1e7, 2));
    radii.push(radiusOf(problem.space, centerOf));
  }
  expect(radii).toEqual(radii.toSorted((a, b) => b - a));
  expect(radii.at(-1)).toBeLessThan(0.9 * radii[0]);
});
