/** Numbers as the report words them. The locale is fixed, so that a page reads the same for everyone it is sent to. */

const formats = new Map<number, Intl.NumberFormat>();

/** At least `digits` significant digits, and every digit before the point. */
export function formatNumber(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 1e12 || size < 1e-5) return Number(value.toPrecision(digits)).toExponential().replace("e+", "e");
  const maximumSignificantDigits = Math.min(17, Math.max(digits, Math.floor(Math.log10(size)) + 1));
  let format = formats.get(maximumSignificantDigits);
  if (!format) {
    format = new Intl.NumberFormat("en-US", { maximumSignificantDigits });
    formats.set(maximumSignificantDigits, format);
  }
  return format.format(value);
}

/** A number that the user gave, such as a minimum, is never rounded. */
export function formatExact(value: number): string {
  return formatNumber(value, 15);
}

export function formatLength(value: number, unit: string, digits = 4): string {
  return `${formatNumber(value, digits)} ${unit}`.trimEnd();
}

/** A lower bound that was rounded up would claim more than is proved, so this rounds down. */
export function formatBound(value: number, unit: string): string {
  if (value === 0) return formatLength(0, unit);
  const [mantissa, exponent] = value.toExponential(14).split("e");
  const digits = value < 1e12 ? Math.max(4, Number(exponent) + 1) : 4;
  return formatLength(Number(`${mantissa.slice(0, digits + 1)}e${exponent}`), unit);
}

export function plural(count: number, noun: string): string {
  return `${formatExact(count)} ${noun}${count === 1 ? "" : "s"}`;
}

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
