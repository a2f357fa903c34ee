// Finds the rows in JSON: an array, a value on each line, the features of a collection, or a list within a wrapper.
import { InputError } from "../../../errors.js";
import { CR, LF } from "../../files/bytes.js";
import type { Members } from "../../table/features.js";
import type { Cell, Reading } from "../../types.js";
import { esriLayer } from "../esrijson/layers.js";
import { type JsonCursor, OPEN_ARRAY, OPEN_OBJECT } from "./cursor.js";
import type { Rows } from "./types.js";
import { wrappedRows } from "./wrapped.js";

export async function findRows(cursor: JsonCursor, options: Reading): Promise<Rows> {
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
  const inner = isOneRow
    ? undefined
    : (routedRows(cursor, members, options) ??
      graphRows(cursor, members, options) ??
      esriLayer(cursor, members, options) ??
      wrappedRows(cursor, members, options));
  return inner ?? { items: [cursor.valueAt(start)] };
}

/** The table of OSRM or openrouteservice: a row for each source, and in it a number or null for each destination. */
function routedRows(cursor: JsonCursor, members: Map<string, number>, options: Reading): Rows | undefined {
  if (options.sideFile !== "distances") return undefined;
  const [key, other] = ["durations", "distances"].filter(
    (name) => cursor.firstItemIn(members.get(name)) === OPEN_ARRAY,
  );
  if (key === undefined || !["code", "sources", "destinations"].some((name) => members.has(name))) return undefined;
  const unused = other ? ` To use its ${other}, ask the router for those alone.` : "";
  options.onNotice?.(`Read the ${key} of ${cursor.name}, in the router's unit and the order of the rows.${unused}`);
  return { items: cursor.itemsAt(members.get(key) as number), isRouted: true };
}

/** The nodes of a graph, as NetworkX saves it with `adjacency_data` (and so GerryChain) or with `node_link_data`. */
function graphRows(cursor: JsonCursor, members: Map<string, number>, options: Reading): Rows | undefined {
  const key = ["adjacency", "links", "edges"].find((name) => cursor.data[members.get(name) ?? -1] === OPEN_ARRAY);
  if (key === undefined || cursor.firstItemIn(members.get("nodes")) !== OPEN_OBJECT) return undefined;
  if ((options.layer ?? "nodes") !== "nodes") return undefined;
  const linksAt = members.get(key) as number;
  if (options.sideFile === "distances" && key !== "adjacency") return { items: cursor.itemsAt(linksAt) };
  const graph = () => ({ items: cursor.itemsAt(linksAt), byNode: key === "adjacency" });
  return { items: cursor.itemsAt(members.get("nodes") as number), graph, isLayer: true };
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
