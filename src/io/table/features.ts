// GeoJSON features (RFC 7946) as a table: the id, the properties, and the geometry as one column or one for each axis.
import { InputError } from "../../errors.js";
import { coordinateName } from "../columns/names.js";
import { type Geometry, isGeometry } from "../geo/geometry.js";
import type { Cell, Position } from "../types.js";
import { cellJson } from "./cells.js";
import { MemoryTable, type TableParts } from "./memory-table.js";
import { isRecord, RecordColumns } from "./records.js";

export type Members = Record<string, Cell>;

/** GeoJSON has been in degrees since 2016. This older way to say otherwise is the one that GIS programs still obey. */
export const PLANE_CRS = { type: "name", properties: { name: 'LOCAL_CS["plane"]' } };

const DEGREE_CRS = /CRS:?(?:84|83|27)|WGS ?84$|^(?:\D*|.*[:/])(?:4[0-9]{3}|6318|7844)$/i;

export function namesDegrees(crs: string): boolean {
  return DEGREE_CRS.test(crs);
}

export class FeatureTable extends MemoryTable {
  constructor(
    parts: TableParts,
    /** The column of the features' own ids; −1 if they have none. */
    readonly idColumn: number,
    /** Members other than the standard ones, for each feature that has any and for the collection. */
    readonly extras: { features: (Members | undefined)[]; collection: Members },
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
  parts: Pick<TableParts, "name" | "format" | "decimal" | "lines" | "lineNoun" | "untyped">,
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

  const columns = [...properties.cells.keys()];
  const cells: Cell[][] = [...properties.cells.values()];
  if (ids.length > 0) {
    columns.unshift(freeName(columns, "id", "feature"));
    cells.unshift(ids);
  }
  const table = { ...parts, columns, cells, rowCount: geometries.length };
  const position = appendPosition(table, geometries, collection.crs);
  return new FeatureTable({ ...table, position }, ids.length > 0 ? 0 : -1, { features, collection });
}

function freeName(columns: readonly string[], name: string, prefix: string): string {
  return columns.some((column) => column.toLowerCase() === name)
    ? freeName(columns, `${prefix}_${name}`, prefix)
    : name;
}

/** Adds the geometries to a table's columns: one for each axis if all are points, or else whole. */
export function appendPosition(
  { columns, cells }: Pick<TableParts, "columns" | "cells">,
  geometries: Cell[],
  crs: Cell,
): Position | undefined {
  const append = (name: string, values: Cell[]): number => {
    columns.push(freeName(columns, name, "geometry"));
    return cells.push(values) - 1;
  };
  const present = geometries.filter((geometry) => geometry !== null) as Geometry[];
  if (present.length === 0) return undefined;
  const { name, code } = (isRecord(crs) && isRecord(crs.properties) ? crs.properties : {}) as Members;
  const geographic = (name ?? code) === undefined || namesDegrees(String(name ?? code));
  const isPoint = ({ type, coordinates }: Geometry): boolean =>
    type === "Point" && Array.isArray(coordinates) && coordinates.length <= 3;
  if (!present.every(isPoint)) return { columns: [append("geometry", geometries)], geographic, isGeometry: true };

  // Beside properties with names like these, the prefix marks the geometry's columns as the ones to use.
  const prefix = columns.some((column) => (coordinateName(column)?.rank ?? 0) > 0) ? "geometry_" : "";
  const names = geographic ? ["longitude", "latitude", "altitude"] : ["x", "y", "z"];
  const hasThird = present.some(({ coordinates }) => coordinates?.length === 3);
  const axes = names.slice(0, hasThird ? 3 : 2).map((axisName, axis) => {
    const values = geometries.map((geometry) => (geometry as Geometry | null)?.coordinates?.[axis]);
    return append(prefix + axisName, values);
  });
  if (cellJson(crs) === cellJson(PLANE_CRS)) return { columns: axes, geographic, isGeometry: true };
  return { columns: axes.slice(0, 2), geographic, isGeometry: true, altitude: axes[2] };
}
