// What several GeoParquet files say about their geometries must become one statement that is true of all.
import { InputError } from "../errors.js";
import { describeCrs, findCrs, isSameCrs, WGS84 } from "../io/crs/crs.js";
import type { GeoColumn, GeoMetadata } from "../io/formats/parquet/geo.js";
import type { ParquetTable } from "../io/formats/parquet/read.js";
import type { Table } from "../io/types.js";
import { quoted } from "../io/wording.js";

export interface Geometries {
  metadata?: GeoMetadata;
  /** The coordinate system of each column of geometries, as the file gives it; null if it is unknown. */
  systems: [column: string, crs: object | string | null][];
}

type Described = GeoColumn & { bbox?: number[]; edges?: string; orientation?: string };

export function geometriesOf(table: Table): Geometries {
  if (table.format !== "parquet") return { systems: [] };
  const { geo, fields } = (table as ParquetTable).source;
  const systems = fields.flatMap(({ element: { name, logical_type: type } }): Geometries["systems"] => {
    const isTyped = type?.type === "GEOMETRY" || type?.type === "GEOGRAPHY";
    const column = geo && Object.hasOwn(geo.columns, name) ? geo.columns[name] : isTyped ? type : undefined;
    return column ? [[name, column.crs === undefined ? (WGS84.code ?? null) : column.crs]] : [];
  });
  return { metadata: geo, systems };
}

/** Refuses files that do not lie in one coordinate system, and returns the metadata of them all. */
export function joinGeometries(files: readonly (Geometries & { name: string })[]): GeoMetadata | undefined {
  const [first] = files;
  for (const other of files) {
    for (const column of new Set([...first.systems, ...other.systems].map(([name]) => name))) {
      const given = [first, other].map(({ systems }) => systems.find(([name]) => name === column)?.[1]);
      if (JSON.stringify(given[0]) === JSON.stringify(given[1])) continue;
      const [ours, theirs] = given.map((crs) => (crs ? findCrs(crs) : undefined));
      if (ours && theirs && isSameCrs(ours, theirs)) continue;
      const [one, another] = [ours, theirs].map((crs) => (crs ? describeCrs(crs) : "none that is named"));
      throw new InputError(
        `All files need one coordinate system, but ${quoted(column)} is in ${one} in ${first.name}, and in ` +
          `${another} in ${other.name}. Convert them to one first.`,
      );
    }
  }
  if (!first.metadata) return undefined;
  const columns = Object.entries(first.metadata.columns).map(([name, column]) => {
    const all = files.map(
      ({ metadata }): Described => metadata?.columns[name] ?? { ...column, geometry_types: [], ...UNSAID },
    );
    return [name, joinColumns(all)];
  });
  return { ...first.metadata, columns: Object.fromEntries(columns) };
}

const UNSAID = { bbox: undefined, orientation: undefined };

function joinColumns(all: readonly Described[]): Described {
  const types = all.map(({ geometry_types = [] }) => geometry_types);
  const [first] = all;
  return {
    ...first,
    // An empty list says that the types are not known.
    geometry_types: types.some(({ length }) => length === 0) ? [] : [...new Set(types.flat())],
    orientation: all.every(({ orientation }) => orientation === first.orientation) ? first.orientation : undefined,
    bbox: all.length === 1 ? first.bbox : boxAround(all.map(({ bbox }) => bbox ?? [])),
  };
}

/** Undefined, which claims nothing, if a box is missing or crosses the date line. */
function boxAround(boxes: readonly number[][]): number[] | undefined {
  const { length } = boxes[0];
  if (boxes.some((box) => box.length !== length || !(box[0] <= box[length / 2]))) return undefined;
  return boxes.reduce((around, box) => around.map((side, i) => (i < length / 2 ? Math.min : Math.max)(side, box[i])));
}
