// A web service wraps its rows, as in `{ "data": { "stations": [...] } }`, or keys them, as in `{ "oslo": {...} }`.
import { coordinateName } from "../../columns/names.js";
import { chooseLayer, findLayer } from "../../table/layers.js";
import { distinctRecord, isRecord } from "../../table/records.js";
import type { Cell, Reading } from "../../types.js";
import { quoted } from "../../wording.js";
import { type JsonCursor, OPEN_ARRAY, OPEN_OBJECT } from "./cursor.js";
import type { Rows } from "./types.js";

type Offsets = Map<string, number>;

const DEEPEST = 3;
/** The members of an object that are looked at to tell whether they are rows. */
const SAMPLE = 20;
const LONGEST_ROW = 2 ** 20;

export function wrappedRows(cursor: JsonCursor, top: Offsets, options: Reading): Rows | undefined {
  const lists: { name: string; offset: number }[] = [];
  const keyed: { name: string; members: Offsets }[] = [];
  const search = (members: Offsets, path: string[], isWithinKeyed: boolean): void => {
    const isKeyed = !isWithinKeyed && areKeyedRows(cursor, members);
    if (isKeyed) keyed.push({ name: path.join("."), members });
    for (const [key, offset] of members) {
      if (cursor.data[offset] === OPEN_OBJECT && path.length < DEEPEST) {
        search(cursor.membersAt(offset), [...path, key], isWithinKeyed || isKeyed);
      } else if ([OPEN_ARRAY, OPEN_OBJECT].includes(cursor.firstItemIn(offset) ?? 0)) {
        lists.push({ name: [...path, key].join("."), offset });
      }
    }
  };
  search(top, [], false);
  const placed = lists.filter(({ offset }) => hasPosition(cursor.valueAt(offset + 1)));
  const isOutside = (list: { name: string }) => keyed.every(({ name }) => name && !list.name.startsWith(`${name}.`));
  // A list is surer than keyed rows, which could be the two corners of a bounding box.
  const outside = placed.filter(isOutside);
  const layers =
    options.layer !== undefined && findLayer(lists, options.layer) ? lists : [...lists.filter(isOutside), ...keyed];
  if (layers.length === 0) return undefined;
  const { name } = cursor;
  const chosen = chooseLayer<(typeof layers)[number]>(
    { name, all: layers, likely: outside.length > 0 ? outside : keyed },
    options,
  );
  if (layers.length === 1 && chosen.name !== "") {
    options.onNotice?.(`Read the rows of ${name} from its member ${quoted(chosen.name)}.`);
  }
  return {
    items: "offset" in chosen ? cursor.itemsAt(chosen.offset) : keyedRows(cursor, chosen.members),
    isLayer: true,
  };
}

/** Whether all members are objects, and most have one position. With long lists of positions, they are layers. */
function areKeyedRows(cursor: JsonCursor, members: Offsets): boolean {
  const offsets = [...members.values()];
  if (offsets.length < 2 || offsets.some((offset) => cursor.data[offset] !== OPEN_OBJECT)) return false;
  const isRow = (offset: number): boolean => {
    cursor.at = offset;
    cursor.skip();
    if (cursor.at - offset > LONGEST_ROW) return false;
    const record = cursor.valueAt(offset) as Record<string, Cell>;
    const places = placesIn(record)?.[1];
    return places ? places.length === 1 : Object.keys(record).some((key) => coordinateName(key)?.rank);
  };
  const sample = offsets.slice(0, SAMPLE);
  return 2 * sample.filter(isRow).length > sample.length;
}

/** Each member with its `key`. One with a list of places gives a row for each of them. */
function* keyedRows(cursor: JsonCursor, members: Offsets): Generator<Cell> {
  for (const [key, offset] of members) {
    const record = cursor.valueAt(offset) as Record<string, Cell>;
    const [listName, places = [{}]] = placesIn(record) ?? [];
    const own = Object.entries(record).filter(([name]) => name !== listName);
    for (const place of places) yield distinctRecord([["key", key], ...own, ...Object.entries(place)]);
  }
}

/** The name and the items of a record's list of objects with positions. */
function placesIn(record: Record<string, Cell>): [string, Record<string, Cell>[]] | undefined {
  return Object.entries(record).find(
    (entry): entry is [string, Record<string, Cell>[]] =>
      Array.isArray(entry[1]) && entry[1].every(isRecord) && hasPosition(entry[1][0]),
  );
}

/** Whether a row has a member, or one within that, that is named as a coordinate, or else is a list with numbers. */
function hasPosition(row: Cell, depth = 0): boolean {
  if (Array.isArray(row)) return depth === 0 && row.filter((cell) => typeof cell === "number").length > 1;
  if (!isRecord(row) || depth > 1) return false;
  const entries = Object.entries(row).slice(0, 200);
  return entries.some(([key, cell]) => coordinateName(key)?.rank || hasPosition(cell, depth + 1));
}
