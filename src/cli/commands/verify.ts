import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { readCoordinates } from "../../space/embedding.js";
import { fitScaling } from "../../space/scaling.js";
import type { Metric } from "../../types.js";
import { verifyInto } from "../../verify/index.js";
import { Problems } from "../../verify/problems.js";
import { addConstraintFlags, addPointFlags, addReadFlags, type RequestFlags } from "../flags/groups.js";
import { addLimitFlags } from "../flags/limits.js";
import { fromSaved, readCertificate, type SavedCertificate } from "../input/certificate.js";
import { checkStandardInput, type Request, readRequest } from "../input/request.js";
import { addedColumns, readWritten, tableWording, type Written } from "../input/written.js";
import { printSummary } from "../output/files.js";
import { describeVerdict } from "../output/verdict.js";
import { EXIT } from "../terminal/failure.js";
import { isUnitName } from "../terminal/units.js";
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
    : {
        valid: false,
        problems: faults.list(),
        radius: Number.NaN,
        objectiveValue: Number.NaN,
        boundChecked: false,
        optimalChecked: false,
      };
  printSummary(flags, {}, describeVerdict(request, written, saved, verdict));
  if (!verdict.valid) process.exitCode = EXIT.checkFailed;
}

/** What a certificate says of how distances were measured and what was minimised, as flags. */
function savedMeasure(saved: SavedCertificate | undefined): Partial<VerifyFlags> {
  return { unit: isUnitName(saved?.unit) ? saved.unit : undefined, crs: saved?.crs, objective: saved?.objective };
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
