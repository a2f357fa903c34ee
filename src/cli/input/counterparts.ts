// Sites or centers, which must be measured in the same space as the points, whatever system their own file is in.
import { InputError, unlessRefused } from "../../errors.js";
import { locatePoints } from "../../io/columns/points.js";
import { movePoints, placeOnEarth } from "../../io/columns/system.js";
import { type Crs, describeCrs, isSameCrs, requireCrs, WGS84 } from "../../io/crs/crs.js";
import type { OnNotice, PointOptions, Table, TablePoints } from "../../io/types.js";
import { quotedList } from "../../io/wording.js";
import type { PointFlags } from "../flags/groups.js";
import { columnList } from "./tables.js";

export interface Counterpart {
  /** The flag that names this file's coordinate columns, and its value. */
  flag: string;
  columns: readonly string[] | undefined;
  exclude: string[];
  /** The system that a column of this file names. */
  crs?: Crs;
  onNotice: OnNotice;
}

/** Columns of the same names as the points' are preferred. `asWritten` is the same rows before any move. */
export function readCounterparts(
  table: Table,
  points: TablePoints,
  flags: PointFlags,
  own: Counterpart,
): TablePoints & { asWritten: TablePoints } {
  const { metric, centroids, strict } = flags;
  const { flag, exclude, onNotice } = own;
  const target = placeOnEarth(points);
  const columns = own.columns === undefined ? namesakes(table, points) : columnList(table, own.columns);
  const read = (options: PointOptions): TablePoints => {
    try {
      return locatePoints(table, { columns, exclude, centroids, strict, onNotice, ...options });
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message.replaceAll("--columns", flag)) : error;
    }
  };
  const given = flags.crs === undefined ? undefined : requireCrs(flags.crs);
  const source = systemOf(table, points, own.crs ?? given, () => read({ onNotice: undefined }));
  if (given && ![points.crs, source].some((crs) => crs && isSameCrs(crs, given))) {
    throw new InputError(`--crs is for a file that names no system, and neither file can be in ${describeCrs(given)}.`);
  }

  let asWritten: TablePoints;
  if (source && target) asWritten = read({ crs: source });
  else if (source?.geographic === false) {
    asWritten = read({ metric: points.metric });
    onNotice(
      `The points name no coordinate system, so they are taken to be in that of ${table.name}. --crs names one.`,
    );
  } else asWritten = read({ metric });
  const found =
    source && target && asWritten.dims === points.dims ? movePoints(table, asWritten, points, onNotice) : asWritten;
  if (found.metric === points.metric && found.dims === points.dims) return { ...found, asWritten };
  const kind = ({ columns, dims, geographic }: TablePoints) =>
    `${geographic ? "degrees" : `${dims} plain coordinates`} (${quotedList(columns)})`;
  const remedy = found.geographic === points.geographic ? `${flag}` : `--crs, ${flag} or --metric`;
  throw new InputError(
    `The points have ${kind(points)}, but ${table.name} has ${kind(found)}. Settle it with ${remedy}.`,
  );
}

function namesakes(table: Table, points: TablePoints): string[] | undefined {
  // A geometry with a system is surer than columns that only share a name.
  if (!table.hasHeader || (table.position?.crs && placeOnEarth(points))) return undefined;
  // A centers file renames a coordinate that is called like one of its own columns.
  const same = points.columns.map((name) => (table.columns.includes(`center_${name}`) ? `center_${name}` : name));
  return same.every((name) => table.columns.includes(name)) ? same : undefined;
}

/**
 * The system that the file names, or else degrees if it has them, or else the one that is given or the points' own.
 * Undefined if nothing names a system, and both files are simply taken as they are.
 */
function systemOf(table: Table, points: TablePoints, given: Crs | undefined, read: () => TablePoints): Crs | undefined {
  const assumed = given ?? points.crs;
  // It may refuse metres in columns that are named as degrees, which a system may yet explain.
  const plain = unlessRefused(read);
  if (plain?.crs?.kind) return placeOnEarth(plain);
  if (!assumed?.kind || assumed.kind === "local") return undefined;
  if (!plain?.geographic) return given ?? (assumed.geographic ? undefined : assumed);
  const isAssumable = assumed.geographic && (given || (!table.position && assumed.unit?.size === 1));
  return isAssumable ? assumed : WGS84;
}
