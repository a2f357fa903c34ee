// The facts of the library's messages, in the words of the command: flags, lines and --unit.
import { Refusal } from "../../errors.js";
import { describeRow } from "../../io/columns/lookup.js";
import type { Table, UsableRows } from "../../io/types.js";
import { inWords, libraryWording, type Wording } from "../../wording/phrase.js";
import { fromUnit, toUnit, type Unit } from "./units.js";

interface Rows {
  table: Table;
  points: Pick<UsableRows, "rows">;
}

/** What the command has read so far. */
interface Source extends Partial<Rows> {
  sites?: Rows;
  unit?: Unit | null;
}

/** The options whose flag has another name. */
const FLAGS: Record<string, string> = {
  weights: "--weight",
  groups: "--by",
  quotas: "--quota",
  siteCount: "--sites",
  siteMinSizes: "--site-min-size",
  siteMaxSizes: "--site-max-size",
};

export function flagOf(option: string): string {
  return FLAGS[option] ?? `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function commandWording({ table, points, sites, unit = null }: Source = {}): Wording {
  const inUnit = (value: unknown, option: string, isLeast = false) =>
    String(option === "maxRadius" && typeof value === "number" ? convert(value, unit, isLeast) : value);
  return (fact) => {
    if ("given" in fact) return inUnit(fact.given, fact.of);
    if ("suggestion" in fact) return inUnit(fact.suggestion, fact.of, true);
    if ("option" in fact) {
      return flagOf(fact.option) + (fact.value === undefined ? "" : ` ${inUnit(fact.value, fact.option)}`);
    }
    if ("point" in fact && table && points) return `the point at ${describeRow(table, points.rows[fact.point])}`;
    if ("site" in fact && sites) {
      return `the site at ${describeRow(sites.table, sites.points.rows[fact.site])} of ${sites.table.name}`;
    }
    return libraryWording(fact);
  };
}

/** Rounding hides the noise of the conversion, but must not take a suggested least value below what would work. */
function convert(length: number, unit: Unit | null, isLeast: boolean): number {
  if (unit === null || unit.size === 1) return length;
  const rounded = Number(toUnit(length, unit).toPrecision(11));
  return isLeast && fromUnit(rounded, unit) < length ? Number((rounded * (1 + 2e-10)).toPrecision(11)) : rounded;
}

/** Runs a call to the library, and puts what it refuses into the command's words. */
export async function inCommandWords<T>(source: Source, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof Refusal && error.facts.length > 0)
      error.message = inWords(error.phrase, commandWording(source));
    throw error;
  }
}
