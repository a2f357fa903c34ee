// Notices about what in a release still gives masked values away.
import { type Attribute, isQuantity, type Quantity } from "../../../anonymize/attributes.js";
import { readDates } from "../../../anonymize/dates.js";
import type { Masking } from "../../../anonymize/mask.js";
import { CLUSTERED } from "../../../anonymize/strata.js";
import { sampleRows } from "../../../io/columns/detect.js";
import { plainName } from "../../../io/columns/names.js";
import { isMissing, readings } from "../../../io/numbers/written.js";
import { replacedPosition } from "../../../io/output/copies.js";
import { holdsShapes, isLinearIn } from "../../../io/output/leaks.js";
import { type Output, planOutput } from "../../../io/output/plan.js";
import type { Table } from "../../../io/types.js";
import { counted, quoted, quotedList } from "../../../io/wording.js";
import { notice } from "../../terminal/print.js";
import type { Edits } from "./edits.js";
import type { Field } from "./fields.js";
import type { Roles } from "./roles.js";
import { determines, quotes, type Values } from "./twins.js";

/** Enough rows for values to come twice, even in a column that has a million. */
const TWIN_SAMPLE = 5000;

/** Returns the columns as they will be written. */
export function warnOfLeaks(original: Table, roles: Roles, fields: readonly Field[], edits: Edits): Output {
  // Planning covers or names the copies of a masked position.
  const output = planOutput(edits.table, "csv", edits);
  const kept = output.columns.map(({ source }) => source).filter((source) => source >= 0);
  const masked = new Map(fields.flatMap((field) => field.columns.map((column) => [column, field] as const)));
  const masksPosition = replacedPosition(edits.table, masked, edits.points) !== undefined;
  const namesOf = (columns: readonly number[]) => quotedList(columns.map((column) => original.columns[column]));
  const shapes = masksPosition ? [] : kept.filter((column) => holdsShapes(original, column));
  if (shapes.length > 0) {
    notice(
      `The geometry in ${namesOf(shapes)} is not masked, so exact positions remain. Put it in --columns or --drop.`,
    );
  }
  // A stratum is part of each class, so it singles nobody out.
  const findCopies = copyFinder(
    original,
    kept.filter((column) => !roles.strata.includes(column)),
  );
  for (const [column, { attributes, points }] of masked) {
    if (points || (masksPosition && replacedPosition(edits.table, new Map([[column, true]])))) continue;
    const copies = findCopies(column, attributes[0]);
    if (copies.length === 0) continue;
    const how = copies.some((copy) => copy === roles.sensitive) ? ", and not in --sensitive" : " too";
    notice(
      `The values of ${namesOf([column])} seem to remain in ${namesOf(copies)}. Put that in --columns or --drop${how}.`,
    );
  }
  return output;
}

/** Samples `candidates` once, and returns a search for those from which a masked column can be read off. */
function copyFinder(table: Table, candidates: readonly number[]): (column: number, attribute: Attribute) => number[] {
  const [few, many] = [sampleRows(table), sampleRows(table, TWIN_SAMPLE)];
  const known = (text: string) => (isMissing(text) ? undefined : text.trim());
  const samples = candidates.map((other) => ({
    other,
    numbers: quantitiesIn(table, few, other),
    texts: many.map((row) => known(table.text(row, other))),
  }));
  return (column, attribute) => {
    const values: Values = isQuantity(attribute)
      ? many.map((row) => (Number.isNaN(attribute.values[row]) ? undefined : String(attribute.values[row])))
      : many.map((row) => known(attribute.names[attribute.codes[row]]));
    const amounts = isQuantity(attribute) ? few.map((row) => attribute.values[row]) : quantitiesIn(table, few, column);
    return samples
      .filter(
        ({ other, numbers, texts }) =>
          plainName(table.columns[other]) === plainName(table.columns[column]) ||
          isLinearIn([amounts], numbers) ||
          determines(texts, values) ||
          quotes(texts, values),
      )
      .map(({ other }) => other);
  };
}

function quantitiesIn(table: Table, rows: readonly number[], column: number): number[] {
  const texts = rows.map((row) => table.text(row, column));
  const numbers = texts.map((text) => readings(text)[table.decimal?.mark ?? "."]);
  return numbers.some(Number.isFinite) ? numbers : readDates(texts).times;
}

/** Of two people behind a mean, each can work out the other's value. */
const FEWEST_VALUES = 3;

/** Where most of a cluster lacks a value, what is published comes from the one or two records that have it. */
export function warnOfFewValues(table: Table, fields: readonly Field[], masking: Masking, minSize: number): void {
  const cells = [...masking.cells];
  const fewest = Math.min(minSize, FEWEST_VALUES);
  for (const { columns, attributes } of fields) {
    const [published] = cells.splice(0, attributes.length);
    if (!isQuantity(attributes[0])) continue;
    const counts = countKnown(attributes[0], masking);
    const emptied = counts.filter((count, cluster) => count > 0 && published[cluster] === null).length;
    const thin = counts.filter((count, cluster) => count < fewest && published[cluster] !== null).length;
    const name = quoted(table.columns[columns[0]]);
    if (emptied > 0) {
      notice(`Emptied ${name} in ${counted(emptied, "cluster")} where one record alone has a value, which would show.`);
    }
    if (thin > 0) {
      notice(
        `In ${counted(thin, "cluster")}, fewer than ${fewest} records have a value of ${name}, so what is published nearly gives theirs away.`,
      );
    }
  }
}

function countKnown({ values }: Quantity, { labels, fates, sizes }: Masking): Int32Array {
  const counts = new Int32Array(sizes.length);
  for (let row = 0; row < values.length; row++) {
    if (fates[row] === CLUSTERED && !Number.isNaN(values[row])) counts[labels[row]]++;
  }
  return counts;
}
