import { InputError } from "../../errors.js";
import { LIMITS, mebibytes } from "../limits.js";
import type { ReadOptions } from "../types.js";
import { quoted } from "../wording.js";
import { type Bytes, bytesInMemory, decodeUtf8, joinBytes, LF, lineAt, sliceBytes, startsWith } from "./bytes.js";
import { canonicalEncoding, strictDecoder } from "./decoder.js";
import { decodedAs, encodingOfHeader, foreignWords, likelyEncodings, looksLatin } from "./legacy.js";

/** Text as UTF-8 with no byte-order mark, whatever the file held. */
export interface Utf8Text {
  bytes: Bytes;
  /** Whether the file had a mark or another encoding: the sign of a program that needs a mark to recognise UTF-8. */
  marked: boolean;
  /** Whether `bytes` is a converted copy in memory. */
  transcoded?: boolean;
}

/** A faster test of UTF-8 than decoding it, where the platform has one. */
export type IsUtf8 = (data: Uint8Array) => boolean;

const WINDOW = 2 ** 22;
const SAMPLE = 2 ** 14;
export const MARKS: [encoding: string, mark: number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32", [0xff, 0xfe, 0, 0]],
  ["utf-32", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Follows a byte-order mark, then `--encoding`, then what XML declares, then strict UTF-8, and last guesses. */
export function toUtf8(raw: Bytes, name: string, options: ReadOptions, isUtf8: IsUtf8 = decodesAsUtf8): Utf8Text {
  const head = raw.read(0, 4096);
  const given = options.encoding === undefined ? undefined : canonicalEncoding(options.encoding);
  const [markedAs, mark] = MARKS.find(([, bytes]) => startsWith(head, bytes)) ?? [undefined, []];
  if (markedAs === "utf-32") throw new InputError(`${name} is in UTF-32, which is not supported. Save it as UTF-8.`);
  if (markedAs && given && given !== markedAs && !(given.startsWith("utf-16") && markedAs.startsWith("utf-16"))) {
    options.onNotice?.(`${name} is marked as ${markedAs}, so it is read as that and not as ${given}.`);
  }
  const body = sliceBytes(raw, mark.length);
  const known = markedAs ?? given ?? unmarkedUtf16(head) ?? declaredEncoding(head);
  if (known && known !== "utf-8") return { bytes: transcode(body, known, name), marked: true, transcoded: true };
  // A database export may have a stray NUL, but binary data has control bytes throughout.
  if (head.includes(0) && head.filter((byte) => byte < 9).length > 2 + head.length / 100) {
    throw new InputError(`${name} is neither text nor in a format that can be read. Export it as CSV.`);
  }

  const invalidAt = firstInvalidByte(body, isUtf8);
  if (invalidAt < 0) return { bytes: body, marked: markedAs !== undefined };
  if (known) {
    const advice = markedAs ? "Save it again as UTF-8" : "Save it again as UTF-8, or name its encoding with --encoding";
    throw new InputError(`${name} is not valid UTF-8 (line ${lineAt(body, invalidAt)}). ${advice}.`);
  }
  const bytes = transcode(body, guessEncoding(body, invalidAt, name, options), name);
  return { bytes, marked: true, transcoded: true };
}

/** XML may name its encoding. One that can be read this far is not UTF-16, whatever it says. */
function declaredEncoding(head: Uint8Array): string | undefined {
  const label = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w-]+)/.exec(decodeUtf8(head))?.[1];
  try {
    return label === undefined || /^utf/i.test(label) ? undefined : canonicalEncoding(label);
  } catch {
    return undefined;
  }
}

/** Goes on, with a notice, if the header settles it or the letters are Latin. Other scripts are never guessed. */
function guessEncoding(body: Bytes, invalidAt: number, name: string, { onNotice }: ReadOptions): string {
  const where = `${name} is not valid UTF-8 (line ${lineAt(body, invalidAt)})`;
  const around = body.read(Math.max(0, invalidAt - SAMPLE / 4), invalidAt + SAMPLE);
  // It starts with a line, and so not within a character.
  const sample = around.subarray(invalidAt > SAMPLE / 4 ? around.subarray(0, SAMPLE / 4).indexOf(LF) + 1 : 0);
  const asUtf8 = decodeUtf8(sample).match(/\P{ASCII}/gu) ?? [];
  if (asUtf8.filter((character) => character === "\ufffd").length < asUtf8.length / 4) {
    throw new InputError(`${where}, though other lines are. Correct that line, or save the file again as UTF-8.`);
  }
  const shown = (encoding: string): string =>
    quoted(/\p{L}{0,20}\P{ASCII}\p{L}{0,20}/u.exec(decodedAs(encoding, sample) ?? "")?.[0] ?? "");
  const named = encodingOfHeader(body.read(0, 1024));
  const likely = named || looksLatin(foreignWords(sample)) ? [] : likelyEncodings(sample).slice(0, 3);
  if (likely.length > 0) {
    const choices = likely.map((encoding) => `--encoding ${encoding} reads ${shown(encoding)}`).join("; ");
    throw new InputError(`${where}, and is probably ${likely[0]}. Name its encoding: ${choices}.`);
  }
  const encoding = named ?? "windows-1252";
  onNotice?.(
    `${where}, so it is read as ${encoding}. If words such as ${shown(encoding)} look wrong, name another with --encoding.`,
  );
  return encoding;
}

/** Digits and delimiters leave every second byte of UTF-16 zero. */
function unmarkedUtf16(head: Uint8Array): string | undefined {
  const zeros = [0, 0];
  for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) <= head.length / 8 || Math.min(...zeros) * 8 > Math.max(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decodesAsUtf8(data: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(data);
    return true;
  } catch {
    return false;
  }
}

function firstInvalidByte(bytes: Bytes, isUtf8: IsUtf8): number {
  for (let start = 0; start < bytes.length; ) {
    const data = bytes.read(start, start + WINDOW + 3);
    let end = Math.min(WINDOW, data.length);
    while (end < data.length && (data[end] & 0xc0) === 0x80) end++;
    if (!isUtf8(data.subarray(0, end))) {
      const repaired = new TextEncoder().encode(new TextDecoder("utf-8", { ignoreBOM: true }).decode(data));
      const offset = data.findIndex((byte, i) => byte !== repaired[i]);
      return start + Math.max(0, offset);
    }
    start += end;
  }
  return -1;
}

function transcode(bytes: Bytes, encoding: string, name: string): Bytes {
  if (bytes.length > LIMITS.heldBytes) {
    throw new InputError(`${name} is in ${encoding} and over ${mebibytes(LIMITS.heldBytes)}. Convert it to UTF-8.`);
  }
  const decoder = strictDecoder(encoding);
  const encoder = new TextEncoder();
  const parts: Uint8Array[] = [];
  try {
    // Node 20 decodes windows-1252 as Latin-1 unless it is streaming.
    for (let start = 0; start < bytes.length; start += WINDOW) {
      parts.push(encoder.encode(decoder.decode(bytes.read(start, start + WINDOW), { stream: true })));
    }
    parts.push(encoder.encode(decoder.decode()));
  } catch {
    throw new InputError(`${name} is not valid ${encoding}. Name its encoding with --encoding.`);
  }
  return bytesInMemory(joinBytes(parts));
}
