// Chooses a Parquet type for a column of cells.
import type { SchemaElement } from "hyparquet";
import { geojsonToWkb } from "hyparquet-writer";
import { type Geometry, isGeometry } from "../../geo/geometry.js";
import { fieldType } from "../../output/field-type.js";
import type { OutputColumn } from "../../output/plan.js";
import { cellText, isEmpty } from "../../table/cells.js";
import type { Cell } from "../../types.js";

export type Kind = keyof typeof KINDS;

interface Storage {
  element: Omit<SchemaElement, "name">;
  store(cell: Cell): unknown;
}

const same = (cell: Cell): Cell => cell;

export const KINDS = {
  boolean: { element: { type: "BOOLEAN" }, store: same },
  integer: { element: { type: "INT32" }, store: same },
  long: { element: { type: "INT64" }, store: (cell) => BigInt(cell as number) },
  real: { element: { type: "DOUBLE" }, store: Number },
  datetime: {
    // Spreadsheets' dates have no time zone.
    element: { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC: false, unit: "MILLIS" } },
    store: same,
  },
  bytes: { element: { type: "BYTE_ARRAY" }, store: same },
  geometry: {
    element: { type: "BYTE_ARRAY" },
    store: (cell) => geojsonToWkb(filled(cell as Geometry) as never).slice(),
  },
  text: { element: { type: "BYTE_ARRAY", converted_type: "UTF8" }, store: cellText },
} satisfies Record<string, Storage>;

/** Well-known binary writes an empty point as NaNs. */
function filled(geometry: Geometry): Geometry {
  const isHollow = geometry.type === "Point" && (geometry.coordinates?.length ?? 0) < 2;
  return isHollow ? { type: "Point", coordinates: [Number.NaN, Number.NaN] } : geometry;
}

/** Whole numbers are long unless they are ours, so that a later piece of the table fits too. */
export function columnKind(column: OutputColumn, rowCount: number): Kind {
  const type = fieldType(column, rowCount);
  if (type === "integer") return column.type ?? "long";
  if (type !== "text") return type === "date" ? "datetime" : type;
  let hasGeometry = false;
  for (let row = 0; row < rowCount; row++) {
    const cell = column.value(row);
    if (!isEmpty(cell) && !isGeometry(cell)) return "text";
    hasGeometry ||= !isEmpty(cell);
  }
  return hasGeometry ? "geometry" : "text";
}
