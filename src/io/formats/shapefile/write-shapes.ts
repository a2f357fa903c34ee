import { InputError } from "../../../errors.js";
import type { Geometry } from "../../geo/geometry.js";
import { partsOf } from "../../geo/wkb.js";
import { LIMITS, mebibytes } from "../../limits.js";
import { Extent, type Layer } from "../../output/layer.js";
import type { OnNotice } from "../../types.js";
import { counted } from "../../wording.js";
import { signedArea } from "./rings.js";
import { FILE_CODE, HEADER_BYTES, SHAPE } from "./shapes.js";

type Path = number[][];

const CHUNK_BYTES = 2 ** 20;
const VERSION = 1000;

export function checkFileSize(bytes: number): void {
  if (bytes < LIMITS.heldBytes) return;
  throw new InputError(`A file of a Shapefile cannot pass ${mebibytes(LIMITS.heldBytes)}. Write GeoPackage or CSV.`);
}

/** The geometry's points, lines and polygons. */
function simpleParts(geometry: Geometry): Geometry[] {
  const isSimple = !geometry.geometries && !geometry.type.startsWith("Multi");
  return isSimple ? (geometry.coordinates?.length ? [geometry] : []) : partsOf(geometry).flatMap(simpleParts);
}

/** A file holds one type of shape: the highest that any geometry has. */
function shapeType({ types, rowCount, geometryAt }: Layer): number {
  const names = new Set(types);
  for (let row = 0; types.has("GeometryCollection") && row < rowCount; row++) {
    for (const part of geometryAt(row)?.geometries?.flatMap(simpleParts) ?? []) names.add(`Multi${part.type}`);
  }
  const all = [...names].join();
  if (all.includes("Polygon")) return SHAPE.polygon;
  if (all.includes("LineString")) return SHAPE.line;
  return all.includes("MultiPoint") ? SHAPE.points : all.includes("Point") ? SHAPE.point : SHAPE.none;
}

/** The paths of one part in a file of this type. In a file of a higher type, it is a shape of no length or area. */
function pathsOf({ type, coordinates }: Geometry, shape: number): Path[] {
  if (type === "Polygon") {
    return (coordinates as Path[])
      .filter((ring) => ring.length > 0)
      .map((ring, i) => {
        const [first, last] = [ring[0], ring[ring.length - 1]];
        const closed = first[0] === last[0] && first[1] === last[1] ? ring : [...ring, first];
        return signedArea(closed) * (i === 0 ? 1 : -1) > 0 ? closed.toReversed() : closed;
      });
  }
  const path = (type === "Point" ? [coordinates] : coordinates) as Path;
  if (shape === SHAPE.polygon)
    return [[...path, ...path.toReversed(), ...(type === "Point" ? [...path, ...path] : [])]];
  return [shape === SHAPE.line && type === "Point" ? [...path, ...path] : path];
}

/** The records, which it holds in chunks, since the header before them gives their length. */
class Records {
  readonly chunks: Uint8Array[] = [];
  readonly index: DataView;
  length = HEADER_BYTES;
  view = new DataView(new ArrayBuffer(0));
  private used = 0;

  constructor(count: number) {
    this.index = new DataView(new ArrayBuffer(8 * count));
  }

  /** Makes room for a record's content, and returns its offset in `view`. */
  open(row: number, type: number, bytes: number): number {
    checkFileSize(this.length + 8 + bytes);
    if (this.used + 8 + bytes > this.view.byteLength) this.flush(Math.max(CHUNK_BYTES, 8 + bytes));
    const { view, index, used } = this;
    index.setUint32(8 * row, this.length / 2);
    index.setUint32(8 * row + 4, bytes / 2);
    view.setUint32(used, row + 1);
    view.setUint32(used + 4, bytes / 2);
    view.setUint32(used + 8, type, true);
    this.used += 8 + bytes;
    this.length += 8 + bytes;
    return used + 8;
  }

  flush(nextBytes = 0): void {
    this.chunks.push(new Uint8Array(this.view.buffer, 0, this.used));
    this.view = new DataView(new ArrayBuffer(nextBytes));
    this.used = 0;
  }
}

export function shapeFiles(layer: Layer, onNotice?: OnNotice): { shp: Uint8Array[]; shx: Uint8Array[] } {
  const { rowCount, extent } = layer;
  const shape = shapeType(layer);
  const hasHeight = extent.has(2);
  if (hasHeight && extent.lacksHeights) {
    onNotice?.("A Shapefile has a height for every position or for none, so missing heights are written as 0.");
  }
  const code = hasHeight ? shape + 10 : shape;
  const records = new Records(rowCount);
  const ownType = shape === SHAPE.polygon ? "Polygon" : shape === SHAPE.line ? "LineString" : "Point";
  let collapsed = 0;
  for (let row = 0; row < rowCount; row++) {
    const geometry = layer.geometryAt(row);
    if (geometry && shape === SHAPE.point && geometry.type === "Point") {
      const at = records.open(row, code, hasHeight ? 28 : 20);
      const position = geometry.coordinates as number[];
      for (let axis = 0; axis < (hasHeight ? 3 : 2); axis++) {
        records.view.setFloat64(at + 4 + 8 * axis, Number(position[axis] ?? 0), true);
      }
      continue;
    }
    const parts = geometry ? simpleParts(geometry) : [];
    if (parts.some(({ type }) => type !== ownType)) collapsed++;
    const paths = parts.flatMap((part) => pathsOf(part, shape));
    if (paths.length === 0) records.open(row, SHAPE.none, 4);
    else writePaths(records, row, code, paths);
  }
  records.flush();
  if (collapsed > 0) {
    const stand = shape === SHAPE.polygon ? "polygons of no area" : "lines of no length";
    onNotice?.(
      `A Shapefile holds one type of shape, so ${counted(collapsed, "feature")} of another type became ${stand}. ` +
        "A GeoPackage keeps them as they are.",
    );
  }
  return {
    shp: [header(records.length, code, extent), ...records.chunks],
    shx: [header(HEADER_BYTES + 8 * rowCount, code, extent), new Uint8Array(records.index.buffer)],
  };
}

function writePaths(records: Records, row: number, code: number, paths: Path[]): void {
  const positions = paths.flat();
  const hasParts = code % 10 !== SHAPE.points;
  const hasHeight = code > 10;
  const plane = hasParts ? 44 + 4 * paths.length : 40;
  const heights = plane + 16 * positions.length;
  const at = records.open(row, code, hasHeight ? heights + 16 + 8 * positions.length : heights);
  const { view } = records;
  const extent = new Extent().add(positions);
  writeBox(view, at + 4, extent);
  view.setUint32(at + (hasParts ? 40 : 36), positions.length, true);
  if (hasParts) {
    view.setUint32(at + 36, paths.length, true);
    for (let part = 0, first = 0; part < paths.length; first += paths[part++].length) {
      view.setUint32(at + 44 + 4 * part, first, true);
    }
  }
  if (hasHeight) writeHeightRange(view, at + heights, extent);
  for (const [i, [x, y, z = 0]] of positions.entries()) {
    view.setFloat64(at + plane + 16 * i, Number(x), true);
    view.setFloat64(at + plane + 16 * i + 8, Number(y), true);
    if (hasHeight) view.setFloat64(at + heights + 16 + 8 * i, Number(z), true);
  }
}

function writeBox(view: DataView, at: number, extent: Extent): void {
  const { least, greatest } = extent;
  for (const [i, value] of [least[0], least[1], greatest[0], greatest[1]].entries()) {
    view.setFloat64(at + 8 * i, extent.has(i % 2) ? value : 0, true);
  }
}

function writeHeightRange(view: DataView, at: number, extent: Extent): void {
  if (!extent.has(2)) return;
  view.setFloat64(at, extent.least[2], true);
  view.setFloat64(at + 8, extent.greatest[2], true);
}

function header(fileBytes: number, code: number, extent: Extent): Uint8Array {
  const view = new DataView(new ArrayBuffer(HEADER_BYTES));
  view.setUint32(0, FILE_CODE);
  view.setUint32(24, fileBytes / 2);
  view.setUint32(28, VERSION, true);
  view.setUint32(32, code, true);
  writeBox(view, 36, extent);
  writeHeightRange(view, 68, extent);
  return new Uint8Array(view.buffer);
}
