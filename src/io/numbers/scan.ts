import { decodeUtf8, MINUS, PLUS, ZERO } from "../files/bytes.js";
import { POWERS_OF_TEN, productError } from "./exact.js";

const LETTER_E = 101;
const EXPONENT = /^[eE][+-]?\d+$/;

/**
 * The finite number that the bytes spell as sign, digits, `mark`, digits and exponent, or else NaN. It equals what
 * `Number` gives, without making a string in the usual cases.
 */
export function scanNumber(data: Uint8Array, start: number, end: number, mark: number): number {
  if (start >= end) return Number.NaN;
  const negative = data[start] === MINUS;
  const first = negative || data[start] === PLUS ? start + 1 : start;
  // The digits are head × 10^tailDigits + tail, with the head below 10^15 and so exact.
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let markAt = -1;
  let i = first;
  for (; i < end; i++) {
    const digit = data[i] - ZERO;
    if (digit >>> 0 > 9) {
      if (data[i] !== mark || markAt >= 0) break;
      markAt = i;
    } else if (head < 1e14) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  if (i - first === (markAt < 0 ? 0 : 1)) return Number.NaN;
  if (i < end) {
    const hasExponent = (data[i] | 32) === LETTER_E && EXPONENT.test(decodeUtf8(data, i, end));
    return hasExponent ? parseAsText(data, start, end) : Number.NaN;
  }
  const decimals = markAt < 0 ? 0 : end - markAt - 1;
  if (decimals > 22 || tailDigits > 7) return parseAsText(data, start, end);
  const divisor = POWERS_OF_TEN[decimals];
  const value = tailDigits === 0 ? head / divisor : divideLong(head, tail, tailDigits, divisor);
  if (Number.isNaN(value)) return parseAsText(data, start, end);
  return negative ? -value : value;
}

/** Divides in about 100 bits of precision, and gives NaN if even that leaves the rounding in doubt. */
function divideLong(head: number, tail: number, tailDigits: number, divisor: number): number {
  const scale = POWERS_OF_TEN[tailDigits];
  const high = head * scale;
  const low = productError(head, scale, high) + tail;
  const quotient = (high + low) / divisor;
  const product = quotient * divisor;
  const correction = (high - product + low - productError(quotient, divisor, product)) / divisor;
  const doubt = quotient * 1e-27;
  const value = quotient + (correction + doubt);
  return value === quotient + (correction - doubt) ? value : Number.NaN;
}

function parseAsText(data: Uint8Array, start: number, end: number): number {
  const value = Number(decodeUtf8(data, start, end).replace(",", "."));
  return Number.isFinite(value) ? value : Number.NaN;
}
