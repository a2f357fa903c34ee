import { InputError } from "../../errors.js";
import { quoted } from "../wording.js";
import { DOS_PAGES } from "./dos-pages.js";

/** Throws at bytes that the encoding does not have. */
export interface Decoder {
  decode(data?: Uint8Array, options?: { stream: boolean }): string;
}

/** The Windows code pages whose numbers `TextDecoder` does not know. */
const CODE_PAGES: Record<string, string> = {
  874: "windows-874",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  10000: "macintosh",
  10007: "x-mac-cyrillic",
  20866: "koi8-r",
  20932: "euc-jp",
  21866: "koi8-u",
  54936: "gb18030",
  65001: "utf-8",
};

/** Takes the spellings of the web, of Python and R, and of a Shapefile's .cpg, such as `ANSI 1251` and `88591`. */
export function canonicalEncoding(label: string): string {
  const spelled = label
    .trim()
    .toLowerCase()
    .replace(/^utf-?(8|16)[-_]?(le|be|)(-sig)?$/, "utf-$1$2")
    .replace(/^latin-/, "latin")
    .replace(/^(?:(?:iso)?[-_ ]?8859[-_ ]?|(?:cp)?2859)(\d+)$/, "iso-8859-$1")
    .replace(/^(big|gb)[-_ ](?=\d)/, "$1")
    .replace(/^(euc|koi8|shift|tis)[-_ ]?/, "$1-")
    .replace(/^(?:cp|ms|windows|ansi|oem|ibm)?[-_ ]?(\d+)$/, (_, page) => CODE_PAGES[page] ?? `cp${page}`)
    .replace(/^mac[-_]?roman$/, "macintosh");
  try {
    return Object.hasOwn(DOS_PAGES, spelled) ? spelled : new TextDecoder(spelled).encoding;
  } catch {
    throw new InputError(`--encoding ${quoted(label)} is not known. Try utf-8, utf-16, windows-1250 or shift_jis.`);
  }
}

/** `encoding` is a canonical name. */
export function strictDecoder(encoding: string): Decoder {
  if (encoding === "euc-kr") return new KoreanDecoder();
  const upper = DOS_PAGES[encoding];
  const letterOf = (byte: number): string =>
    upper[byte - 128] === "\ufffd" ? refuse(encoding) : (upper[byte - 128] ?? String.fromCharCode(byte));
  if (upper) return { decode: (data) => Array.from(data ?? [], letterOf).join("") };
  // Only under this name does Node read the four-byte characters that the standard gives to both.
  return new TextDecoder(encoding === "gbk" ? "gb18030" : encoding, { fatal: true });
}

/** As `TextDecoder` does. */
function refuse(encoding: string): never {
  throw Object.assign(new TypeError(`The data is not valid ${encoding}`), {
    code: "ERR_ENCODING_INVALID_ENCODED_DATA",
  });
}

let koreanCharacters: string[] | undefined;

/** Node reads EUC-KR without the syllables that Windows adds to it, and turns those into other characters. */
class KoreanDecoder implements Decoder {
  private lead = 0;

  decode(data: Uint8Array = new Uint8Array(0), options?: { stream: boolean }): string {
    koreanCharacters ??= codePage949();
    let text = "";
    for (const byte of data) {
      if (this.lead === 0 && byte > 127) this.lead = byte;
      else {
        text += koreanCharacters[256 * this.lead + byte] ?? refuse("euc-kr");
        this.lead = 0;
      }
    }
    return this.lead === 0 || options?.stream ? text : refuse("euc-kr");
  }
}

/** The character of each code. The syllables that EUC-KR lacks fill the free codes, in the order of Unicode. */
function codePage949(): string[] {
  const characters = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
  const decoder = new TextDecoder("euc-kr");
  const free: number[] = [];
  for (let code = 0x8141; code <= 0xfefe; code++) {
    const [lead, trail] = [code >> 8, code & 255];
    if (lead > 0xa0 && trail > 0xa0) {
      const character = decoder.decode(Uint8Array.of(lead, trail));
      if (!character.includes("\ufffd")) characters[code] = character;
    } else if (/[A-Za-z\x81-\xfe]/.test(String.fromCharCode(trail))) free.push(code);
  }
  const known = new Set(characters);
  const syllables = Array.from({ length: 11_172 }, (_, i) => String.fromCharCode(0xac00 + i));
  for (const [i, syllable] of syllables.filter((other) => !known.has(other)).entries()) characters[free[i]] = syllable;
  return characters;
}
