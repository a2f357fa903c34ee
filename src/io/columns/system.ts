// The coordinate system of the columns that were chosen, and whether they are measured on the map or on the ground.
import { InputError } from "../../errors.js";
import { type Crs, describeCrs, findCrs, isSameCrs, requireCrs, WGS84 } from "../crs/crs.js";
import { doubtAboutShift } from "../crs/datum.js";
import { isWorldMap, stretchAt } from "../crs/ground.js";
import { systemNamedIn } from "../crs/members.js";
import { crsAsWkt } from "../crs/print.js";
import { findTransform, type Transform, transformAll } from "../crs/transform.js";
import type { OnNotice, PointOptions, Table, TablePoints } from "../types.js";
import { quoted, quotedList } from "../wording.js";
import { type Choice, sampleRows } from "./detect.js";
import { describeRow } from "./lookup.js";

/** Beyond this, a map's lengths are too far from the ground's to pass without a word. */
const TOLERATED_STRETCH = 0.02;
const SAMPLE = 50;

/** The file is plainly in another system than the one that was given. */
export class CrsConflict extends InputError {}

export function givenCrs({ crs }: PointOptions): Crs | undefined {
  return typeof crs === "string" ? requireCrs(crs) : crs;
}

/** The system that the file itself gives these columns. */
function declaredCrs(table: Table, columns: readonly number[]): Crs | undefined {
  const { position } = table;
  if (position?.crs && position.columns.every((column, axis) => columns[axis] === column)) return position.crs;
  if (columns.length !== 1) return undefined;
  const names = [...new Set(sampleRows(table).flatMap((row) => systemNamedIn(table.value(row, columns[0])) ?? []))];
  if (names.length < 2) return names.length === 1 ? findCrs(names[0]) : undefined;
  throw new InputError(
    `Column ${quoted(table.columns[columns[0]])} of ${table.name} mixes the coordinate systems ${quotedList(names)}. ` +
      "Bring them into one first, as PostGIS's ST_Transform does.",
  );
}

export function settleCrs(
  table: Table,
  { columns }: Choice,
  given: Crs | undefined,
  options: PointOptions,
): Crs | undefined {
  const declared = declaredCrs(table, columns);
  if (given && declared?.kind && declared.kind !== "local" && !isSameCrs(given, declared)) {
    throw new CrsConflict(
      `${table.name} says that it is in ${describeCrs(declared)}, and --crs is for a file that names no system. ` +
        "Leave it out, or correct the file.",
    );
  }
  if (declared && !declared.kind && !given) {
    options.onNotice?.(
      `${table.name} is in ${describeCrs(declared)}, a coordinate system that is not known, so distances have no ` +
        "unit. If it has another code, give that with --crs.",
    );
  }
  return declared?.kind && declared.kind !== "local" ? declared : (given ?? declared);
}

/** What turns this system's coordinates into degrees, if they are to be measured on the ground and are not degrees. */
export function groundTransform(table: Table, crs: Crs | undefined, { metric }: PointOptions): Transform | undefined {
  if (!crs?.kind || (metric ?? "haversine") !== "haversine") return undefined;
  if (crs.geographic ? (crs.unit?.size ?? 1) === 1 : metric === undefined && !isWorldMap(crs)) return undefined;
  // A plane that is tied to no place may hold degrees all the same.
  if (crs.kind === "local") return undefined;
  const transform = findTransform(crs, WGS84);
  if (transform || (metric === undefined && !crs.geographic)) return transform;
  throw new InputError(
    `${table.name} is in ${describeCrs(crs)}, which cannot be turned into degrees here. Convert it with ogr2ogr ` +
      "-t_srs EPSG:4326, or measure on the map with --metric euclidean.",
  );
}

export function transformAxes([xs, ys]: readonly Float64Array[], transform: Transform): Float64Array[] {
  const moved = [xs.slice(), ys.slice()];
  for (let row = 0; row < xs.length; row++) {
    if (!Number.isNaN(xs[row] + ys[row])) [moved[0][row], moved[1][row]] = transform(xs[row], ys[row]);
    else moved[0][row] = Number.NaN;
  }
  return moved;
}

function samplePositions(table: Table, [xs, ys]: readonly Float64Array[]): number[][] {
  return sampleRows(table, SAMPLE)
    .map((row) => [xs[row], ys[row]])
    .filter(([x, y]) => !Number.isNaN(x + y));
}

/** Refuses a `--crs` that the columns cannot be in, and warns of one that they are unlikely to be in. */
export function checkGivenCrs(table: Table, choice: Choice, axes: Float64Array[], crs: Crs, onNotice?: OnNotice): void {
  const names = quotedList(choice.columns.map((column) => table.columns[column]));
  if (axes.length < 2 || axes.length > 3) {
    throw new InputError(`--crs is for positions with 2 or 3 coordinates, and ${names} give ${axes.length}.`);
  }
  const sample = samplePositions(table, axes);
  const fitDegrees = sample.length > 0 && sample.every(([x, y]) => Math.abs(x) <= 180 && Math.abs(y) <= 90);
  if (crs.kind !== "projected" || !fitDegrees) return;
  const doubt = `${names} of ${table.name} look like degrees, which ${describeCrs(crs)} does not use.`;
  if (choice.geographic) throw new CrsConflict(`${doubt} --crs names the system that a file is in, so leave it out.`);
  onNotice?.(`${doubt} If they are degrees, name them longitude and latitude, or pass --crs EPSG:4326.`);
}

export function warnOfStretch(
  table: Table,
  { crs, geographic, coords, dims, rows }: TablePoints,
  onNotice: OnNotice,
): void {
  const unit = crs?.unit;
  if (geographic || crs?.kind !== "projected" || !unit) return;
  const toDegrees = findTransform(crs, WGS84);
  const map = `${table.name} is in ${describeCrs(crs)}`;
  if (!toDegrees) {
    const advice = "Distances are the map's own. For those on the ground, convert it with ogr2ogr -t_srs EPSG:4326.";
    const fault = isWorldMap(crs) ? "which stretches the earth" : "whose projection is not known here";
    onNotice(`${map}, ${fault}. ${advice}`);
    return;
  }
  let worst = 1;
  for (let point = 0; point < rows.length; point += Math.ceil(rows.length / SAMPLE)) {
    for (const factor of stretchAt(coords[point * dims], coords[point * dims + 1], unit, toDegrees)) {
      if (factor < Infinity && Math.abs(factor - 1) > Math.abs(worst - 1)) worst = factor;
    }
  }
  if (Math.abs(worst - 1) <= TOLERATED_STRETCH) return;
  onNotice(
    `${map}, where these points' distances are ${worst > 1 ? "up" : "down"} to ${worst.toPrecision(3)} times those on ` +
      "the ground. --metric haversine measures on the ground.",
  );
}

/** The system that ties these points to the earth, if any does. */
export function placeOnEarth({ crs, geographic }: TablePoints): Crs | undefined {
  return crs?.kind && crs.kind !== "local" ? crs : geographic ? WGS84 : undefined;
}

/** The points' system as `--crs` takes it, unless they are plain degrees or it is not known. */
export function recordedSystem({ crs, geographic, fileCoords }: TablePoints): string | undefined {
  if (!crs?.unit || (!fileCoords && (geographic || crs.geographic))) return undefined;
  return crs.registered?.code ?? crsAsWkt(crs);
}

/** The rows of `own`, as if their file were in the system of `others` and had been read as they were. */
export function movePoints(table: Table, own: TablePoints, others: TablePoints, onNotice: OnNotice): TablePoints {
  const [from, to] = [own, others].map((points) => placeOnEarth(points) ?? WGS84);
  const { crs, geographic, metric } = others;
  const moved = (coords: Float64Array, source: Crs, target: Crs): Float64Array => {
    if (isSameCrs(source, target)) return coords;
    const transform = findTransform(source, target);
    const result = transform && transformAll(coords, transform, own.dims);
    const lost = result?.findIndex(Number.isNaN) ?? 0;
    if (result && lost < 0) return result;
    const what = result ? `The position at ${describeRow(table, own.rows[Math.floor(lost / own.dims)])} of ` : "";
    throw new InputError(
      `${what}${table.name} cannot be brought from ${describeCrs(source)} into ${describeCrs(target)}. ` +
        "Convert both files to one system with ogr2ogr -t_srs.",
    );
  };
  const placed = moved(own.fileCoords ?? own.coords, from, to);
  const fileCoords = others.fileCoords && placed;
  const result = {
    ...own,
    crs,
    geographic,
    metric,
    fileCoords,
    coords: fileCoords ? moved(placed, to, WGS84) : placed,
  };
  if (isSameCrs(from, to)) return result;
  onNotice(
    `Brought ${table.name} from ${describeCrs(from)} into ${describeCrs(to)}. ${doubtAboutShift(from, to)}`.trim(),
  );
  return { ...result, columns: others.columns };
}

/** Positions from the space in which `points` are measured, such as centers, in the system of their file. */
export function inFileSystem(
  { crs, fileCoords }: Pick<TablePoints, "crs" | "fileCoords">,
  coords: ArrayLike<number>,
): ArrayLike<number> {
  const transform = crs && fileCoords && findTransform(WGS84, crs);
  return transform ? transformAll(Float64Array.from(coords), transform) : coords;
}
