// FlatGeobuf, version 3: a header, perhaps a spatial index, and the features, each a FlatBuffer after its length.
import { InputError } from "../../../errors.js";
import { type Crs, findAnyCrs } from "../../crs/crs.js";
import { decodeUtf8 } from "../../files/bytes.js";
import type { Geometry } from "../../geo/geometry.js";
import { CurvedGeometry, GEOMETRY_TYPES, joinParts } from "../../geo/wkb.js";
import { LIMITS } from "../../limits.js";
import { dayCell, type FieldType, Geometries, readLayerTable, type ValueBudget } from "../../table/layer.js";
import type { Cell, ReadOptions, Table } from "../../types.js";
import type { Source } from "../format.js";
import { FlatTable } from "./flatbuffer.js";

// The places of the fields in header.fbs and feature.fbs.
const HEADER = { geometryType: 2, hasMeasures: 4, columns: 7, featureCount: 8, nodeSize: 9, crs: 10 };
const COLUMN = { name: 0, type: 1 };
const CRS = { authority: 0, code: 1, wkt: 4 };
const FEATURE = { geometry: 0, properties: 1, columns: 2 };
const GEOMETRY = { ends: 0, xy: 1, z: 2, type: 6, parts: 7 };

const MAGIC_BYTES = 8;
const NODE_BYTES = 40;

const exact = (value: bigint): Cell => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

/** By the number of the type. Those of no fixed size have their length before them. */
const PROPERTIES: [FieldType, bytes: number, read: (view: DataView, at: number, data: Uint8Array) => Cell][] = [
  ["integer", 1, (view, at) => view.getInt8(at)],
  ["integer", 1, (view, at) => view.getUint8(at)],
  ["boolean", 1, (view, at) => view.getUint8(at) !== 0],
  ["integer", 2, (view, at) => view.getInt16(at, true)],
  ["integer", 2, (view, at) => view.getUint16(at, true)],
  ["integer", 4, (view, at) => view.getInt32(at, true)],
  ["long", 4, (view, at) => view.getUint32(at, true)],
  ["long", 8, (view, at) => exact(view.getBigInt64(at, true))],
  ["long", 8, (view, at) => exact(view.getBigUint64(at, true))],
  ["real", 4, (view, at) => view.getFloat32(at, true)],
  ["real", 8, (view, at) => view.getFloat64(at, true)],
  ["text", 0, (_view, _at, data) => decodeUtf8(data)],
  ["text", 0, (_view, _at, data) => decodeUtf8(data)],
  ["datetime", 0, (_view, _at, data) => dayCell(decodeUtf8(data))],
  ["bytes", 0, (_view, _at, data) => data.slice()],
];

export function readFlatGeobuf({ name, bytes }: Source, options: ReadOptions): Table {
  const version = bytes.read(3, 4)[0];
  if (version !== 3) {
    throw new InputError(`${name} is not FlatGeobuf of version 3. Convert it with ogr2ogr new.gpkg FILE.`);
  }
  let at = MAGIC_BYTES;
  const take = (length: number): DataView => {
    if (at + length > bytes.length) throw new RangeError("it ends too soon");
    if (length > LIMITS.heldBytes) throw new RangeError("a feature is too large");
    const data = bytes.read(at, at + length);
    at += length;
    return new DataView(data.buffer, data.byteOffset, length);
  };
  const nextTable = (): FlatTable => FlatTable.root(take(take(4).getUint32(0, true)));

  return readLayerTable({ name, format: "flatgeobuf" }, options, (budget) => {
    const header = nextTable();
    const columns = readColumns(header);
    const countAt = header.field(HEADER.featureCount);
    // A file that was streamed does not know its count.
    const count = countAt && Number(header.view.getBigUint64(countAt, true));
    at += indexBytes(header, count);
    if (count > bytes.length / 8) throw new RangeError("it ends too soon");
    budget.cells(count * (columns.length + 2));
    const geometries = new Geometries();
    const layerType = header.byte(HEADER.geometryType);
    while (count > 0 ? geometries.length < count : at < bytes.length) {
      const feature = nextTable();
      if (feature.vector(FEATURE.columns, 4).length > 0) {
        throw new InputError(`The features of ${name} have columns of their own, which is not supported.`);
      }
      if (count === 0) budget.cells(columns.length + 2);
      readProperties(feature.bytes(FEATURE.properties), columns, geometries.length);
      const geometry = feature.table(FEATURE.geometry);
      geometries.add(geometry ? readGeometry(geometry, layerType, { bytes: feature.view.byteLength, budget }) : null);
    }
    const rowCount = geometries.length;
    const fields = columns.map(({ name, kind, cells }) => ({
      name,
      type: kind[0],
      cells: Array.from({ length: rowCount }, (_, row) => cells[row] ?? null),
    }));
    const crs = readCrs(header.table(HEADER.crs));
    return { rowCount, fields, geometries, crs, hasMeasures: header.byte(HEADER.hasMeasures) !== 0 };
  });
}

function readColumns(header: FlatTable): { name: string; kind: (typeof PROPERTIES)[number]; cells: Cell[] }[] {
  let left = header.view.byteLength;
  return header.tables(HEADER.columns).map((column) => {
    const kind = PROPERTIES[column.byte(COLUMN.type)];
    left -= column.bytes(COLUMN.name).length + 8;
    if (!kind || left < 0) throw new RangeError("a column is malformed");
    return { name: column.text(COLUMN.name), kind, cells: [] };
  });
}

/** A packed R-tree has a node for each feature, and one for every `nodeSize` nodes of the level below. */
function indexBytes(header: FlatTable, count: number): number {
  const sizeAt = header.field(HEADER.nodeSize);
  const nodeSize = sizeAt ? header.view.getUint16(sizeAt, true) : 16;
  if (nodeSize === 0 || count === 0) return 0;
  let [nodes, level] = [count, count];
  do {
    level = Math.ceil(level / Math.max(2, nodeSize));
    nodes += level;
  } while (level > 1);
  return nodes * NODE_BYTES;
}

function readProperties(data: Uint8Array, columns: ReturnType<typeof readColumns>, row: number): void {
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  // Some writers leave one byte in a feature with no properties.
  for (let at = 0; at + 1 < data.length; ) {
    const column = columns[view.getUint16(at, true)];
    if (!column) throw new RangeError("a value has no column");
    const [, size, read] = column.kind;
    const start = size > 0 ? at + 2 : at + 6;
    at = start + (size || view.getUint32(at + 2, true));
    if (at > data.length) throw new RangeError("a value is cut short");
    column.cells[row] = read(view, start, size > 0 ? data : data.subarray(start, at));
  }
}

/** `left.bytes` stops parts that share their bytes from making more than the feature holds. */
function readGeometry(
  table: FlatTable,
  given: number,
  left: { bytes: number; budget: ValueBudget },
  depth = 0,
): Geometry | null {
  const { view } = table;
  const number = given || table.byte(GEOMETRY.type);
  const type = GEOMETRY_TYPES[number - 1];
  const [xy, z, ends] = [table.vector(GEOMETRY.xy, 8), table.vector(GEOMETRY.z, 8), table.vector(GEOMETRY.ends, 4)];
  const partCount = table.vector(GEOMETRY.parts, 4).length;
  left.bytes -= 8 * xy.length + 4 * (ends.length + partCount);
  const count = xy.length >> 1;
  if (left.bytes < 0 || depth > LIMITS.nesting || (z.length > 0 && z.length !== count)) {
    throw new RangeError("a geometry is malformed");
  }
  if (count + partCount === 0) return null;
  if (number === 0) throw new RangeError("a geometry has no type");
  if (type === undefined || type === "CircularString") throw new CurvedGeometry();
  if (type === "MultiPolygon" || number >= GEOMETRY_TYPES.indexOf("GeometryCollection") + 1) {
    const partType = type === "MultiPolygon" ? GEOMETRY_TYPES.indexOf("Polygon") + 1 : 0;
    return joinParts(
      type,
      table.tables(GEOMETRY.parts).flatMap((part) => readGeometry(part, partType, left, depth + 1) ?? []),
    );
  }

  if (type !== "Point") left.budget.corners(count);
  const positions = Array.from({ length: count }, (_, i) => {
    const x = view.getFloat64(xy.start + 16 * i, true);
    const y = view.getFloat64(xy.start + 16 * i + 8, true);
    return z.length > 0 ? [x, y, view.getFloat64(z.start + 8 * i, true)] : [x, y];
  });
  if (type === "Point") return { type, coordinates: positions[0] ?? [] };
  if (type === "MultiPoint" || type === "LineString") return { type, coordinates: positions };
  const endOf = (part: number): number => (part < 0 ? 0 : view.getUint32(ends.start + 4 * part, true));
  const paths = Array.from({ length: ends.length }, (_, part) => {
    if (endOf(part) < endOf(part - 1) || endOf(part) > count) throw new RangeError("a geometry is malformed");
    return positions.slice(endOf(part - 1), endOf(part));
  });
  return { type, coordinates: ends.length > 0 ? paths : [positions] };
}

function readCrs(table: FlatTable | undefined): Crs | undefined {
  if (!table) return undefined;
  const codeAt = table.field(CRS.code);
  const code = codeAt && table.view.getInt32(codeAt, true);
  const texts = [code ? `${table.text(CRS.authority) || "EPSG"}:${code}` : "", table.text(CRS.wkt)];
  return findAnyCrs(texts.filter(Boolean));
}
