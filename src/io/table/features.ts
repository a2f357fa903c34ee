// GeoJSON features (RFC 7946) as a table: the id, the properties, and the geometry as one column or one for each axis.
import { InputError } from "../../errors.js";
import { coordinateName } from "../columns/names.js";
import { type Crs, describeCrs, isSameCrs } from "../crs/crs.js";
import { crsOfMember, PLANE } from "../crs/members.js";
import { type Geometry, isGeometry } from "../geo/geometry.js";
import type { Cell, OnNotice, Position } from "../types.js";
import { cellJson, type FieldType } from "./cells.js";
import { MemoryTable, type TableParts } from "./memory-table.js";
import { isRecord, RecordColumns } from "./records.js";

export type Members = Record<string, Cell>;

export class FeatureTable extends MemoryTable {
  constructor(
    parts: TableParts,
    /** The column of the features' own ids; −1 if they have none. */
    readonly idColumn: number,
    /** Members other than the standard ones, for each feature that has any and for the collection. */
    readonly extras: { features: (Members | undefined)[]; collection: Members },
    /** The type of each column, where the file declares one. */
    readonly types: readonly (FieldType | undefined)[],
  ) {
    super(parts);
  }
}

export function isFeature(item: Cell): boolean {
  if (!isRecord(item)) return false;
  return (item.type === "Feature" && ("geometry" in item || "properties" in item)) || isBareGeometry(item);
}

function isBareGeometry(item: Members): boolean {
  return isGeometry(item) && Object.keys(item).every((key) => /^(?:type|coordinates|geometries|bbox|crs)$/.test(key));
}

export function featureTable(
  items: Iterable<Cell>,
  collection: Members,
  parts: Pick<TableParts, "name" | "format" | "decimal" | "lines" | "lineNoun"> & { onNotice?: OnNotice },
  declared?: ReadonlyMap<Cell, FieldType | undefined>,
): FeatureTable {
  const properties = new RecordColumns(parts.name);
  const ids: Cell[] = [];
  const geometries: Cell[] = [];
  const features: (Members | undefined)[] = [];
  for (const item of items) {
    const row = geometries.length;
    if (item !== null && !isRecord(item)) throw new InputError(`Feature ${row + 1} of ${parts.name} is not an object.`);
    const feature = item && isBareGeometry(item) ? { geometry: item } : (item ?? {});
    const { type: _, id, geometry, properties: own, ...others }: Members = feature;
    if (id !== undefined) ids[row] = id;
    if (isRecord(own)) properties.add(own, row);
    if (Object.keys(others).length > 0) features[row] = others;
    geometries.push(geometry ?? null);
  }

  const { columns, cells } = properties.finish(geometries.length, parts.onNotice);
  if (ids.length > 0) {
    columns.unshift(freeName(columns, "id", "feature"));
    cells.unshift(ids);
  }
  const types = columns.map((name) => declared?.get(name));
  const table = { ...parts, columns, cells, rowCount: geometries.length };
  const crs = crsOfMember(collection.crs) ?? sharedCrs(parts.name, geometries, features);
  const position = appendPosition(table, geometries, { crs, geographic: crs ? crs.geographic : true });
  return new FeatureTable({ ...table, position }, ids.length > 0 ? 0 : -1, { features, collection }, types);
}

/** PostGIS names the system in each geometry, and older programs in each feature. */
function sharedCrs(name: string, geometries: readonly Cell[], features: (Members | undefined)[]): Crs | undefined {
  const members = new Map<string, Cell>();
  for (const [row, geometry] of geometries.entries()) {
    const member = (isRecord(geometry) ? geometry.crs : undefined) ?? features[row]?.crs;
    if (isRecord(member)) members.set(cellJson(member), member);
  }
  const [first, ...others] = [...members.values()].flatMap((member) => crsOfMember(member) ?? []);
  const other = others.find((crs) => !isSameCrs(crs, first));
  if (!other) return first;
  throw new InputError(
    `${name} mixes the coordinate systems ${describeCrs(first)} and ${describeCrs(other)}. ` +
      "Bring them into one first, as PostGIS's ST_Transform does.",
  );
}

function freeName(columns: readonly string[], name: string, prefix: string): string {
  return columns.some((column) => column.toLowerCase() === name)
    ? freeName(columns, `${prefix}_${name}`, prefix)
    : name;
}

type Columns = Pick<TableParts, "columns" | "cells">;
type System = { crs?: Crs; geographic?: boolean };

function append({ columns, cells }: Columns, name: string, values: ArrayLike<Cell>): number {
  columns.push(freeName(columns, name, "geometry"));
  return cells.push(values) - 1;
}

/** Adds the geometries to a table's columns: one for each axis if all are points, or else whole. */
export function appendPosition(table: Columns, geometries: Cell[], system: System): Position | undefined {
  const present = geometries.filter((geometry) => geometry !== null) as Geometry[];
  if (present.length === 0) return undefined;
  const isPoint = ({ type, coordinates }: Geometry): boolean =>
    type === "Point" && Array.isArray(coordinates) && coordinates.length <= 3;
  if (!present.every(isPoint)) return { columns: [append(table, "geometry", geometries)], ...system, isGeometry: true };
  const hasThird = present.some(({ coordinates }) => coordinates?.length === 3);
  const axes = (hasThird ? [0, 1, 2] : [0, 1]).map((axis) =>
    geometries.map((geometry) => (geometry as Geometry | null)?.coordinates?.[axis]),
  );
  return appendAxes(table, axes, system);
}

/** The same for points that are held as two or three axes. */
export function appendAxes(table: Columns, axes: readonly ArrayLike<Cell>[], system: System): Position {
  // Beside properties with names like these, the prefix marks the geometry's columns as the ones to use.
  const prefix = table.columns.some((column) => (coordinateName(column)?.rank ?? 0) > 0) ? "geometry_" : "";
  const names = system.geographic ? ["longitude", "latitude", "altitude"] : ["x", "y", "z"];
  const columns = axes.map((values, axis) => append(table, prefix + names[axis], values));
  if (system.crs === PLANE || system.crs?.kind === "geocentric") return { columns, ...system, isGeometry: true };
  return { columns: columns.slice(0, 2), ...system, isGeometry: true, altitude: columns[2] };
}
