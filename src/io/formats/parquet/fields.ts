// Chooses a Parquet type for a column of cells.
import type { SchemaElement } from "hyparquet";
import { geojsonToWkb } from "hyparquet-writer";
import { type Geometry, isGeometry } from "../../geo/geometry.js";
import type { OutputColumn } from "../../output/plan.js";
import { cellJson, cellText, isEmpty, TypedText } from "../../table/cells.js";
import type { Cell } from "../../types.js";

export type Kind = keyof typeof KINDS;

interface Storage {
  element: Omit<SchemaElement, "name">;
  store(cell: Cell): unknown;
}

const same = (cell: Cell): Cell => cell;
const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8" } as const;

export const KINDS = {
  boolean: { element: { type: "BOOLEAN" }, store: same },
  int32: { element: { type: "INT32" }, store: same },
  int64: { element: { type: "INT64" }, store: (cell) => BigInt(cell as number) },
  double: { element: { type: "DOUBLE" }, store: Number },
  date: {
    // Spreadsheets' dates have no time zone.
    element: { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC: false, unit: "MILLIS" } },
    store: same,
  },
  bytes: { element: { type: "BYTE_ARRAY" }, store: same },
  geometry: {
    element: { type: "BYTE_ARRAY" },
    store: (cell) => geojsonToWkb(filled(cell as Geometry) as never).slice(),
  },
  nested: { element: TEXT, store: cellJson },
  text: { element: TEXT, store: cellText },
} satisfies Record<string, Storage>;

/** Well-known binary writes an empty point as NaNs. */
function filled(geometry: Geometry): Geometry {
  const isHollow = geometry.type === "Point" && (geometry.coordinates?.length ?? 0) < 2;
  return isHollow ? { type: "Point", coordinates: [Number.NaN, Number.NaN] } : geometry;
}

function kindOf(cell: Cell): Kind {
  if (typeof cell === "boolean") return "boolean";
  if (typeof cell === "number") return Number.isSafeInteger(cell) ? "int64" : "double";
  if (typeof cell === "bigint") return BigInt.asIntN(64, cell) === cell ? "int64" : "text";
  if (typeof cell === "string" || cell instanceof TypedText) return "text";
  if (cell instanceof Date) return "date";
  if (cell instanceof Uint8Array) return "bytes";
  return isGeometry(cell) ? "geometry" : "nested";
}

/** The narrowest kind that holds every cell exactly; text if the cells are of several kinds. */
export function columnKind(
  { type, numbers, value }: Pick<OutputColumn, "type" | "numbers" | "value">,
  rowCount: number,
): Kind {
  if (type) return type === "integer" ? "int32" : "boolean";
  if (numbers) return "double";
  const kinds = new Set<Kind>();
  let hasLongInteger = false;
  for (let row = 0; row < rowCount && !kinds.has("text"); row++) {
    const cell = value(row);
    if (!isEmpty(cell)) kinds.add(kindOf(cell));
    if (typeof cell === "bigint" && !Number.isSafeInteger(Number(cell))) hasLongInteger = true;
  }
  if (kinds.has("double") && !hasLongInteger) kinds.delete("int64");
  return kinds.size === 1 ? [...kinds][0] : "text";
}
