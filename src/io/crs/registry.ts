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

/** The systems that EPSG or Esri calls by this name, whatever its case and punctuation. */
export function registeredNamed(name: string): Registered[] {
  const words = name.match(/[a-z]+|\d+/gi) ?? [];
  if (words.length === 0 || name.length > 200) return [];
  const pattern = new RegExp(`\\t(?:\\w+\\[")?${words.join("[-_ ()/+.,']*")}\\)?["\\t]`, "gi");
  return [...table().matchAll(pattern)].flatMap(({ index }) => entryAround(index) ?? []);
}
