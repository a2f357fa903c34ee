// The neighbour files of GeoDa, PySAL and spdep. After a header, GAL has for each area its id, a count and that many ids.
// GWT has a line for each pair: two ids and a weight.
import { InputError } from "../../errors.js";
import { counted, quoted } from "../wording.js";

export interface Weights {
  /** The number of areas. A GWT file does not list those that have no neighbour. */
  count: number;
  /** The column that holds the ids, if the header names one. */
  idColumn?: string;
  lists: { id: string; neighbours: string[] }[];
}

/** Either the number of areas, or 0, that number, the layer and the column of ids. */
const HEADER = /^\s*(?:(\d+)|0[ \t]+(\d+)(?:[ \t]+(?:"[^"\n]*"|\S.*?)[ \t]+(?:"([^"\n]*)"|(\S+)))?)[ \t]*\r?$/m;

function readHeader(text: string, name: string, format: string): Omit<Weights, "lists"> & { body: string } {
  const header = HEADER.exec(text);
  if (header?.index !== 0) {
    throw new InputError(
      `${name} is not a ${format} file: its first line must be the number of areas, or 0 and that number.`,
    );
  }
  return {
    count: Number(header[1] ?? header[2]),
    idColumn: header[3] ?? header[4],
    body: text.slice(header[0].length),
  };
}

export function parseGwt(text: string, name: string): Weights {
  const { body, ...header } = readHeader(text, name, "GWT");
  const lists = body.split(/[\r\n]/).flatMap((line) => {
    const [id, other, weight = "1", ...more] = line.match(/\S+/g) ?? [];
    if (id === undefined) return [];
    if (other !== undefined && !Number.isNaN(Number(weight)) && more.length === 0) return { id, neighbours: [other] };
    throw new InputError(`${name} is damaged at ${quoted(line.trim())}, which must be two ids and a weight.`);
  });
  return { ...header, lists };
}

export function parseGal(text: string, name: string): Weights {
  const { body, ...header } = readHeader(text, name, "GAL");
  const words = body.match(/\S+/g) ?? [];
  const lists: Weights["lists"] = [];
  for (let at = 0; at < words.length; ) {
    const [id, count] = [words[at], /^\d+$/.test(words[at + 1] ?? "") ? Number(words[at + 1]) : Infinity];
    at += 2 + count;
    if (at > words.length) {
      throw new InputError(`${name} is damaged at ${quoted(id)}, which must be followed by a count and that many ids.`);
    }
    lists.push({ id, neighbours: words.slice(at - count, at) });
  }
  if (lists.length !== header.count) {
    throw new InputError(`${name} lists ${counted(lists.length, "area")}, but its first line says ${header.count}.`);
  }
  return { ...header, lists };
}
