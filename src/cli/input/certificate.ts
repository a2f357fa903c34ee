// A certificate as it is saved. It numbers the rows of the files, which stay put, and not the points, which shift
// whenever a row is skipped.
import { InputError } from "../../errors.js";
import { type Bytes, decodeUtf8 } from "../../io/files/bytes.js";
import { toUtf8 } from "../../io/files/encoding.js";
import { openSource } from "../../io/files/source.js";
import type { Certificate, Result } from "../../types.js";
import { fromUnit, toUnit, UNITS, type Unit } from "../terminal/units.js";
import type { Request } from "./request.js";
import { indexOfRows } from "./tables.js";

/** `points` and `sites` count data rows from 0, skipped ones included. `bound` is in `unit`. */
export interface SavedCertificate extends Certificate, Partial<Pick<Result, "metric" | "scaling">> {
  unit?: Unit | null;
}

export function toSaved({ points, sites, unit }: Request, { certificate, metric, scaling }: Result): SavedCertificate {
  return {
    ...certificate,
    bound: toUnit(certificate.bound, unit),
    points: certificate.points.map((point) => points.rows[point]),
    sites: certificate.sites?.map((site) => (sites?.points ?? points).rows[site]),
    metric,
    unit,
    scaling,
  };
}

/** A row that is missing or skipped becomes −1, which `verify` refuses. */
export function fromSaved(request: Request, saved: SavedCertificate): Certificate {
  const { metric: _metric, scaling: _scaling, unit = request.unit, ...certificate } = saved;
  const renumber = (rows: number[], { table, points }: Pick<Request, "table" | "points">) => {
    const indices = indexOfRows(table, points.rows);
    return rows.map((row) => indices[row] ?? -1);
  };
  return {
    ...certificate,
    bound: fromUnit(saved.bound, unit),
    points: renumber(saved.points, request),
    sites: saved.sites && renumber(saved.sites, request.sites ?? request),
  };
}

/** Reads the file of `--certificate-out`, or the summary of `--json`, which holds the same. */
export async function readCertificate(path: string): Promise<SavedCertificate> {
  // Some shells save redirected output as UTF-16.
  const { bytes } = toUtf8(await openSource(path, path), path, {});
  const saved = parse(bytes);
  if (Number.isInteger(saved?.version) && saved?.version !== 1) {
    throw new InputError(`${path} is a certificate of version ${saved?.version}, and this quorate reads version 1.`);
  }
  if (saved && isWellFormed(saved)) return saved;
  throw new InputError(`${path} is not a certificate. Save one with quorate cluster --certificate-out FILE.`);
}

function parse(bytes: Bytes): SavedCertificate | undefined {
  try {
    const value = JSON.parse(decodeUtf8(bytes.read(0, bytes.length)));
    return value.certificate ?? value;
  } catch {
    return undefined;
  }
}

function isWellFormed({ version, kind, bound, points, sites = [], unit }: SavedCertificate): boolean {
  const isList = (list: unknown) => Array.isArray(list) && list.every(Number.isInteger);
  const isUnit = unit === undefined || unit === null || Object.hasOwn(UNITS, unit);
  return (
    version === 1 && typeof kind === "string" && Number.isFinite(bound) && isList(points) && isList(sites) && isUnit
  );
}
