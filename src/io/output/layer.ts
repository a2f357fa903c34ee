// What a GIS format must know before it writes the first feature: each field's type, and what the geometries are.
import type { Crs } from "../crs/crs.js";
import { PLANE } from "../crs/members.js";
import { type Geometry, geometryIn } from "../geo/geometry.js";
import { isEmpty } from "../table/cells.js";
import { FeatureTable } from "../table/features.js";
import { type FieldType, LayerTable } from "../table/layer.js";
import { counted } from "../wording.js";
import { fieldType } from "./field-type.js";
import { planeNotice, rowGeometries } from "./geometries.js";
import type { Output, OutputColumn } from "./plan.js";

export interface LayerField extends OutputColumn {
  fieldType: FieldType;
  isKey: boolean;
}

export interface Layer {
  rowCount: number;
  fields: LayerField[];
  /** Undefined if the rows have no position. */
  crs?: Crs;
  /** Undefined for a row with no geometry, or an empty one. */
  geometryAt(row: number): Geometry | undefined;
  types: Set<string>;
  extent: Extent;
}

/** The least and the greatest x, y and height of some positions. */
export class Extent {
  readonly least = Float64Array.of(Infinity, Infinity, Infinity);
  readonly greatest = Float64Array.of(-Infinity, -Infinity, -Infinity);
  /** Whether any position has no height. */
  lacksHeights = false;

  /** Takes a position, or positions nested to any depth. */
  add(nested: readonly unknown[]): this {
    const { least, greatest } = this;
    if (nested.length === 2 && !Array.isArray(nested[0])) this.lacksHeights = true;
    for (let i = 0; i < nested.length; i++) {
      const item = nested[i];
      if (Array.isArray(item)) this.add(item);
      else if (i < 3) {
        const value = Number(item);
        if (value < least[i]) least[i] = value;
        if (value > greatest[i]) greatest[i] = value;
      }
    }
    return this;
  }

  addGeometry({ coordinates = [], geometries }: Geometry): this {
    if (geometries) for (const part of geometries) this.addGeometry(part);
    return this.add(coordinates);
  }

  has(axis: number): boolean {
    return this.least[axis] <= this.greatest[axis];
  }
}

export function planLayer(output: Output, format: string): Layer {
  const { table, onNotice } = output;
  const { rowCount } = table;
  const geometries = rowGeometries(output);
  if (!geometries) onNotice?.("There are no coordinates to write, so the features have no geometry.");
  else if (geometries.crs === PLANE) onNotice?.(planeNotice(format));
  const geometryAt = (row: number): Geometry | undefined => {
    const geometry = geometryIn(geometries?.at(row));
    return (geometry?.geometries ?? geometry?.coordinates)?.length ? geometry : undefined;
  };
  const types = new Set<string>();
  const extent = new Extent();
  let invalid = 0;
  for (let row = 0; geometries && row < rowCount; row++) {
    const cell = geometries.at(row);
    const geometry = geometryIn(cell);
    if (geometry) {
      types.add(geometry.type);
      extent.addGeometry(geometry);
    } else if (!isEmpty(cell)) invalid++;
  }
  if (invalid > 0) onNotice?.(`The geometry of ${counted(invalid, "row")} is malformed, and is written as empty.`);

  const fields = output.columns
    .filter((column) => !geometries?.columns.includes(column))
    .map((column) => {
      const declared = table instanceof LayerTable ? table.fields[column.source] : undefined;
      const type = table instanceof FeatureTable ? table.types[column.source] : declared?.type;
      return { ...column, fieldType: fieldType(column, rowCount, type), isKey: declared?.isKey ?? false };
    });
  return { rowCount, fields, crs: geometries?.crs, geometryAt, types, extent };
}

/** Names that differ in more than letter case. `spell` gives the name that a format allows, with a number from 2 on. */
export function caselessNames(names: readonly string[], spell: (name: string, ending: string) => string): string[] {
  const taken = new Set<string>();
  const claim = (name: string): boolean => !taken.has(name.toLowerCase()) && taken.add(name.toLowerCase()).size > 0;
  // A name that needs no change is never given to another.
  const kept = names.map((name) => name !== "" && spell(name, "") === name && claim(name));
  return names.map((name, i) => {
    if (kept[i]) return name;
    const base = name || `column_${i + 1}`;
    let spelled = spell(base, "");
    for (let n = 2; !claim(spelled); n++) spelled = spell(base, `_${n}`);
    return spelled;
  });
}
