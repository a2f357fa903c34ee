// The facts of the library's messages, in the words of the command: flags, lines and --unit.
import { InfeasibleError, Refusal } from "../../errors.js";
import { nameIslands, rowNamer } from "../../io/areas/names.js";
import { describeRow } from "../../io/columns/lookup.js";
import type { Table, UsableRows } from "../../io/types.js";
import { counted } from "../../io/wording.js";
import { type Fact, inWords, libraryWording, type Wording } from "../../wording/phrase.js";
import { fromUnit, toUnit, type Unit } from "./units.js";

interface Rows {
  table: Table;
  points: Pick<UsableRows, "rows">;
}

/** What the command has read so far. */
interface Source extends Partial<Rows> {
  sites?: Rows;
  unit?: Unit | null;
  flags?: { id?: string; contiguous?: string; islands?: string };
}

/** The options whose flag has another name. */
const FLAGS: Record<string, string> = {
  weights: "--weight",
  groups: "--by",
  quotas: "--quota",
  adjacency: "--neighbours",
  siteCount: "--sites",
  siteMinSizes: "--site-min-size",
  siteMaxSizes: "--site-max-size",
};

export function flagOf(option: string): string {
  return FLAGS[option] ?? `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function commandWording({ table, points, sites, unit = null }: Source = {}): Wording {
  const inUnit = (value: unknown, option: string, isLeast = false) => {
    if (typeof value !== "number") return String(value);
    // The flag takes a share of 1 or more only as a percentage.
    if (option === "balance") return `${Number((100 * value).toPrecision(12))}%`;
    return String(option === "maxRadius" ? convert(value, unit, isLeast) : value);
  };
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

export function wordRefusal(error: Refusal, source: Source): string {
  const { table, points, flags } = source;
  const { islands } = error.facts.find((fact) => "islands" in fact) ?? {};
  if (islands && table && points) {
    const rows = islands.map((island) => island.map((point) => points.rows[point]));
    const [verb, them] = islands.length === 1 ? ["is", "it"] : ["are", "each"];
    const join =
      flags?.islands === "join" ? "Link it in --neighbours" : `--islands join links ${them} to its nearest area`;
    return (
      `${counted(islands.length, "island")} ${verb} too small for a cluster: ${nameIslands(rows, rowNamer(table, flags?.id))}. ` +
      `${join}, or --islands leave leaves ${them} out.`
    );
  }
  const usual = commandWording(source);
  return inWords(error.phrase, (fact) =>
    "option" in fact && fact.option === "adjacency" ? flagIn(error, source, fact.option) : usual(fact),
  );
}

/** Two flags give neighbours. Advice is about links to add, and any other refusal about the flag that was given. */
function flagIn(error: Refusal, { flags }: Source, option: string): string {
  const isContiguous = option === "adjacency" && flags?.contiguous !== undefined && !(error instanceof InfeasibleError);
  return isContiguous ? "--contiguous" : flagOf(option);
}

/** What the command had read when the library refused. */
const sources = new WeakMap<Refusal, Source>();

/** Runs a call to the library, and puts what it refuses into the command's words. */
export async function inCommandWords<T>(source: Source, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof Refusal && error.facts.length > 0) {
      error.message = wordRefusal(error, source);
      sources.set(error, source);
    }
    throw error;
  }
}

/** An error's facts for `--json`. As in a saved certificate, indices count data rows and lengths are in `--unit`. */
export function commandFacts(error: unknown): (Fact & { flag?: string })[] {
  if (!(error instanceof Refusal)) return [];
  const source = sources.get(error) ?? {};
  const { points, sites, unit = null } = source;
  const rowOf = (point: number) => points?.rows[point] ?? point;
  const inUnit = (value: unknown, option: string) =>
    option === "maxRadius" && typeof value === "number" ? convert(value, unit, false) : value;
  return error.facts.map((fact) => {
    if ("option" in fact) {
      return { ...fact, value: inUnit(fact.value, fact.option), flag: flagIn(error, source, fact.option) };
    }
    if ("given" in fact) return { ...fact, given: inUnit(fact.given, fact.of), flag: flagOf(fact.of) };
    if ("suggestion" in fact) {
      const suggestion = fact.of === "maxRadius" ? convert(fact.suggestion, unit, true) : fact.suggestion;
      return { ...fact, suggestion, flag: flagOf(fact.of) };
    }
    if ("point" in fact) return { point: rowOf(fact.point) };
    if ("site" in fact) return { site: sites?.points.rows[fact.site] ?? rowOf(fact.site) };
    return "islands" in fact ? { islands: fact.islands.map((island) => island.map(rowOf)) } : fact;
  });
}
