// An independent check of a result. Nothing in this folder may import the solver, its spaces or its rules.
import { InputError } from "../errors.js";
import type { Input, Options } from "../types.js";
import { type Phrase, say } from "../wording/phrase.js";
import { type Claim, readClaim, refute } from "./certificate.js";
import { type Clustering, checkConstraints, checkShape, type Measured, measure } from "./clustering.js";
import { checkFigures, checkOptimal } from "./figures.js";
import { readCoordinates } from "./positions.js";
import { Problems } from "./problems.js";
import { hasOwnDistances, type Request, readDistances, readRequest } from "./request.js";
import { isStandardizing, isWellFormed } from "./scaling.js";
import { checkSubproblem, type Finding } from "./subproblem.js";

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
  return runSync(checks(input, result, options, new Problems()));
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

/** Checks that pause at a subproblem, and are given the finding on it, if there is one. */
type Checks<T> = Generator<Claim, T, Finding | undefined>;

function runSync(steps: Checks<Verification>): Verification {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

function* checks(input: Input, result: Clustering, options: Options, problems: Problems): Checks<Verification> {
  if (!result || !options) throw new InputError("verify takes the input, the result and the options that made it.");
  checkScaling(input, result, options, problems);
  const request = readRequest(readDistances(input, options, problems.isEmpty ? result.scaling : undefined), options);
  checkShape(request, result, problems);
  if (!problems.isEmpty) {
    return { valid: false, problems: problems.list(), radius: NaN, boundChecked: false, optimalChecked: false };
  }
  const measured = measure(request, result);
  checkConstraints(request, result, measured, problems);
  checkFigures(request, result, measured, problems);
  const boundChecked = yield* checkBound(request, result, measured, problems);
  const meetsBound = checkOptimal(request, result, measured, problems);
  const valid = problems.isEmpty;
  const optimalChecked = valid && meetsBound && (boundChecked || measured.radius === 0);
  return { valid, problems: problems.list(), radius: measured.radius, boundChecked, optimalChecked };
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

/** Returns whether the certificate proves the lower bound. */
function* checkBound(request: Request, result: Clustering, measured: Measured, problems: Problems): Checks<boolean> {
  const { certificate, lowerBound = certificate?.bound ?? 0 } = result;
  const { maxRadius, outliers = 0 } = request.options;
  const exceeds = (a: number, b: number) => !(a <= b + request.distances.slack(b));
  let flaw: string | Phrase | undefined;
  if (!(lowerBound >= 0) || exceeds(lowerBound, certificate?.bound ?? 0)) {
    flaw = `it is for ${certificate?.bound ?? 0}, but the lower bound is given as ${lowerBound}`;
  } else if (certificate) {
    const claim = readClaim(request, certificate, maxRadius === undefined ? outliers : measured.unassigned);
    flaw = typeof claim === "string" ? claim : refute(claim);
    if (!flaw && problems.isEmpty && exceeds(certificate.bound, measured.radius)) {
      flaw = `its bound ${certificate.bound} is above the radius ${measured.radius} of this clustering`;
    }
    if (!flaw && typeof claim !== "string" && certificate.kind === "subproblem") {
      const finding = yield claim;
      if (!finding) return false;
      flaw = finding.flaw;
    }
  }
  if (flaw) problems.add(say`The certificate fails: ${flaw}.`);
  return !flaw && !!certificate;
}
