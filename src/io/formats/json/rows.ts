// Finds the rows in JSON: an array, a value on each line, the features of a collection, or a list within a wrapper.
import { InputError } from "../../../errors.js";
import { coordinateName } from "../../columns/names.js";
import { CR, LF } from "../../files/bytes.js";
import type { Members } from "../../table/features.js";
import { chooseLayer } from "../../table/layers.js";
import { isRecord } from "../../table/records.js";
import type { Cell, ReadOptions } from "../../types.js";
import { quoted } from "../../wording.js";
import { type JsonCursor, OPEN_ARRAY, OPEN_OBJECT } from "./cursor.js";

export interface Rows {
  items: Iterable<Cell>;
  /** For JSON Lines: the line of each item, filled in as they are read. */
  lines?: number[];
  /** For a collection of features: its other members. */
  collection?: Members;
  isTopology?: boolean;
  /** Whether the rows are one of the file's layers or lists, which `--layer` chooses among. */
  isLayer?: boolean;
}

export async function findRows(cursor: JsonCursor, options: ReadOptions): Promise<Rows> {
  const opening = cursor.peek();
  if (opening < 0) throw new InputError(`${cursor.name} is empty.`);
  const start = cursor.at;
  if (opening !== OPEN_ARRAY && opening !== OPEN_OBJECT) throw cursor.invalid('"[" or "{"');
  cursor.skip();
  const isAlone = cursor.peek() < 0;
  cursor.at = start;
  if (!isAlone) return sequence(cursor);
  if (opening === OPEN_ARRAY) return { items: cursor.itemsAt(start) };

  const members = cursor.membersAt(start);
  const features = members.get("features");
  if (features !== undefined && cursor.data[features] === OPEN_ARRAY) {
    const others = [...members].filter(([key]) => key !== "features" && key !== "type");
    const collection = Object.fromEntries(others.map(([key, offset]) => [key, cursor.valueAt(offset)]));
    return { items: cursor.itemsAt(features), collection };
  }
  const type = cursor.valueAt(members.get("type"));
  if (type === "Topology") {
    const items = (await import("../topojson/read.js")).topologyFeatures(cursor, members, options);
    return { items, collection: { crs: cursor.valueAt(members.get("crs")) }, isTopology: true, isLayer: true };
  }
  if (type === "FeatureCollection") throw new InputError(`${cursor.name} has no "features" array.`);
  if (type === "MultiPoint" || type === "GeometryCollection") {
    const { coordinates, geometries } = cursor.valueAt(start) as Members;
    const points = Array.isArray(coordinates) && coordinates.map((at) => ({ type: "Point", coordinates: at }));
    return { items: Array.isArray(geometries) ? geometries : points || [], collection: {} };
  }
  const isOneRow = options.format === "jsonl" || type === "Feature" || members.has("coordinates");
  return (isOneRow ? undefined : wrappedRows(cursor, members, options)) ?? { items: [cursor.valueAt(start)] };
}

/** A web service wraps its rows, as in `{ "data": { "stations": [...] } }`, and may put other lists beside them. */
function wrappedRows(cursor: JsonCursor, top: Map<string, number>, options: ReadOptions): Rows | undefined {
  const search = (members: Map<string, number>, path: string, depth: number): { name: string; offset: number }[] =>
    [...members].flatMap(([key, offset]) => {
      if (cursor.data[offset] === OPEN_OBJECT && depth < 3) {
        return search(cursor.membersAt(offset), `${path}${key}.`, depth + 1);
      }
      cursor.at = offset + 1;
      const holdsRows = cursor.data[offset] === OPEN_ARRAY && [OPEN_ARRAY, OPEN_OBJECT].includes(cursor.peek());
      return holdsRows ? [{ name: path + key, offset }] : [];
    });
  const all = search(top, "", 0);
  if (all.length === 0) return undefined;
  const likely = all.filter(({ offset }) => hasPosition(cursor.valueAt(offset + 1)));
  const { name, offset } = chooseLayer({ name: cursor.name, all, likely }, options);
  if (all.length === 1) options.onNotice?.(`Read the rows of ${cursor.name} from its member ${quoted(name)}.`);
  return { items: cursor.itemsAt(offset), isLayer: true };
}

/** Whether a row has a member, or one within that, that is named as a coordinate, or else is a list with numbers. */
function hasPosition(row: Cell, depth = 0): boolean {
  if (Array.isArray(row)) return depth === 0 && row.filter((cell) => typeof cell === "number").length > 1;
  if (!isRecord(row) || depth > 1) return false;
  const entries = Object.entries(row).slice(0, 200);
  return entries.some(([key, cell]) => coordinateName(key)?.rank || hasPosition(cell, depth + 1));
}

function sequence(cursor: JsonCursor): Rows {
  const { data } = cursor;
  const lines: number[] = [];
  function* items(): Generator<Cell> {
    let line = 1;
    for (let counted = 0; cursor.peek() >= 0; ) {
      for (; counted < cursor.at; counted++) {
        if (data[counted] === LF || (data[counted] === CR && data[counted + 1] !== LF)) line++;
      }
      lines.push(line);
      yield cursor.value();
    }
  }
  return { items: items(), lines };
}
