// A zip archive is a format of its own, such as a workbook, or else it holds the file to read.
import { InputError } from "../../errors.js";
import { positionKind } from "../columns/detect.js";
import { coordinateName } from "../columns/names.js";
import { extensionOf, stemOf } from "../files/names.js";
import { type ZipMember, zipMembers } from "../files/zip.js";
import { chooseLayer, findLayer } from "../table/layers.js";
import type { InputFormat, Reading, Table } from "../types.js";
import { quotedList } from "../wording.js";
import { FOREIGN_FORMATS } from "./foreign.js";
import type { Source } from "./format.js";
import { FORMATS, formatOfExtension } from "./index.js";
import { parseTable } from "./parse.js";

/** The formats that need not hold positions. An archive with few files has these opened, to see which do. */
const PLAIN_FORMATS: (InputFormat | undefined)[] = ["csv", "tsv", "json", "jsonl", "xlsx", "parquet"];
const MOST_OPENED = 20;

export async function parseArchive(source: Source, options: Reading): Promise<Table> {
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
  const open = (member: ZipMember, reading: Reading): Promise<Table> => {
    const sibling = async (extension: string) => {
      const stem = stemOf(member.path);
      const namesakes = members.filter(({ path }) => path.toLowerCase() === `${stem}.${extension}`.toLowerCase());
      return (namesakes.find(({ path }) => path.startsWith(stem)) ?? namesakes[0])?.read();
    };
    const shown = `${name}/${member.path.replace(/\p{Cc}/gu, "?")}`;
    const inside = { ...source, name: shown, path: undefined, bytes: member.read(), sibling };
    const isZipped = FORMATS[formatOfExtension(member.path) ?? "csv"].member;
    return parseTable(isZipped ? { ...inside, members: zipMembers(inside.bytes, shown) } : inside, reading);
  };

  // Data often comes with a README.txt, or with a table that explains its fields.
  let likely = all.filter(({ path }) => extensionOf(path) !== "txt");
  if (
    likely.length > 1 &&
    likely.length <= MOST_OPENED &&
    options.layer === undefined &&
    options.sideFile !== "distances"
  ) {
    const placed = [];
    for (const member of likely) {
      const isPlain = PLAIN_FORMATS.includes(formatOfExtension(member.path));
      if (!isPlain || (await mayHavePositions(() => open(member, { encoding: options.encoding })))) placed.push(member);
    }
    if (placed.length > 0) likely = placed;
  }
  // A layer that is no file of the archive may be one within its only file.
  const inner = likely.length === 1 && !findLayer(all, options.layer ?? "") ? options.layer : undefined;
  const chosen = chooseLayer({ name, all, likely }, { ...options, layer: inner ? undefined : options.layer });
  return open(chosen, { ...options, layer: inner });
}

/** True also of a table that cannot be read without a flag, since it may be the one that is meant. */
async function mayHavePositions(read: () => Promise<Table>): Promise<boolean> {
  try {
    const table = await read();
    const holdsPosition = (name: string, column: number) => coordinateName(name)?.rank || positionKind(table, column);
    return table.position !== undefined || !table.hasHeader || table.columns.some(holdsPosition);
  } catch (error) {
    if (error instanceof InputError) return true;
    throw error;
  }
}
