import type { Command } from "commander";
import { servedOf } from "../../api/limits.js";
import { InputError } from "../../errors.js";
import { counted } from "../../io/wording.js";
import { countClaim, hasGoal, rivals } from "../../report/claims.js";
import { settingsOf } from "../../report/subject.js";
import { readCoordinates } from "../../space/embedding.js";
import { fitScaling } from "../../space/scaling.js";
import type { Metric } from "../../types.js";
import { type Verification, verifyInto } from "../../verify/index.js";
import { Problems } from "../../verify/problems.js";
import { formatGap } from "../../wording/numbers.js";
import { addConstraintFlags, addPointFlags, addReadFlags, type RequestFlags } from "../flags/groups.js";
import { addLimitFlags } from "../flags/limits.js";
import { fromSaved, readCertificate, type SavedCertificate } from "../input/certificate.js";
import { checkStandardInput, type Request, readRequest } from "../input/request.js";
import { addedColumns, readWritten, tableWording, type Written } from "../input/written.js";
import { printSummary } from "../output/files.js";
import { countPoints, describeMeasure, describeMissing, describeNeighbours } from "../output/summary.js";
import { EXIT } from "../terminal/failure.js";
import { formatBound, formatLength, isUnitName, toUnit } from "../terminal/units.js";
import { inCommandWords } from "../terminal/wording.js";

interface VerifyFlags extends RequestFlags {
  certificate?: string;
  centersFile?: string;
  json?: boolean;
}

const EXAMPLES = `
Give the constraints that the table must meet, with the flags of quorate cluster. Exits with 1 if a check fails.

Examples:
  quorate verify clustered.csv --min-size 10
  quorate verify clustered.csv --min-size 50000 --weight population --certificate proof.json
  quorate verify clustered.csv --min-size 10 --centers free --centers-file centers.csv`;

export function declare(program: Command): void {
  const command = program
    .command("verify")
    .description("recheck a table that quorate cluster wrote, and its certificate")
    .argument("<file>", "the table, with its cluster column; - is standard input")
    .option("--certificate <file>", "also recheck this proof, from --certificate-out or --json")
    .option("--centers-file <file>", "where free centers lie, from --centers-out")
    .option("--json", "print the verdict as JSON")
    .addHelpText("after", EXAMPLES)
    .action(runVerify);
  addLimitFlags(command);
  addPointFlags(command);
  addConstraintFlags(command);
  addReadFlags(command);
}

async function runVerify(file: string, flags: VerifyFlags): Promise<void> {
  checkStandardInput([file, flags.sites, flags.distances, flags.neighbours, flags.certificate, flags.centersFile]);
  const saved = flags.certificate === undefined ? undefined : await readCertificate(flags.certificate);
  const read = (metric?: Metric) => readRequest(file, { ...savedMeasure(saved), metric, ...flags }, addedColumns);
  let request = await read();
  // A certificate that names no system may be for the flat distances of a map that is measured on the ground by default.
  const hasSystem = "coords" in request.points && request.points.crs !== undefined;
  if (hasSystem && request.metric === "haversine" && saved?.metric === "euclidean" && !saved.crs && file !== "-") {
    request = await read(saved.metric);
  }
  if (saved?.metric !== undefined && saved.metric !== request.metric) {
    const flag = saved.metric === "custom" ? "--distances" : `--metric ${saved.metric}`;
    throw new InputError(`${flags.certificate} was made with ${flag}. Give the flags that quorate cluster was given.`);
  }
  const { written, faults } = await readWritten(request, flags);
  const verdict = faults.isEmpty
    ? await inCommandWords(request, () => check(request, written, saved, flags))
    : { valid: false, problems: faults.list(), radius: Number.NaN, boundChecked: false, optimalChecked: false };
  printSummary(flags, {}, report(request, written, saved, verdict));
  if (!verdict.valid) process.exitCode = EXIT.checkFailed;
}

/** What a certificate says of how distances were measured, as flags. */
function savedMeasure(saved: SavedCertificate | undefined): Partial<VerifyFlags> {
  return { unit: isUnitName(saved?.unit) ? saved.unit : undefined, crs: saved?.crs };
}

function check(request: Request, written: Written, saved: SavedCertificate | undefined, { standardize }: VerifyFlags) {
  const certificate = saved && fromSaved(request, saved);
  // `verify` checks a scaling against the points, so it need not trust this one.
  const { points } = request;
  const scaling =
    standardize && "coords" in points ? fitScaling(readCoordinates(points, "euclidean"), standardize) : undefined;
  const problems = new Problems(tableWording(request, written.names));
  return verifyInto(
    problems,
    request.input,
    { ...written, certificate, countBound: saved?.countBound, scaling },
    request.options,
  );
}

function report(request: Request, written: Written, saved: SavedCertificate | undefined, verdict: Verification) {
  const { points, metric, unit, options } = request;
  const { valid, problems, radius, boundChecked } = verdict;
  const bound = saved && boundChecked ? fromSaved(request, saved).bound : undefined;
  const unassigned = Array.from(written.labels).filter((label) => label < 0).length;
  const isTight = valid && bound !== undefined && radius <= bound * (1 + 1e-9);
  const settings = settingsOf(options);
  const countBound = verdict.countChecked ? saved?.countBound : undefined;
  const outcome = { unassigned, served: servedOf(options), countBound, clusters: written.names.length };
  const isCountBest = !hasGoal(settings) || countBound === outcome.clusters;
  const isRadiusAll = (options.objective ?? "radius") === "radius" && verdict.serviceChecked !== false;
  const json = {
    ...{ valid, problems, points: countPoints(request), skipped: points.skipped.count },
    unassigned: unassigned + (request.regions?.leftOut ?? 0),
    ...{ clusters: written.names.length, radius: toUnit(radius, unit), boundChecked },
    ...{ lowerBound: bound === undefined ? null : toUnit(bound, unit), countBound },
    ...{ optimal: isTight && isRadiusAll && isCountBest, metric, unit },
  };
  if (!valid) {
    const note =
      unit && unit.size !== 1 ? [`Distances above are in ${metric === "haversine" ? "km" : "the map's unit"}.`] : [];
    return {
      json,
      lines: ["Not valid:", ...problems.map((problem) => `  ${problem}`), ...note, describeMeasure(request)],
    };
  }
  const lines = [
    `Valid: ${counted(json.points - json.unassigned, "point")} in ${counted(json.clusters, "cluster")}, with a radius of ` +
      `${formatLength(radius, unit)}.`,
    ...describeMissing(json.unassigned, json.skipped),
    ...describeNeighbours(request),
    ...(hasGoal(settings)
      ? [countClaim(settings, outcome) ?? `No proof of the ${settings.clusters} clusters is checked.`]
      : []),
    saved
      ? describeBound(request, `no clustering${rivals(settings, outcome)}`, radius, bound, isTight)
      : "No --certificate was given, so no lower bound is checked.",
    describeMeasure(request),
  ];
  return { json, lines };
}

function describeBound(
  { unit }: Request,
  rival: string,
  radius: number,
  bound: number | undefined,
  isTight: boolean,
): string {
  if (bound === undefined) return "The certificate could not be decided, so its bound is not confirmed.";
  if (isTight) return `The certificate holds: ${rival} has a smaller radius.`;
  if (bound === 0) return "The certificate claims no lower bound.";
  const gap = formatGap(radius / bound - 1);
  return `The certificate holds: ${rival} has a radius below ${formatBound(bound, unit)}, so this is within ${gap}.`;
}
