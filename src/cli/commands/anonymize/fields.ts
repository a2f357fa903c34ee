// The masked columns, on their way into the library and back into the table.
import { type Attribute, BLANK, isQuantity } from "../../../anonymize/attributes.js";
import type { Published } from "../../../anonymize/types.js";
import { InputError } from "../../../errors.js";
import { chooseColumns } from "../../../io/columns/detect.js";
import { columnHandle, describeCell } from "../../../io/columns/lookup.js";
import type { Cell, Column, Table, TablePoints } from "../../../io/types.js";
import { counted } from "../../../io/wording.js";
import { notice } from "../../terminal/print.js";
import { kindOf, readAttributes } from "./columns.js";
import type { AnonymizeFlags } from "./flags.js";
import { hasDegrees, publishPosition, readPositions } from "./positions.js";
import type { Roles } from "./roles.js";

/** A column with its attribute, or a position with an attribute for each axis, in one column or in several. */
export interface Field {
  columns: number[];
  attributes: Attribute[];
  points?: TablePoints;
}

export function readFields(table: Table, roles: Roles, flags: AnonymizeFlags): Field[] {
  const positions = readPositions(table, roles, flags);
  const others = inLibraryOrder(table, roles.masked).filter(
    (column) => !positions.some(({ columns }) => columns.includes(column)),
  );
  const kinds = others.map((column) => (roles.categorical.includes(column) ? "category" : kindOf(table, column)));
  const plain = readAttributes(table, others, kinds).map((attribute, i) => ({
    columns: [others[i]],
    attributes: [attribute],
  }));
  const fields = [...positions, ...plain];
  const hasPlace = positions.some(({ points }) => points.geographic) || hasDegrees(table, others);
  if (hasPlace && !isOnGlobe(fields) && flags.metric !== "euclidean") {
    notice("Longitude and latitude are masked as plain numbers here, not on the sphere.");
  }
  if (flags.strict) refuseMissing(table, fields);
  return fields;
}

/** Whether all that is masked is one position in degrees. */
export function isOnGlobe(fields: readonly Field[]): boolean {
  return fields.length === 1 && fields[0].points?.geographic === true;
}

/** As given, but with x before y. */
function inLibraryOrder(table: Table, columns: readonly number[]): number[] {
  if (columns.length !== 2) return [...columns];
  return chooseColumns(table, { columns: columns.map((column) => columnHandle(table, column)) }).columns;
}

function refuseMissing(table: Table, fields: readonly Field[]): void {
  let [count, first] = [0, ""];
  for (let row = 0; row < table.rowCount; row++) {
    const field = fields.find(({ attributes: [attribute] }) =>
      isQuantity(attribute) ? Number.isNaN(attribute.values[row]) : attribute.names[attribute.codes[row]] === BLANK,
    );
    if (field && count++ === 0) first = describeCell(table, row, field.columns[0]);
  }
  if (count === 0) return;
  throw new InputError(`--strict refuses ${counted(count, "record")} with a missing value. The first has ${first}.`);
}

/** The field's new columns. `cells` has the value of each cluster for each of its attributes. */
export function publishField(table: Table, field: Field, cells: readonly Published[][], labels: Int32Array): Column[] {
  if (field.points) return publishPosition(table, field.points, cells, labels);
  const [byCluster] = cells;
  const name = columnHandle(table, field.columns[0]);
  if (byCluster.every((cell) => cell === null || typeof cell === "number")) {
    const values = new Float64Array(labels.length);
    for (let row = 0; row < labels.length; row++) values[row] = byCluster[labels[row]] ?? Number.NaN;
    return [{ name, values }];
  }
  const typed = table.untyped ? undefined : typedCategories(table, field, byCluster);
  return [{ name, values: Array.from(labels, (label): Cell => (typed ?? byCluster)[label] ?? null) }];
}

/** A category that stays pure throughout keeps its type, such as true and false. */
function typedCategories(
  table: Table,
  { columns: [column], attributes: [category] }: Field,
  cells: readonly Published[],
): Cell[] | undefined {
  if (isQuantity(category)) return undefined;
  const examples = new Map<Published, Cell>([[null, null]]);
  for (const [row, code] of category.codes.entries()) {
    if (!examples.has(category.names[code])) examples.set(category.names[code], table.value(row, column));
  }
  return cells.every((cell) => examples.has(cell)) ? cells.map((cell) => examples.get(cell)) : undefined;
}
