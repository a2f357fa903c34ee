// The encoding of a .dbf's text, which a .cpg beside it or a byte in its header may name.
import { isUtf8 } from "node:buffer";
import { InputError } from "../../../errors.js";
import { canonicalEncoding } from "../../files/encoding.js";
import type { ReadOptions } from "../../types.js";
import { quoted } from "../../wording.js";

export type Decode = (bytes: Uint8Array) => string;

/** The header's language drivers, by code page. */
const DRIVERS: Record<number, number[]> = {
  437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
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
};

const LABELS: Record<string, string> = {
  866: "ibm866",
  932: "shift_jis",
  936: "gbk",
  949: "euc-kr",
  950: "big5",
  65001: "utf-8",
};

/** Bytes 128 to 255 in the code pages of DOS, which `TextDecoder` lacks. */
const DOS_PAGES: Record<string, string> = {
  437:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0",
  850:
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0",
  852:
    "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐" +
    "└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u00ad˝˛ˇ˘§÷¸°¨˙űŘř■\u00a0",
};

/** Undefined for a label that names nothing known. A .cpg may hold `UTF-8`, `1251`, `ANSI 1251` or `88591`. */
function decoderOf(label: string): Decode | undefined {
  const page = /^(?:(?:ansi|oem|cp|ibm|windows)[-_ ]?)?(\d{3,5})$/i.exec(label)?.[1] ?? "";
  if (DOS_PAGES[page]) {
    return (bytes) => Array.from(bytes, (byte) => DOS_PAGES[page][byte - 128] ?? String.fromCharCode(byte)).join("");
  }
  const part = /^(?:iso)?[-_ ]?8859[-_ ]?(\d+)$/i.exec(label)?.[1];
  let decoder: TextDecoder;
  try {
    const spelled = part ? `iso-8859-${part}` : page ? (LABELS[page] ?? `windows-${page}`) : label;
    decoder = new TextDecoder(canonicalEncoding(spelled), { ignoreBOM: true });
  } catch {
    return undefined;
  }
  return (bytes) => {
    // A field's width may have cut its last character in two. Streaming holds that back, and the flush drops it.
    const text = decoder.decode(bytes, { stream: true });
    decoder.decode();
    return text;
  };
}

/** `sample` holds texts of the file that are not ASCII. */
export function chooseDecoder(
  { name, cpg, driver, sample }: { name: string; cpg?: string; driver: number; sample: readonly Uint8Array[] },
  { encoding, onNotice }: ReadOptions,
): Decode {
  const fits = (decode: Decode | undefined): decode is Decode =>
    decode !== undefined && sample.every((bytes) => !decode(bytes).includes("\ufffd") || isUtf8(bytes));
  if (encoding !== undefined) {
    const decode = decoderOf(encoding) ?? decoderOf(canonicalEncoding(encoding));
    if (fits(decode)) return decode;
    throw new InputError(`The text of ${name} is not valid ${quoted(encoding)}. Name its encoding with --encoding.`);
  }
  // Text in other encodings is hardly ever valid UTF-8, and programs that write UTF-8 often leave any driver in place.
  const page = Object.keys(DRIVERS).find((key) => DRIVERS[Number(key)].includes(driver));
  const known = [cpg, "utf-8", page].map((label) => (label ? decoderOf(label) : undefined)).find(fits);
  if (known) return known;
  const fault = cpg
    ? `is not in ${quoted(cpg)}, as its .cpg says`
    : "is not UTF-8 and has no .cpg to name its encoding";
  onNotice?.(`${name} ${fault}, so it is read as windows-1252. If letters look wrong, name another with --encoding.`);
  return decoderOf("1252") as Decode;
}
