/** Text and the ticks of axes, as the report shows them. */
import { withDigits } from "../wording/numbers.js";

export const { formatNumber, formatLength, formatBound } = withDigits(4);

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  const characters = Array.from(text.slice(0, 2 * length + 2));
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}

/** Such as "Radius (km)". */
export function withUnit(heading: string, unit: string): string {
  return unit ? `${heading} (${unit})` : heading;
}

/** A picture cannot measure the reader's font, so this estimates for a wide one. */
export function textWidth(text: string, size: number, bold = false): number {
  let ems = 0;
  for (const character of text) {
    if (/[ijlI.,:;'|! ]/.test(character)) ems += 0.31;
    else if (/[frt()-]/.test(character)) ems += 0.4;
    else if (character >= "\u2e80" || /[mwMW%@…]/.test(character)) ems += 0.98;
    else ems += /\p{Lu}/u.test(character) ? 0.71 : 0.62;
  }
  return ems * size * (bold ? 1.13 : 1);
}

export function fitText(text: string, width: number, size: number, bold = false): string {
  let fitted = text;
  for (let length = Math.ceil((4 * width) / size); length > 0 && textWidth(fitted, size, bold) > width; length--) {
    fitted = shorten(text, length);
  }
  return fitted;
}

/** The least of 1, 2 and 5 times a power of ten that is at least `size`. */
export function roundStep(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([1, 2, 5].find((factor) => factor * power >= size) ?? 10);
}

/** The multiples of `step` from `low` to `high`; none if floating point cannot tell them apart. */
export function multiples(low: number, high: number, step: number): number[] {
  const first = Math.ceil(low / step);
  if (!(Math.abs(first) < 1e14)) return [];
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

export function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e9 && size < 1e12 && size % 1e8 === 0) return `${value / 1e9}bn`;
  if (size >= 1e6 && size < 1e9 && size % 1e5 === 0) return `${value / 1e6}M`;
  if (size >= 1e4 && size < 1e6 && size % 1e3 === 0) return `${value / 1e3}k`;
  return formatNumber(value, 14);
}
