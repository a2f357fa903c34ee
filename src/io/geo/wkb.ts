// Well-known binary (OGC 06-103r4, section 8), with ISO's and PostGIS's ways to mark heights, measures and a system.
import { LIMITS } from "../limits.js";
import type { Geometry } from "./types.js";

/** By type number, from 1. */
export const GEOMETRY_TYPES = [
  ...["Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"],
  ...["CircularString", "CompoundCurve", "CurvePolygon", "MultiCurve", "MultiSurface"],
];

/** The type of each type's parts, and what it amounts to if they are straight. */
const PARTS: Record<string, [part: string, whole: string]> = {
  MultiPoint: ["Point", "MultiPoint"],
  MultiLineString: ["LineString", "MultiLineString"],
  MultiPolygon: ["Polygon", "MultiPolygon"],
  CompoundCurve: ["LineString", "LineString"],
  CurvePolygon: ["LineString", "Polygon"],
  MultiCurve: ["LineString", "MultiLineString"],
  MultiSurface: ["Polygon", "MultiPolygon"],
};

const POSTGIS = { height: 0x80000000, measure: 0x40000000, srid: 0x20000000 };

/** Thrown for a sound geometry that is not made of points and straight lines. */
export class CurvedGeometry extends Error {}

/** Reads geometries out of one buffer. It throws a `RangeError` where the bytes are not well-known binary. */
export class WkbReader {
  /** The system that the last geometry named, if any did. */
  srid: number | undefined;
  /** Whether any position had a measure (M). Measures are not kept. */
  hasMeasures = false;
  /** The offset after the last geometry. */
  at = 0;
  private end = 0;
  private isLittle = true;

  constructor(public view: DataView) {}

  read(start = 0, end = this.view.byteLength): Geometry {
    this.at = start;
    this.end = end;
    return this.geometry(0);
  }

  private geometry(depth: number): Geometry {
    const order = this.view.getUint8(this.take(1));
    if (order > 1 || depth > LIMITS.nesting) throw new RangeError("a geometry is malformed");
    this.isLittle = order === 1;
    const code = this.integer();
    if (code & POSTGIS.srid) this.srid = this.integer();
    const number = code & 0x1fffffff;
    const thousands = Math.floor(number / 1000);
    if (thousands > 3 || number % 1000 === 0 || number % 1000 > 17)
      throw new RangeError("a geometry has no known type");
    const hasHeight = (code & POSTGIS.height) !== 0 || thousands % 2 === 1;
    const hasMeasure = (code & POSTGIS.measure) !== 0 || thousands >= 2;
    this.hasMeasures ||= hasMeasure;
    const width = 8 * (2 + Number(hasHeight) + Number(hasMeasure));

    const type = GEOMETRY_TYPES[(number % 1000) - 1];
    if (type === "Point") {
      const position = this.position(width, hasHeight);
      return { type, coordinates: Number.isNaN(position[0]) ? [] : position };
    }
    const path = (): number[][] => this.list(width, () => this.position(width, hasHeight));
    if (type === "LineString") return { type, coordinates: path() };
    if (type === "Polygon") return { type, coordinates: this.list(4, path) };
    if (type === undefined || type === "CircularString") throw new CurvedGeometry();
    return joinParts(
      type,
      this.list(9, () => this.geometry(depth + 1)),
    );
  }

  private list<T>(leastBytes: number, item: () => T): T[] {
    const length = this.integer();
    if (length * leastBytes > this.end - this.at) throw new RangeError("a geometry is cut short");
    const items = new Array<T>(length);
    for (let i = 0; i < length; i++) items[i] = item();
    return items;
  }

  private position(width: number, hasHeight: boolean): number[] {
    const { view, isLittle } = this;
    const at = this.take(width);
    const x = view.getFloat64(at, isLittle);
    const y = view.getFloat64(at + 8, isLittle);
    const z = hasHeight ? view.getFloat64(at + 16, isLittle) : Number.NaN;
    return Number.isNaN(z) ? [x, y] : [x, y, z];
  }

  private integer(): number {
    return this.view.getUint32(this.take(4), this.isLittle);
  }

  private take(bytes: number): number {
    if (this.at + bytes > this.end) throw new RangeError("a geometry is cut short");
    this.at += bytes;
    return this.at - bytes;
  }
}

/** A geometry of a type that is made of other geometries. */
export function joinParts(type: string, parts: Geometry[]): Geometry {
  if (type === "GeometryCollection") return { type, geometries: parts };
  const [partType, whole] = PARTS[type];
  if (parts.some((part) => part.type !== partType)) throw new RangeError(`a ${type} has a part of another type`);
  const coordinates = parts.map((part) => part.coordinates ?? []).filter((part) => part.length > 0);
  if (type !== "CompoundCurve") return { type: whole, coordinates };
  // Each section starts where the one before it ends.
  return { type: whole, coordinates: coordinates.flatMap((path, i) => (path as number[][]).slice(i === 0 ? 0 : 1)) };
}

/** The geometry that these bytes are, whole; undefined if they are anything else. */
export function readWkb(bytes: Uint8Array): { geometry: Geometry; srid?: number } | undefined {
  const reader = new WkbReader(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  try {
    const geometry = reader.read();
    return reader.at === bytes.length ? { geometry, srid: reader.srid } : undefined;
  } catch (error) {
    if (error instanceof RangeError || error instanceof CurvedGeometry) return undefined;
    throw error;
  }
}

/** The bytes that `writeWkb` takes for positions of `dims` numbers. */
export function wkbLength({ type, coordinates = [], geometries }: Geometry, dims: number): number {
  if (type === "Point") return 5 + 8 * dims;
  if (type === "LineString") return 9 + 8 * dims * coordinates.length;
  if (type === "Polygon")
    return (coordinates as number[][][]).reduce((sum, ring) => sum + 4 + 8 * dims * ring.length, 9);
  return partsOf({ type, coordinates, geometries }).reduce((sum, part) => sum + wkbLength(part, dims), 9);
}

export function partsOf({ type, coordinates = [], geometries }: Geometry): Geometry[] {
  return geometries ?? coordinates.map((part) => ({ type: type.slice("Multi".length), coordinates: part as number[] }));
}

/** Writes ISO's form, with NaN for a missing height, and returns the offset after it. */
export function writeWkb(view: DataView, offset: number, geometry: Geometry, dims: number): number {
  const { type, coordinates = [] } = geometry;
  view.setUint8(offset, 1);
  view.setUint32(offset + 1, GEOMETRY_TYPES.indexOf(type) + (dims === 3 ? 1001 : 1), true);
  if (type === "Point") return writePosition(view, offset + 5, coordinates as number[], dims);
  const list = <T>(at: number, items: readonly T[], write: (at: number, item: T) => number): number => {
    view.setUint32(at, items.length, true);
    return items.reduce(write, at + 4);
  };
  const path = (at: number, positions: number[][]): number =>
    list(at, positions, (next, position) => writePosition(view, next, position, dims));
  if (type === "LineString") return path(offset + 5, coordinates as number[][]);
  if (type === "Polygon") return list(offset + 5, coordinates as number[][][], path);
  return list(offset + 5, partsOf(geometry), (at, part) => writeWkb(view, at, part, dims));
}

function writePosition(view: DataView, at: number, position: readonly number[], dims: number): number {
  for (let axis = 0; axis < dims; axis++) {
    view.setFloat64(at + 8 * axis, Number(position[axis] ?? Number.NaN), true);
  }
  return at + 8 * dims;
}
