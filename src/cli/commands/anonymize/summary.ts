import { SKEWED_PERCENT } from "../../../anonymize/classes.js";
import type { Masking } from "../../../anonymize/mask.js";
import { EMPTIED, GUEST, HIDDEN, LEFT_OUT, recordsWith } from "../../../anonymize/strata.js";
import type { Disclosure } from "../../../anonymize/types.js";
import type { Table } from "../../../io/types.js";
import { counted, quoted, quotedList } from "../../../io/wording.js";
import { formatNumber } from "../../terminal/print.js";
import { formatLength, toUnit, type Unit } from "../../terminal/units.js";
import { type Field, isOnGlobe } from "./fields.js";
import type { AnonymizeFlags } from "./flags.js";

export interface Outcome {
  table: Table;
  fields: readonly Field[];
  masking: Masking;
  /** How many records share a cluster with another stratum. */
  pooled: number;
  disclosure?: Disclosure;
  /** Whether the table has two sensitive values at all. */
  canBeDiverse: boolean;
  unit: Unit | null;
}

type Summary = ReturnType<typeof figuresOf>;

export function summarize(outcome: Outcome, flags: AnonymizeFlags): { json: Summary; lines: string[] } {
  const json = figuresOf(outcome, flags);
  const { maxDisplacement } = outcome.masking;
  const range = [...new Set([json.smallest, json.largest])].map((size) => formatNumber(size)).join(" to ");
  const lines = [`${counted(json.points, "record")} in ${counted(json.clusters, "cluster")} of ${range}.`];
  if (isOnGlobe(outcome.fields)) {
    lines.push(
      `Each gets its cluster's centroid in ${quotedList(json.columns)}.`,
      `Information loss: ${formatNumber(json.informationLoss, 4)}% of the variance.`,
      `The largest displacement is ${formatLength(maxDisplacement ?? 0, outcome.unit)}.`,
    );
  } else
    lines.push(`Information loss: ${formatNumber(json.informationLoss, 4)}%, over these columns:`, ...lossLines(json));
  lines.push(...fateLines(outcome, flags), ...sensitiveLines(outcome, flags));
  const diverse = flags.diversity === undefined ? "" : `, with at least ${counted(flags.diversity, "sensitive value")}`;
  lines.push(
    flags.output === undefined
      ? "Nothing was written: -o FILE writes the release."
      : `Recounted as written: every combination occurs at least ${flags.minSize} times${diverse}.`,
  );
  return { json, lines };
}

function figuresOf({ table, fields, masking, pooled, disclosure, unit }: Outcome, flags: AnonymizeFlags) {
  const { sizes, informationLoss, maxDisplacement, fates } = masking;
  const points = sizes.reduce((a, b) => a + b);
  const unclaimed = [...masking.columnLosses];
  const columnLosses = fields.flatMap(({ columns, attributes }) => {
    const losses = unclaimed.splice(0, attributes.length);
    // One column may hold all axes of a position.
    const own = columns.length < losses.length ? [losses.reduce((a, b) => a + b) / losses.length] : losses;
    return columns.map((column, i) => ({ column: table.columns[column], kind: attributes[i].kind, loss: own[i] }));
  });
  return {
    points,
    suppressed: table.rowCount - points,
    leftOut: recordsWith(fates, LEFT_OUT).length,
    pooled,
    clusters: sizes.length,
    smallest: sizes.reduce((a, b) => Math.min(a, b)),
    largest: sizes.reduce((a, b) => Math.max(a, b)),
    columns: columnLosses.map(({ column }) => column),
    aggregate: flags.aggregate ?? "mean",
    informationLoss,
    columnLosses,
    disclosure: disclosure ?? null,
    maxDisplacement: maxDisplacement === undefined ? null : toUnit(maxDisplacement, unit),
    unit,
  };
}

function lossLines({ columnLosses, aggregate }: Summary): string[] {
  const forms = {
    number: `numbers, as ${aggregate}s`,
    date: `dates, as ${aggregate}s`,
    category: "categories, as sets",
    code: "codes, as prefixes",
  };
  const names = columnLosses.map(({ column }) => quoted(column));
  const width = names.reduce((widest, name) => Math.max(widest, name.length), 0);
  return columnLosses.map(
    ({ kind, loss }, i) => `  ${names[i].padEnd(width)} ${loss.toFixed(2).padStart(6)}%  ${forms[kind]}`,
  );
}

function fateLines({ masking: { fates }, fields, pooled }: Outcome, { minSize }: AnonymizeFlags): string[] {
  const [emptied, hidden, guests, leftOut] = [EMPTIED, HIDDEN, GUEST, LEFT_OUT].map(
    (fate) => recordsWith(fates, fate).length,
  );
  const records = (count: number): string => counted(count, "record");
  const remedy = isOnGlobe(fields) ? "" : " --missing mask keeps the other cells.";
  const lines: [count: number, line: string][] = [
    [emptied + hidden, `All masked columns are emptied in ${records(emptied + hidden)} with a missing value.${remedy}`],
    [hidden, `The stratum is emptied too in ${records(hidden)} that would stand out in it.`],
    [
      guests,
      `${records(guests)} with a missing value got the nearest cluster's values: emptied, ${guests < minSize ? `fewer than ${minSize}` : "they"} would stand out.`,
    ],
    [leftOut, `Left out ${records(leftOut)} of strata that are too small.`],
    [pooled, `${records(pooled)} are in clusters that pool strata, and list them all.`],
  ];
  return lines.filter(([count]) => count > 0).map(([, line]) => line);
}

function sensitiveLines({ disclosure, canBeDiverse }: Outcome, { sensitive = "" }: AnonymizeFlags): string[] {
  if (!disclosure) return [];
  const { classes, singleValued, skewedRecords } = disclosure;
  const share = `${formatNumber(singleValued)} of ${formatNumber(classes)} classes share a single value of ${quoted(sensitive)}`;
  const remedy = canBeDiverse ? " --diversity 2 asks for two in each." : "";
  const skewed = `${counted(skewedRecords, "record")} are in classes where one value has ${SKEWED_PERCENT}% or more`;
  return [
    singleValued > 0 ? `${share}, which gives it away for their members.${remedy}` : `${share}.`,
    skewedRecords > 0 ? `${skewed}, so a guess at it is nearly always right.` : `${skewed}.`,
  ];
}
