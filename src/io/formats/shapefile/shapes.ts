// The .shp and .shx of a Shapefile (ESRI Shapefile Technical Description, July 1998).
import { InputError } from "../../../errors.js";
import type { Geometry } from "../../geo/geometry.js";
import { CurvedGeometry } from "../../geo/wkb.js";
import { Geometries } from "../../table/layer.js";
import { assemblePolygons } from "./rings.js";

export const HEADER_BYTES = 100;
export const FILE_CODE = 9994;
/** A type with heights has 10 added, and one with only measures 20. */
export const SHAPE = { none: 0, point: 1, line: 3, polygon: 5, points: 8, patches: 31 };
/** A number below this means that there is none. */
const NO_DATA = -1e38;

/** Where the content of each record starts and ends. An edited file may have gaps, which only its index shows. */
export function recordRanges(shp: DataView, shx: DataView | undefined): number[] {
  if (shp.getInt32(0) !== FILE_CODE) throw new RangeError("it does not start as one");
  const ranges: number[] = [];
  let total = HEADER_BYTES;
  const add = (offset: number, words: number): number => {
    const end = offset + 8 + 2 * words;
    // The total stops an index that names one large record again and again.
    total += end - offset;
    if (offset < HEADER_BYTES || Math.max(end, total) > shp.byteLength) throw new RangeError("a shape is cut short");
    ranges.push(offset + 8, end);
    return end;
  };
  if (shx) {
    for (let at = HEADER_BYTES; at < 2 * shx.getUint32(24); at += 8) add(2 * shx.getUint32(at), shx.getUint32(at + 4));
  } else {
    for (let at = HEADER_BYTES; at < 2 * shp.getUint32(24); ) at = add(at, shp.getUint32(at + 4));
  }
  return ranges;
}

/** The corners and parts that the records say they have, as far as their lengths allow. */
export function countCorners(shp: DataView, ranges: readonly number[]): number {
  let corners = 0;
  for (let i = 0; i < ranges.length; i += 2) {
    const [start, length] = [ranges[i], ranges[i + 1] - ranges[i]];
    if (length < 44) continue;
    const hasParts = shp.getUint32(start, true) % 10 !== SHAPE.points;
    corners += Math.min(length / 4, shp.getUint32(start + 36, true) + (hasParts ? shp.getUint32(start + 40, true) : 0));
  }
  return corners;
}

export class ShapeReader {
  readonly geometries = new Geometries();
  hasMeasures = false;

  constructor(
    private readonly view: DataView,
    private readonly name: string,
  ) {}

  add(start: number, end: number): void {
    const { view, geometries } = this;
    const code = end - start < 4 ? SHAPE.none : view.getUint32(start, true);
    if (code === SHAPE.patches) throw new CurvedGeometry();
    const type = code < 30 && code !== 10 && code !== 20 ? code % 10 : Number.NaN;
    const hasHeight = code > 10 && code < 20;
    if (type === SHAPE.none) geometries.add(null);
    else if (type === SHAPE.point) {
      const after = start + (hasHeight ? 28 : 20);
      if (after > end) throw new RangeError("a point is cut short");
      const x = view.getFloat64(start + 4, true);
      const y = view.getFloat64(start + 12, true);
      const height = hasHeight ? view.getFloat64(start + 20, true) : Number.NaN;
      if (x > NO_DATA && y > NO_DATA) geometries.addPoint(x, y, height > NO_DATA ? height : undefined);
      else geometries.add(null);
      if (code > 10) this.noteMeasure(after, end);
    } else if (type === SHAPE.line || type === SHAPE.polygon || type === SHAPE.points) {
      geometries.add(this.shape(type, hasHeight, start, end));
    } else throw new RangeError("a shape has no known type");
  }

  private shape(type: number, hasHeight: boolean, start: number, end: number): Geometry | null {
    const { view } = this;
    const hasParts = type !== SHAPE.points;
    const partCount = hasParts ? view.getUint32(start + 36, true) : 0;
    const count = view.getUint32(start + (hasParts ? 40 : 36), true);
    const plane = start + (hasParts ? 44 : 40) + 4 * partCount;
    const heights = plane + 16 * count + 16;
    const after = hasHeight ? heights + 8 * count : heights - 16;
    if (after > end) throw new RangeError("a shape is cut short");
    this.noteMeasure(after + 16, end);
    const positions = Array.from({ length: count }, (_, i) => {
      const x = view.getFloat64(plane + 16 * i, true);
      const y = view.getFloat64(plane + 16 * i + 8, true);
      const height = hasHeight ? view.getFloat64(heights + 8 * i, true) : Number.NaN;
      return height > NO_DATA ? [x, y, height] : [x, y];
    });
    if (!hasParts) return count === 0 ? null : { type: "MultiPoint", coordinates: positions };

    const firstOf = (part: number): number => (part < partCount ? view.getUint32(start + 44 + 4 * part, true) : count);
    const paths: number[][][] = [];
    for (let part = 0; part < partCount; part++) {
      const [first, last] = [firstOf(part), firstOf(part + 1)];
      if (first > last) throw new RangeError("the parts of a shape are out of order");
      if (first < last) paths.push(positions.slice(first, last));
    }
    const parts = type === SHAPE.line ? paths : assemblePolygons(paths);
    if (!parts) throw new InputError(`A shape in ${this.name} has too many rings to sort out. Save it as GeoPackage.`);
    const name = type === SHAPE.line ? "LineString" : "Polygon";
    if (parts.length === 0) return null;
    return parts.length === 1 ? { type: name, coordinates: parts[0] } : { type: `Multi${name}`, coordinates: parts };
  }

  private noteMeasure(at: number, end: number): void {
    if (at + 8 > end) return;
    const measure = this.view.getFloat64(at, true);
    this.hasMeasures ||= measure > NO_DATA && measure !== 0;
  }
}
