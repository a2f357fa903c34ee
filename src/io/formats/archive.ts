// A zip archive is a format of its own, such as a workbook, or else it holds the file to read.
import { InputError } from "../../errors.js";
import { extensionOf, stemOf } from "../files/names.js";
import { zipMembers } from "../files/zip.js";
import { chooseLayer, findLayer } from "../table/layers.js";
import type { ReadOptions, Table } from "../types.js";
import { quotedList } from "../wording.js";
import { FOREIGN_FORMATS } from "./foreign.js";
import type { Source } from "./format.js";
import { FORMATS, formatOfExtension } from "./index.js";
import { parseTable } from "./parse.js";

export async function parseArchive(source: Source, options: ReadOptions): Promise<Table> {
  const { name } = source;
  const members = zipMembers(source.bytes, name);
  const isOwnFormat = [...Object.values(FORMATS), ...FOREIGN_FORMATS].some(({ member }) =>
    members.some(({ path }) => member?.test(path)),
  );
  if (isOwnFormat) return parseTable({ ...source, members }, options);

  const readable = members.filter(({ path }) => {
    const format = formatOfExtension(path);
    return format && format === (options.format ?? format);
  });
  if (readable.length === 0) {
    const found = quotedList(members.map(({ path }) => path)) || "nothing";
    throw new InputError(`${name} is a zip archive with no file named as a table that can be read. It has ${found}.`);
  }
  const stems = readable.map(({ path }) => stemOf(path).replace(/^.*\//, ""));
  const areDistinct = new Set(stems).size === stems.length;
  const all = readable.map((member, i) => ({ ...member, name: areDistinct ? stems[i] : member.path }));
  // Data often comes with a README.txt.
  const likely = all.filter(({ path }) => extensionOf(path) !== "txt");
  // A layer that is no file of the archive may be one within its only file.
  const inner = likely.length === 1 && !findLayer(all, options.layer ?? "") ? options.layer : undefined;
  const chosen = chooseLayer({ name, all, likely }, { ...options, layer: inner ? undefined : options.layer });
  const sibling = async (extension: string) =>
    members.find(({ path }) => path.toLowerCase() === `${stemOf(chosen.path)}.${extension}`.toLowerCase())?.read();
  const inside = { ...source, name: `${name}/${chosen.path.replace(/\p{Cc}/gu, "?")}`, bytes: chosen.read(), sibling };
  const isZipped = FORMATS[formatOfExtension(chosen.path) ?? "csv"].member;
  return parseTable(isZipped ? { ...inside, members: zipMembers(inside.bytes, inside.name) } : inside, {
    ...options,
    layer: inner,
  });
}
