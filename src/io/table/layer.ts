// A layer of a GIS: attributes of declared types, and a geometry for each feature.
import { InputError } from "../../errors.js";
import type { Crs } from "../crs/crs.js";
import type { Geometry } from "../geo/geometry.js";
import { CurvedGeometry } from "../geo/wkb.js";
import { LIMITS } from "../limits.js";
import type { Cell, ReadOptions } from "../types.js";
import { counted, reasonOf } from "../wording.js";
import type { FieldType } from "./cells.js";
import { appendAxes, appendPosition } from "./features.js";
import { MemoryTable, type TableParts } from "./memory-table.js";

export type { FieldType };

export interface Field {
  name: string;
  type: FieldType;
  cells: ArrayLike<Cell>;
  /** Whether it is the layer's primary key. */
  isKey?: boolean;
}

/** The geometries of a layer. While all are points they are held as numbers, in a tenth of the memory. */
export class Geometries {
  readonly axes: number[][] = [[], []];
  shapes: (Geometry | null)[] | undefined;
  length = 0;

  addPoint(x: number, y: number, z?: number): void {
    if (this.shapes) this.shapes.push({ type: "Point", coordinates: z === undefined ? [x, y] : [x, y, z] });
    else {
      if (z !== undefined) this.axes[2] ??= this.axes[0].map(() => Number.NaN);
      this.axes[0].push(x);
      this.axes[1].push(y);
      this.axes[2]?.push(z ?? Number.NaN);
    }
    this.length++;
  }

  add(geometry: Geometry | null): void {
    if (!this.shapes && (geometry === null || geometry.type === "Point")) {
      const [x = Number.NaN, y = Number.NaN, z] = (geometry?.coordinates ?? []) as number[];
      this.addPoint(x, y, z);
      return;
    }
    this.shapes ??= this.axes[0].map((x, row) => {
      const coordinates = this.axes.map((axis) => axis[row]).filter((value) => !Number.isNaN(value));
      return Number.isNaN(x) ? null : { type: "Point", coordinates };
    });
    this.shapes.push(geometry);
    this.length++;
  }
}

export class LayerTable extends MemoryTable {
  /** Those of the first columns. The others are the geometry. */
  readonly fields: readonly Field[];

  constructor(
    parts: Pick<TableParts, "name" | "format" | "rowCount" | "lines" | "decimal">,
    { fields, geometries, crs }: { fields: Field[]; geometries?: Geometries; crs?: Crs },
  ) {
    const table = { columns: fields.map(({ name }) => name), cells: fields.map(({ cells }) => cells) };
    const system = { crs, geographic: crs?.geographic };
    const hasPoints = geometries?.axes[0].some((x) => !Number.isNaN(x));
    const position = geometries?.shapes
      ? appendPosition(table, geometries.shapes, system)
      : geometries && hasPoints
        ? appendAxes(table, geometries.axes, system)
        : undefined;
    super({ ...parts, ...table, position, lineNoun: "feature" });
    this.fields = fields;
  }
}

/** Counts what a reader is about to hold, and refuses the file once that passes the limit. */
export class ValueBudget {
  private left: number = LIMITS.layerValues;

  constructor(private readonly name: string) {}

  cells(count: number): void {
    this.left -= count;
    if (this.left >= 0) return;
    throw new InputError(
      `${this.name} holds more than the limit of ${counted(LIMITS.layerValues, "value")}, in which a corner of a ` +
        "shape counts as 3. Keep fewer fields, simplify the shapes, or save it as CSV.",
    );
  }

  corners(count: number): void {
    this.cells(3 * count);
  }
}

/** What a reader finds in its file. */
export interface Layer extends Pick<TableParts, "rowCount" | "lines"> {
  fields: Field[];
  geometries: Geometries;
  crs: Crs | undefined;
  hasMeasures: boolean;
}

const TITLES = { flatgeobuf: "FlatGeobuf", geopackage: "GeoPackage", shapefile: "a Shapefile" };

/** `read` throws a `RangeError` wherever the bytes are not what the format promises. */
export function readLayerTable(
  { name, format }: { name: string; format: keyof typeof TITLES },
  { decimal, onNotice }: ReadOptions,
  read: (budget: ValueBudget) => Layer,
): LayerTable {
  try {
    const { rowCount, lines, hasMeasures, ...contents } = read(new ValueBudget(name));
    if (hasMeasures) onNotice?.(`${name} has measures (M) on its geometries, which are not kept.`);
    return new LayerTable({ name, format, rowCount, lines, decimal }, contents);
  } catch (error) {
    if (error instanceof CurvedGeometry) {
      throw new InputError(
        `${name} has curves or 3D surfaces, which are not supported. Straighten them with ` +
          "ogr2ogr -nlt CONVERT_TO_LINEAR -dim XY -nlt PROMOTE_TO_MULTI new.gpkg FILE.",
      );
    }
    if (!(error instanceof RangeError)) throw error;
    const reason = /bounds|length/i.test(reasonOf(error)) ? "it ends too soon" : reasonOf(error);
    throw new InputError(`${name} cannot be read as ${TITLES[format]} (${reason}). It may be damaged or incomplete.`);
  }
}

/** A day as a date if it is one, and otherwise as the text that it is. */
export function dayCell(text: string): Cell {
  const date = new Date(`${text}T00:00:00Z`);
  return !Number.isNaN(date.getTime()) && date.toISOString().slice(0, 10) === text ? date : text;
}
