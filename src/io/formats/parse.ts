// Finds a file's format and reads it. Nothing here needs Node, so a web page can read the text formats with it.
import { InputError } from "../../errors.js";
import { type Bytes, decodeUtf8 } from "../files/bytes.js";
import { toUtf8 } from "../files/encoding.js";
import type { InputFormat, Reading, ReadOptions, Table } from "../types.js";
import { FOREIGN_FORMATS } from "./foreign.js";
import type { ForeignFormat, Format, Source } from "./format.js";
import { FORMATS, formatOfExtension, INPUT_FORMATS } from "./index.js";

/** The options that only some formats have, and the values that ask for nothing. */
const FLAGS: [option: keyof ReadOptions, flag: string, unset?: boolean][] = [
  ["sheet", "--sheet"],
  ["layer", "--layer"],
  ["delimiter", "--delimiter"],
  ["header", "--header or --no-header"],
  ["encoding", "--encoding"],
  ["quotes", "--no-quotes", true],
  ["ragged", "--ragged", false],
];

export function checkOptionsApply(format: InputFormat, name: string, options: Reading): void {
  for (const [option, flag, unset] of FLAGS) {
    const hasUse = FORMATS[format].options.includes(option) || options.shared?.includes(option);
    if ((options[option] ?? unset) !== unset && !hasUse) {
      throw new InputError(`${flag} does not apply to ${name}, which is read as ${format}.`);
    }
  }
  if (options.decimal !== undefined && options.decimal !== "." && options.decimal !== ",") {
    throw new InputError(`--decimal is "." or ",", not "${options.decimal}".`);
  }
}

export async function parseTable(raw: Source, options: Reading = {}): Promise<Table> {
  const { name } = raw;
  const known = options.format ?? binaryFormat(raw);
  const source = known && FORMATS[known].signature ? raw : { ...raw, ...toUtf8(raw.bytes, name, options, raw.isUtf8) };
  const format = known ?? textFormat(source.bytes, name);
  checkOptionsApply(format, name, options);
  return (await FORMATS[format].reader())(source, { ...options, format });
}

export function binaryFormat({ name, bytes, members }: Source): InputFormat | undefined {
  const head = String.fromCharCode(...bytes.read(0, 256));
  const matches = ({ signature, member }: Format | ForeignFormat): boolean | undefined =>
    signature?.test(head) && (!member || !members || members.some(({ path }) => member.test(path)));
  const format = INPUT_FORMATS.find((known) => matches(FORMATS[known]));
  const foreign = format ? undefined : FOREIGN_FORMATS.find(matches);
  if (foreign) throw new InputError(`${name} is ${foreign.what}, which is not supported. ${foreign.advice}`);
  return format;
}

/** Content outranks the extension, since GeoJSON is often named .json and anything may be named .txt. */
export function textFormat(bytes: Bytes, name: string): InputFormat {
  const opening = decodeUtf8(bytes.read(0, 2 ** 14));
  const named = formatOfExtension(name) ?? "csv";
  const shown = [named, ...INPUT_FORMATS].find((format) => FORMATS[format].opening?.test(opening));
  if (!shown && /^\s*<(?:\?xml|!doctype|html)/i.test(opening)) {
    throw new InputError(`${name} is a web page, or XML other than KML and GPX. Export it as CSV or GeoJSON.`);
  }
  return shown ?? (FORMATS[named].signature ? "csv" : named);
}
