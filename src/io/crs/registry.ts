// The systems that EPSG and Esri have given a code. scripts/crs-table.mjs makes the table.
import { loadTable } from "./load.js";

export interface Registered {
  /** Such as "EPSG:25832" or "ESRI:102003". */
  code: string;
  name: string;
  wkt: string;
  /** A PROJ string; empty if only `wkt` defines it. */
  proj: string;
  /** EPSG's name for the datum, and "north east" if that is EPSG's order of the axes. Either may be empty. */
  datum: string;
  axes: string;
  /** For a projected system, the number of the geographic one that it is based on, if that is known. */
  base?: number;
}

let lines: string | undefined;

function table(): string {
  lines ??= loadTable();
  return lines;
}

function entryAround(offset: number): Registered | undefined {
  const line = table().slice(table().lastIndexOf("\n", offset) + 1, table().indexOf("\n", offset + 1));
  const [number, authority, name, wkt, proj, datum, axes, base] = line.split("\t");
  // The line of a code that was replaced holds only its successor.
  if (name === undefined) return registeredAs(Number(authority));
  return { code: `${authority}:${number}`, name, wkt, proj, datum, axes, base: Number(base) || undefined };
}

/** The two authorities' numbers do not overlap, and files often give Esri's as EPSG's. */
export function registeredAs(number: number): Registered | undefined {
  const offset = table().indexOf(`\n${number}\t`);
  return offset < 0 ? undefined : entryAround(offset);
}

/** The entries in which this name stands between `before` and the end of a text, whatever its case and punctuation. */
function* entriesNaming(name: string, before: string): Generator<Registered> {
  const words = name.match(/[a-z]+|\d+/gi) ?? [];
  if (words.length === 0 || name.length > 200) return;
  const pattern = new RegExp(`${before}${words.join("[-_ ()/+.,']*")}\\)?["\\t]`, "gi");
  for (const { index } of table().matchAll(pattern)) {
    const entry = entryAround(index);
    if (entry) yield entry;
  }
}

/** The systems that EPSG or Esri calls by this name. */
export function registeredNamed(name: string): Registered[] {
  return [...entriesNaming(name, '\\t(?:\\w+\\[")?')];
}

/** A system on the datum that EPSG or Esri calls by this name, if its ellipsoid has this major axis. */
export function registeredOnDatum(name: string, semiMajorAxis: number): Registered | undefined {
  for (const entry of entriesNaming(name.replace(/^D_|[ _]ensemble$/gi, ""), '(?:\\t|DATUM\\["(?:D_)?)')) {
    const own = Number(/SPHEROID\["[^"]*",([\d.]+)/.exec(entry.wkt)?.[1]);
    if (Math.abs(own - semiMajorAxis) < 0.01) return entry;
  }
  return undefined;
}
