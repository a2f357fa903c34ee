// An independent check of a result. Nothing in this folder may import the solver, its spaces or its rules.
import { InputError } from "../errors.js";
import type { Input, Options } from "../types.js";
import { checkBounds } from "./bounds.js";
import { type Clustering, checkShape, measure } from "./clustering.js";
import { CONSTRAINTS } from "./constraints/index.js";
import type { Checks } from "./evidence/index.js";
import { checkSubproblem } from "./evidence/subproblem/index.js";
import { checkFigures } from "./figures.js";
import { checkOptimal } from "./optimal.js";
import { readCoordinates } from "./positions.js";
import { Problems } from "./problems.js";
import { hasOwnDistances, readDistances, readRequest } from "./request.js";
import { isStandardizing, isWellFormed } from "./scaling.js";
import { checkObjective, objectiveValueOf } from "./sums/index.js";

export type { Clustering };

export interface Verification {
  /** No check failed. */
  valid: boolean;
  /** What is wrong, in sentences: the first few of each kind. */
  problems: string[];
  /** Worked out afresh; NaN if the result is too malformed to measure. */
  radius: number;
  /** The certificate was rechecked and proves `lowerBound`. False if it is absent, wrong, or left to `verifyAsync`. */
  boundChecked: boolean;
  /** With "fewest" or "most": the same for `countBound`. */
  countChecked?: boolean;
  /** With `maxRadius`: it is proved here that no valid clustering serves more. */
  serviceChecked?: boolean;
  /** The figure that the options ask to minimise, measured afresh. */
  objectiveValue: number;
  /** With an objective other than the radius: the certificate's bound on it, if that is proved here. */
  objectiveBound?: number;
  /** The result is valid and is called optimal, and these checks alone prove that it is. */
  optimalChecked: boolean;
}

/**
 * Checks a clustering against the input and options that it was made for: every constraint, every figure that it
 * reports, and its certificate. A wrong result gives `problems`; only a wrong input or option throws.
 *
 * Lengths agree within a relative 1e-9. Where coordinates are transformed, their rounding is allowed too: 0.03 µm on
 * the globe (up to 0.5 m at the antipode), and a few units in the last place with `standardize`. Fractional weights
 * meet a limit within a relative 1e-9, and whole ones exactly.
 */
export function verify(input: Input, result: Clustering, options: Options): Verification {
  const steps = checks(input, result, options, new Problems());
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** `verify`, and also a certificate of the kind `subproblem`, which takes a search. `signal` aborts it. */
export function verifyAsync(input: Input, result: Clustering, options: Options): Promise<Verification> {
  return verifyInto(new Problems(), input, result, options);
}

/** `verifyAsync` for a front end, whose `problems` have a wording of their own. */
export async function verifyInto(
  problems: Problems,
  input: Input,
  result: Clustering,
  options: Options,
): Promise<Verification> {
  const steps = checks(input, result, options, problems);
  let step = steps.next();
  while (!step.done) step = steps.next(await checkSubproblem(step.value));
  return step.value;
}

function* checks(input: Input, result: Clustering, options: Options, problems: Problems): Checks<Verification> {
  if (!result || !options) throw new InputError("verify takes the input, the result and the options that made it.");
  checkScaling(input, result, options, problems);
  const request = readRequest(readDistances(input, options, problems.isEmpty ? result.scaling : undefined), options);
  checkShape(request, result, problems);
  if (!problems.isEmpty) {
    return {
      valid: false,
      problems: problems.list(),
      radius: NaN,
      objectiveValue: NaN,
      boundChecked: false,
      optimalChecked: false,
    };
  }
  const measured = measure(request, result);
  for (const constraint of CONSTRAINTS) constraint.check(request, result, measured, problems);
  checkFigures(request, result, measured, problems);
  const checked = yield* checkBounds(request, result, measured, problems);
  const objectiveValue = objectiveValueOf(request, measured);
  const objectiveBound = checkObjective(request, result, measured, problems);
  const meetsBound = checkOptimal(request, result, measured, problems);
  const valid = problems.isEmpty;
  const { boundChecked, countChecked = true, serviceChecked = true } = checked;
  const optimalChecked =
    valid &&
    meetsBound &&
    (((options.objective ?? "radius") === "radius" ? boundChecked : objectiveBound !== undefined) ||
      objectiveValue === 0) &&
    countChecked &&
    serviceChecked;
  return {
    valid,
    problems: problems.list(),
    radius: measured.radius,
    ...checked,
    objectiveValue,
    ...(objectiveBound !== undefined && { objectiveBound }),
    optimalChecked,
  };
}

function checkScaling(input: Input, { scaling }: Clustering, { standardize }: Options, problems: Problems): void {
  if (!standardize || hasOwnDistances(input)) {
    if (scaling) problems.add("The result has a scaling, but the options ask for none.");
    return;
  }
  const points = readCoordinates(input, "point");
  if (!isWellFormed(scaling, points.dims) || !isStandardizing(points, scaling, standardize)) {
    problems.add(`The result's scaling is not the "${standardize}" scaling of these points.`);
  }
}
