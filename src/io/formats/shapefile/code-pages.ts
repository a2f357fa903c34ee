// The encoding of a .dbf's text, which a .cpg beside it or a byte in its header may name.
import { InputError } from "../../../errors.js";
import { joinBytes, LF } from "../../files/bytes.js";
import { canonicalEncoding, strictDecoder } from "../../files/decoder.js";
import { decodedAs, foreignWords, likelyEncodings, looksLatin } from "../../files/legacy.js";
import type { OnNotice, ReadOptions } from "../../types.js";
import { quoted } from "../../wording.js";

/** Undefined for bytes that the encoding does not have. */
type Attempt = (bytes: Uint8Array) => string | undefined;
export type Decode = (bytes: Uint8Array) => string;

const GUESSING_BYTES = 2 ** 14;

/** The header's language drivers, by code page. */
const DRIVERS: Record<number, number[]> = {
  437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  737: [0x6a, 0x86],
  850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  857: [0x6b, 0x88],
  860: [0x24],
  861: [0x67],
  863: [0x1c, 0x6c],
  865: [0x08, 0x17, 0x66],
  866: [0x26, 0x65],
  874: [0x50, 0x7c],
  932: [0x13, 0x7b],
  936: [0x4d, 0x7a],
  949: [0x4e, 0x79],
  950: [0x4f, 0x78],
  1250: [0xc8],
  1251: [0xc9],
  1252: [0x03, 0x58, 0x59],
  1253: [0xcb],
  1254: [0xca],
  1255: [0x7d],
  1256: [0x7e],
  1257: [0xcc],
  10000: [0x04],
  10007: [0x96],
};
/** "The system's code page", which GDAL writes by default and reads as Latin-1. Text in other scripts gets it too. */
const ANSI_DRIVER = 0x57;

/** Undefined for a label that names nothing known. */
function decoderOf(label: string): Attempt | undefined {
  let encoding: string;
  try {
    encoding = canonicalEncoding(label);
  } catch {
    return undefined;
  }
  let decoder = strictDecoder(encoding);
  return (bytes) => {
    let text: string | undefined;
    try {
      // A field's width may have cut its last character in two. Streaming holds that back, and the flush throws.
      text = decoder.decode(bytes, { stream: true });
      decoder.decode();
    } catch {
      decoder = strictDecoder(encoding);
    }
    return text;
  };
}

/** `sample` holds texts of the file that are not ASCII. */
export function chooseDecoder(
  { name, cpg, driver, sample }: { name: string; cpg?: string; driver: number; sample: readonly Uint8Array[] },
  { encoding, onNotice }: ReadOptions,
): Decode {
  const fits = (label: string | undefined): boolean => {
    const attempt = label ? decoderOf(label) : undefined;
    return attempt !== undefined && sample.every((bytes) => attempt(bytes) !== undefined);
  };
  // Text in other encodings is hardly ever valid UTF-8, and programs that write UTF-8 often leave any driver in place.
  const showsUtf8 = sample.length === 0 || sample.some((bytes) => /\P{ASCII}/u.test(decodedAs("utf-8", bytes) ?? ""));
  const page = Object.keys(DRIVERS).find((key) => DRIVERS[Number(key)].includes(driver));
  const isAnsi = driver === ANSI_DRIVER && !cpg;
  const label =
    encoding ??
    [cpg, showsUtf8 ? "utf-8" : undefined, page].find(fits) ??
    guess(name, cpg, sample, isAnsi ? undefined : onNotice);
  // The canonical name is asked for only to refuse a label that is not known.
  const attempt = decoderOf(label) ?? decoderOf(canonicalEncoding(label));
  return (bytes) => {
    const text = attempt?.(bytes);
    if (text !== undefined) return text;
    throw new InputError(`Some text in ${name} is not valid ${quoted(label)}. Name its encoding with --encoding.`);
  };
}

/** Goes on, with a notice, if the letters are Latin. Other scripts are never guessed. */
function guess(name: string, cpg: string | undefined, sample: readonly Uint8Array[], onNotice?: OnNotice): string {
  const text = joinBytes(sample.flatMap((bytes) => [bytes, Uint8Array.of(LF)])).subarray(0, GUESSING_BYTES);
  const fault = cpg
    ? `is not in ${quoted(cpg)}, as its .cpg says`
    : "is not UTF-8 and has no .cpg to name its encoding";
  const likely = looksLatin(foreignWords(text)) ? [] : likelyEncodings(text).slice(0, 3);
  if (likely.length > 0) {
    const choices = likely.map((other) => `--encoding ${other} reads ${quoted(decodedAs(other, sample[0]) ?? "")}`);
    throw new InputError(`The text of ${name} ${fault}. Name it: ${choices.join("; ")}.`);
  }
  onNotice?.(`${name} ${fault}, so it is read as windows-1252. If letters look wrong, name another with --encoding.`);
  return "windows-1252";
}
