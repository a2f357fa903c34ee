// A certificate as it is saved. It numbers the rows of the files, which stay put, and not the points, which shift
// whenever a row is skipped.
import { CHECKS } from "../../api/options.js";
import { InputError } from "../../errors.js";
import { indexOfRows } from "../../io/columns/lookup.js";
import { recordedSystem } from "../../io/columns/system.js";
import { type Bytes, decodeUtf8 } from "../../io/files/bytes.js";
import { toUtf8 } from "../../io/files/encoding.js";
import { openSource } from "../../io/files/source.js";
import type { Certificate, Objective, PriceCase, Result, Row } from "../../types.js";
import { chooseUnit, fromUnit, isUnitName, toUnit, type Unit } from "../terminal/units.js";
import type { Request } from "./request.js";

/** `points` and `sites` count data rows from 0, skipped ones included. `bound` is in `unit`, and `sums` are in the library's. */
export interface SavedCertificate extends Certificate, Partial<Pick<Result, "metric" | "scaling" | "countBound">> {
  unit?: string | null;
  /** The system of coordinates that are not plain degrees, since a result table in CSV cannot say it. */
  crs?: string;
  /** What `sums` are about. */
  objective?: Objective;
}

const MOST_IN_SUMMARY = 5000;

/** How to carry each kind of value over between a certificate of the library and a saved one. */
interface Mapping {
  length(value: number): number;
  point(index: number): number;
  site(index: number): number;
}

function mapCertificate(certificate: Certificate, to: Mapping): Certificate {
  const { bound, points, sites, refutation, counts, services, sums } = certificate;
  const mapRow = (row: Row): Row => {
    if (row.kind === "site") return { ...row, site: to.site(row.site) };
    if (row.kind === "reach") return { ...row, points: row.points.map(to.point), sites: row.sites?.map(to.site) };
    return row.kind === "least" ? row : { ...row, points: row.points.map(to.point) };
  };
  const mapCase = ({ prices, split }: PriceCase): PriceCase => ({
    prices,
    split: split && { site: to.site(split.site), point: split.point === undefined ? undefined : to.point(split.point) },
  });
  return {
    ...certificate,
    bound: to.length(bound),
    points: points.map(to.point),
    sites: sites?.map(to.site),
    refutation: refutation && { ...refutation, rows: refutation.rows.map(mapRow) },
    counts: counts?.map((count) => ({ ...count, evidence: mapCertificate(count.evidence, to) })),
    services: services?.map((evidence) => mapCertificate(evidence, to)),
    sums: sums?.map((sum) => ({ ...sum, cases: sum.cases?.map(mapCase) })),
  };
}

export function toSaved({ points, sites, unit, options }: Request, result: Result): SavedCertificate {
  const { certificate, countBound, metric, scaling } = result;
  const saved = mapCertificate(certificate, {
    length: (value) => toUnit(value, unit),
    point: (point) => points.rows[point],
    site: (site) => (sites?.points ?? points).rows[site],
  });
  return {
    ...saved,
    objective: saved.sums && options.objective,
    countBound,
    metric,
    unit: unit?.name ?? null,
    crs: "coords" in points ? recordedSystem(points) : undefined,
    scaling,
  };
}

/** For a summary, which programs read as one line from a pipe: without evidence for a sum that would swamp it. */
export function abridged(saved: SavedCertificate): SavedCertificate {
  const lists = (saved.sums ?? []).flatMap(({ cases = [], cellOf = [] }) => [
    cellOf,
    ...cases.map(({ prices }) => prices),
  ]);
  const isShort = lists.reduce((count, { length }) => count + length, 0) <= MOST_IN_SUMMARY;
  return isShort ? saved : { ...saved, sums: undefined, objective: undefined };
}

/** A row that is missing or skipped becomes −1, which `verify` refuses. */
export function fromSaved(request: Request, saved: SavedCertificate): Certificate {
  const {
    metric: _metric,
    scaling: _scaling,
    countBound: _countBound,
    unit: _unit,
    crs: _crs,
    objective,
    sums,
    ...certificate
  } = saved;
  const isRelevant = objective === request.options.objective;
  const unit = savedUnit(request, saved);
  const indexOf = ({ table, points }: Pick<Request, "table" | "points">) => {
    const indices = indexOfRows(table, points.rows);
    return (row: number) => indices[row] ?? -1;
  };
  const length = (value: number) => fromUnit(value, unit);
  return mapCertificate(
    { ...certificate, sums: isRelevant ? sums : undefined },
    { length, point: indexOf(request), site: indexOf(request.sites ?? request) },
  );
}

function savedUnit({ points, metric, unit }: Request, saved: SavedCertificate): Unit | null {
  if (saved.unit === null) return null;
  if (saved.unit === undefined || saved.unit === unit?.name) return unit;
  // A unit that --unit does not offer is the map's own.
  return chooseUnit(
    metric,
    isUnitName(saved.unit) ? saved.unit : undefined,
    "coords" in points ? points.crs : undefined,
  );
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

function isWellFormed({
  unit,
  crs = "",
  countBound = 0,
  objective = "radius",
  ...certificate
}: SavedCertificate): boolean {
  const isUnit = typeof (unit ?? "") === "string" && typeof crs === "string";
  return (
    isUnit && CHECKS.objective.choices.includes(objective) && Number.isInteger(countBound) && hasShape(certificate)
  );
}

/** As far as renumbering needs it. `verify` judges the rest. */
function hasShape(certificate: Certificate): boolean {
  const {
    version,
    kind,
    bound,
    points,
    sites = [],
    refutation = { rows: [] },
    counts = [],
    services = [],
    sums = [],
  } = certificate ?? {};
  const isListOf = <T>(list: T[] | undefined, test: (item: T) => boolean) => Array.isArray(list) && list.every(test);
  const isRow = (row: { kind: string; points?: number[]; sites?: number[] }) =>
    [row?.kind === "site" || row?.kind === "least" ? [] : row?.points, row?.sites ?? []].every((list) =>
      isListOf(list, Number.isInteger),
    );
  return (
    version === 1 &&
    typeof kind === "string" &&
    Number.isFinite(bound) &&
    [points, sites].every((list) => isListOf(list, Number.isInteger)) &&
    isListOf(refutation?.rows, isRow) &&
    isListOf(counts, (count) => hasShape(count?.evidence)) &&
    isListOf(services, hasShape) &&
    isListOf(
      sums,
      (sum) => Number.isFinite(sum?.bound) && isListOf(sum.cases ?? [], (each) => Array.isArray(each?.prices)),
    )
  );
}
