// GAL, the neighbour lists of GeoDa, PySAL and spdep: a header, and then for each area its id, a count and that many ids.
import { InputError } from "../../errors.js";
import { counted, quoted } from "../wording.js";

export interface Gal {
  /** The column that holds the ids, if the header names one. */
  idColumn?: string;
  lists: { id: string; neighbours: string[] }[];
}

/** Either the number of areas, or 0, that number, the layer and the column of ids. */
const HEADER = /^\s*(?:(\d+)|0[ \t]+(\d+)(?:[ \t]+(?:"[^"\n]*"|\S.*?)[ \t]+(?:"([^"\n]*)"|(\S+)))?)[ \t]*\r?$/m;

export function parseGal(text: string, name: string): Gal {
  const header = HEADER.exec(text);
  if (header?.index !== 0) {
    throw new InputError(
      `${name} is not a GAL file: its first line must be the number of areas, or 0 and that number.`,
    );
  }
  const words = text.slice(header[0].length).match(/\S+/g) ?? [];
  const lists: Gal["lists"] = [];
  for (let at = 0; at < words.length; ) {
    const [id, count] = [words[at], /^\d+$/.test(words[at + 1] ?? "") ? Number(words[at + 1]) : Infinity];
    at += 2 + count;
    if (at > words.length) {
      throw new InputError(`${name} is damaged at ${quoted(id)}, which must be followed by a count and that many ids.`);
    }
    lists.push({ id, neighbours: words.slice(at - count, at) });
  }
  const expected = Number(header[1] ?? header[2]);
  if (lists.length !== expected) {
    throw new InputError(`${name} lists ${counted(lists.length, "area")}, but its first line says ${expected}.`);
  }
  return { idColumn: header[3] ?? header[4], lists };
}
