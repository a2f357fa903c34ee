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
  if (size >= 1e6 && size < 1e9 && size % 1e5 === 0) return `${value / 1e6}M`;
  if (size >= 1e4 && size < 1e6 && size % 1e3 === 0) return `${value / 1e3}k`;
  return formatNumber(value, 14);
}
