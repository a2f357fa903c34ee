// Text that is not UTF-8 does not say what it is. This tells what it may be, and when that is sure enough to go on.
import { coordinateName } from "../columns/names.js";
import { strictDecoder } from "./decoder.js";

/** Encodings of one byte for each letter, with the letters that make up about two thirds of a text. */
const ALPHABETS: Record<string, string> = {
  "windows-1251": "оаеинрствлкд",
  "koi8-r": "оаеинрствлкд",
  ibm866: "оаеинрствлкд",
  "windows-1253": "αοιετνηρςκλσ",
  "windows-1255": "יוהלראמתבנשק",
  "windows-1256": "اليمونربةتدس",
  "windows-874": "านรอกเงมยลวี",
};

/** Encodings of two bytes for each character: the codes of the everyday ones, and the commonest in names and places. */
const IDEOGRAPHS: Record<string, [everyday: RegExp, commonest: string]> = {
  gbk: [/^[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/, "国市区县省路街镇村中大东西南北山海江河州城安新店学名称地址"],
  shift_jis: [/^[\x81-\x83\x88-\x98]./s, "国市区県町村丁目中大東西南北山川田島本店学名称所のーンスルア"],
  "euc-kr": [/^[\xa1\xb0-\xc8][\xa1-\xfe]/, "국시구군도동로길리서울대남부산경기주천이스아명소점교"],
  big5: [/^[\xa1\xa4-\xc6]./s, "國市區縣路街鎮鄉村里中大東西南北山台臺新店學名稱地址號"],
  "euc-jp": [/^[\xa1\xa4\xa5\xb0-\xcf][\xa1-\xfe]/, "国市区県町村丁目中大東西南北山川田島本店学名称所のーンスルア"],
};

const LATIN = ["windows-1252", "windows-1250", "windows-1254", "windows-1257"];
/** A run of letters that has a byte beyond ASCII. The bound keeps the search linear. */
const WORD = /[A-Za-z]{0,40}[\x80-\xff][A-Za-z\x80-\xff]{0,80}/g;

/** Undefined if the bytes are not in this encoding. They may end within a character. */
export function decodedAs(encoding: string, data: Uint8Array): string | undefined {
  try {
    return strictDecoder(encoding).decode(data, { stream: true });
  } catch {
    return undefined;
  }
}

/** The encoding under which the start of a file names a latitude and a longitude in words beyond ASCII. */
export function encodingOfHeader(head: Uint8Array): string | undefined {
  return [...LATIN, ...Object.keys(ALPHABETS), ...Object.keys(IDEOGRAPHS)].find((encoding) => {
    const names = decodedAs(encoding, head)?.match(/[^,;|\t\r\n":]+/g) ?? [];
    const roles = names.filter((name) => /\P{ASCII}/u.test(name)).map((name) => coordinateName(name)?.role);
    return roles.includes("latitude") && roles.includes("longitude");
  });
}

/** The words that have bytes beyond ASCII, as one character for each byte. */
export function foreignWords(sample: Uint8Array): string[] {
  return String.fromCharCode(...sample).match(WORD) ?? [];
}

/** In languages written in Latin letters, those with accents stand among plain ones. */
export function looksLatin(words: readonly string[]): boolean {
  const isOdd = (word: string): boolean => {
    // Quotation marks, dashes, hard spaces and the like may stand at either end.
    const core = word.replace(/^[\x84\x91-\x94\x96\x97\xa0\xa1\xab\xbf]|[\x85\x91-\x94\x99\xa0\xae\xb2\xbb]$/g, "");
    const high = core.match(/[\x80-\xff]/g)?.length ?? 0;
    const signs = core.match(/[\x81-\x83\x86-\x89\xa2\xa4\xa6-\xa9\xac-\xaf\xb4-\xb8]/g)?.length ?? 0;
    return high > 1 && (signs > 1 || high > 0.7 * core.length);
  };
  return words.filter(isOdd).length <= words.length / 2;
}

/** The encodings for other scripts that the sample is valid in. The first needs the fewest bits to spell its words. */
export function likelyEncodings(sample: Uint8Array): string[] {
  const words = foreignWords(sample).join(" ");
  const bits = new Map<string, number>();
  for (const [encoding, frequent] of Object.entries(ALPHABETS)) {
    const letters = decodedAs(encoding, sample)?.match(/\P{ASCII}/gu);
    const cost = (letter: string): number =>
      frequent.includes(letter) ? 4.2 : /[\p{L}\p{M}]/u.test(letter) ? 7.5 : 12;
    // Latin letters within the words of another alphabet are as rare as signs.
    const latin = words.match(/[A-Za-z](?=[\x80-\xff])/g)?.length ?? 0;
    if (letters) bits.set(encoding, letters.reduce((sum, letter) => sum + cost(letter), 0) + 12 * latin);
  }
  const codes = String.fromCharCode(...sample).match(/[\x80-\xff].?/gs) ?? [];
  for (const [encoding, [everyday, commonest]] of Object.entries(IDEOGRAPHS)) {
    const characters = decodedAs(encoding, sample)?.match(/\P{ASCII}/gu);
    const saved = 5 * (characters?.filter((character) => commonest.includes(character)).length ?? 0);
    if (characters)
      bits.set(
        encoding,
        codes.reduce((sum, code) => sum + (everyday.test(code) ? 12 : 20), -saved),
      );
  }
  return [...bits].sort((a, b) => a[1] - b[1]).map(([encoding]) => encoding);
}
