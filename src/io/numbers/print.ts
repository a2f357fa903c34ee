import { DOT, MINUS, ZERO } from "../files/bytes.js";
import { POWERS_OF_TEN, productError } from "./exact.js";

/** No number takes more bytes. */
export const NUMBER_BYTES = 32;

const digits = new Uint8Array(17);

/** Writes the fewest digits that read back as exactly `value`, and returns the offset after them. */
export function printNumber(out: Uint8Array, offset: number, value: number, mark: number): number {
  let at = offset;
  if (value < 0) out[at++] = MINUS;
  const size = Math.abs(value);
  if (size === (size | 0)) return printInteger(out, at, size | 0);
  const whole = size >= 1e-6 && size < 1e14 ? findDigits(size) : Number.NaN;
  if (Number.isNaN(whole)) return printAsText(out, at, size, mark);

  let count = 17;
  while (count > whole && digits[count - 1] === ZERO) count--;
  if (whole <= 0) {
    out[at++] = ZERO;
    out[at++] = mark;
    for (let i = whole; i < 0; i++) out[at++] = ZERO;
  }
  for (let i = 0; i < count; i++) {
    if (i === whole && i > 0) out[at++] = mark;
    out[at++] = digits[i];
  }
  return at;
}

function printInteger(out: Uint8Array, at: number, value: number): number {
  let length = 1;
  while (value >= POWERS_OF_TEN[length]) length++;
  fillDigits(out, at, at + length, value);
  return at + length;
}

function fillDigits(out: Uint8Array, start: number, end: number, value: number): void {
  let rest = value | 0;
  for (let i = end - 1; i >= start; i--) {
    const next = (rest / 10) | 0;
    out[i] = ZERO + rest - next * 10;
    rest = next;
  }
}

/**
 * Fills `digits` and returns how many stand before the decimal mark, or NaN in the rare cases that it cannot decide.
 * Seventeen digits always read back. Fewer do if what they change is too small to move `value` to another double.
 */
function findDigits(value: number): number {
  let power = 3;
  while (power < 22 && value * POWERS_OF_TEN[power] < 1e16) power++;
  const scale = POWERS_OF_TEN[power];
  const scaled = value * scale;
  let high = Math.floor(scaled / 1e8);
  const exactLow = scaled - high * 1e8 + productError(value, scale, scaled);

  // The margin covers the rounding of `exactLow`, which is below 1e-8 of a unit.
  const step = 1.000001 / scale;
  let low = Math.round(exactLow / 100) * 100;
  if (value + (low - exactLow) * step !== value) low = Math.round(exactLow / 10) * 10;
  if (value + (low - exactLow) * step !== value) low = Math.round(exactLow);
  const carry = Math.floor(low / 1e8);
  high += carry;
  if (high < 1e8 || high >= 1e9) return Number.NaN;
  fillDigits(digits, 0, 9, high);
  fillDigits(digits, 9, 17, low - carry * 1e8);
  return 17 - power;
}

function printAsText(out: Uint8Array, at: number, value: number, mark: number): number {
  const text = String(value);
  for (let i = 0; i < text.length; i++) out[at + i] = text.charCodeAt(i) === DOT ? mark : text.charCodeAt(i);
  return at + text.length;
}
