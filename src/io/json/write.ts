import { cellJson } from "../cells.js";
import { rowGeometries } from "../geo/rows.js";
import { distinctNames, type Output, type OutputColumn } from "../output.js";
import { FeatureTable, type Members, PLANE_CRS } from "./features.js";

const CHUNK = 2 ** 18;

/** An array of objects, or one object on each line. */
export function jsonChunks(output: Output, format: "json" | "jsonl"): Iterable<string> {
  const members = membersWriter(output.columns, false);
  const object = (row: number): string => `{${members(row)}}`;
  const { rowCount } = output.table;
  if (format === "json") return joined("[\n", rowCount, object, ",\n", "\n]\n");
  return joined("", rowCount, (row) => `${object(row)}\n`, "", "");
}

/** A FeatureCollection with one feature on each line. Our columns are absent where they are empty, as in Turf. */
export function geoJsonChunks(output: Output): Iterable<string> {
  const { table, edited, onNotice } = output;
  const source = table instanceof FeatureTable ? table : undefined;
  const geometries = rowGeometries(output);
  const id = output.columns.find(({ place }) => place !== undefined && place === source?.idColumn);
  const properties = membersWriter(
    output.columns.filter((column) => column !== id && !geometries?.columns.includes(column)),
    true,
  );
  // A bounding box, or a member that we know nothing about, could give away a replaced value.
  const { crs, ...others } = source?.extras.collection ?? {};
  const collection: Members = { crs, ...(edited ? {} : others) };
  if (!geometries) onNotice?.("There are no coordinates to write, so the features have no geometry.");
  else if (!geometries.geographic && !crs) {
    collection.crs = PLANE_CRS;
    onNotice?.("The GeoJSON holds plane coordinates, not degrees. A GIS must be told their reference system.");
  }

  const feature = (row: number): string => {
    const extras = { id: id?.value(row) ?? undefined, ...(edited ? {} : source?.extras.features[row]) };
    const geometry = cellJson(geometries?.at(row));
    return `{"type":"Feature",${leadingMembers(extras)}"geometry":${geometry},"properties":{${properties(row)}}}`;
  };
  const opening = `{"type":"FeatureCollection",${leadingMembers(collection)}"features":[\n`;
  return joined(opening, table.rowCount, feature, ",\n", "\n]}\n");
}

function leadingMembers(members: Members): string {
  const text = cellJson(members).slice(1, -1);
  return text && `${text},`;
}

function membersWriter(columns: readonly OutputColumn[], omitsEmptyAdded: boolean): (row: number) => string {
  const keys = distinctNames(columns, true).map((name) => `${JSON.stringify(name)}:`);
  return (row) => {
    let text = "";
    for (let i = 0; i < columns.length; i++) {
      const cell = columns[i].value(row);
      if (cell === undefined || (cell === null && omitsEmptyAdded && columns[i].place === undefined)) continue;
      text += `${text && ","}${keys[i]}${cellJson(cell)}`;
    }
    return text;
  };
}

function* joined(
  opening: string,
  count: number,
  item: (row: number) => string,
  separator: string,
  closing: string,
): Generator<string> {
  let chunk = opening;
  for (let row = 0; row < count; row++) {
    chunk += row === 0 ? item(row) : separator + item(row);
    if (chunk.length < CHUNK) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk + closing;
}
