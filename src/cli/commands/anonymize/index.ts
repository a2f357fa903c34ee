import type { Command } from "commander";
import { encode } from "../../../anonymize/attributes.js";
import { disclosureOf, publishStrata } from "../../../anonymize/classes.js";
import { type Masking, maskAsync } from "../../../anonymize/mask.js";
import { checkAnonymizeOptions, type Request, type Settings } from "../../../anonymize/request.js";
import type { Table } from "../../../io/types.js";
import { NO_KIND } from "../../../rule/diversity.js";
import { readGroups } from "../../input/tables.js";
import { checkFits, checkOutputs, printSummary, stoppingCleanly } from "../../output/files.js";
import { supervise } from "../../terminal/supervise.js";
import { chooseUnit } from "../../terminal/units.js";
import { inCommandWords } from "../../terminal/wording.js";
import { readSensitive } from "./columns.js";
import { editsOf } from "./edits.js";
import { type Field, isOnGlobe, readFields } from "./fields.js";
import { type AnonymizeFlags, addAnonymizeFlags } from "./flags.js";
import { warnOfFewValues, warnOfLeaks } from "./leaks.js";
import { writeRelease } from "./release.js";
import { type Roles, readRecords, settleRoles } from "./roles.js";
import { summarize } from "./summary.js";

const EXAMPLES = `
Examples:
  quorate anonymize staff.csv --min-size 5 --columns age,salary --drop name,email -o release.csv
  quorate anonymize patients.csv -m 7 --columns sex,dob --categorical zip --aggregate range \\
    --sensitive diagnosis --diversity 2 -o release.csv
  quorate anonymize homes.geojson --min-size 10 --by county -o release.geojson

Only the chosen columns are masked. Any other that could identify a person belongs in --columns, --by or --drop.`;

export function declare(program: Command): void {
  const command = program
    .command("anonymize")
    .description("mask columns so that each combination is shared by several records (k-anonymity)")
    .argument("<file>", "in any format that cluster reads; - is standard input")
    .addHelpText("after", EXAMPLES)
    .action((file, flags) => inCommandWords({}, () => runAnonymize(file, flags)));
  addAnonymizeFlags(command);
}

async function runAnonymize(file: string, flags: AnonymizeFlags): Promise<void> {
  checkOutputs(flags, {}, [file]);
  const table = await readRecords(file, flags);
  checkFits(table, flags);
  const roles = settleRoles(table, flags);
  const fields = readFields(table, roles, flags);
  const request = requestOf(table, roles, fields, flags);
  const { metric = "euclidean", minSize, diversity } = request.settings;
  const unit = chooseUnit(metric, flags.unit);
  const masking = await supervise(({ signal, onProgress }) =>
    maskAsync({ ...request, settings: { ...request.settings, signal, onProgress } }),
  );
  const edits = editsOf(table, roles, fields, masking);
  const planned = warnOfLeaks(table, roles, fields, edits);
  warnOfFewValues(table, fields, masking, minSize);
  const { output } = flags;
  if (output !== undefined) {
    const promised = { rows: edits.table.rowCount, filled: countFilled(masking), minSize, diversity };
    await stoppingCleanly(() => writeRelease({ edits, planned, roles, promised }, output, flags));
  }
  printSummary(flags, {}, summarize({ table, fields, masking, unit, ...classesOf(request, masking) }, flags));
}

function requestOf(table: Table, roles: Roles, fields: readonly Field[], flags: AnonymizeFlags): Request {
  const { minSize, aggregate, round, missing, smallStrata, diversity, method, seed, threads } = flags;
  const metric = isOnGlobe(fields) ? "haversine" : "euclidean";
  const settings: Settings = {
    minSize,
    aggregate,
    round,
    missing,
    smallStrata,
    diversity,
    metric,
    method,
    seed,
    threads,
  };
  const count = table.rowCount;
  const groups =
    flags.by &&
    readGroups(
      table,
      new Int32Array(count).map((_, row) => row),
      flags.by,
    );
  const kinds = roles.sensitive === undefined ? undefined : readSensitive(table, roles.sensitive);
  checkAnonymizeOptions({ ...settings, groups, sensitive: kinds });
  const attributes = fields.flatMap(({ attributes }) => attributes);
  return { count, attributes, strata: groups && encode(count, (row) => groups[row]), kinds, settings };
}

/** How many records have any masked value. */
function countFilled({ cells, sizes }: Masking): number {
  return sizes.reduce((sum, size, cluster) => sum + (cells.some((column) => column[cluster] !== null) ? size : 0), 0);
}

function classesOf({ strata, kinds }: Request, masking: Masking) {
  const nameOf = (row: number): string => String(strata?.names[strata.codes[row]]);
  const published = strata ? publishStrata(masking, nameOf, nameOf) : [];
  return {
    pooled: published.filter((name, row) => name !== null && name !== nameOf(row)).length,
    canBeDiverse: kinds !== undefined && new Set(kinds.filter((kind) => kind !== NO_KIND)).size > 1,
    disclosure: kinds && disclosureOf(masking, kinds, (row) => published[row]),
  };
}
