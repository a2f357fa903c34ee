// Numbers as people read them. They ignore the locale, so that a summary or a page is the same for everyone.

/** At least `digits` significant digits, and every digit before the point, with thousands separators. */
function format(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return Number(value.toPrecision(digits)).toExponential();
  const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return String(rounded).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** For a count, or a number that the user gave. */
export function formatExact(value: number): string {
  return format(value, 15);
}

/** A share as a percentage. It is rounded up, since it is a promise. */
export function formatGap(share: number): string {
  const steps = share < 0.1 ? 10 : 1;
  return `${formatExact(Math.max(1, Math.ceil(share * 100 * steps - 1e-9)) / steps)}%`;
}

/** A share that is given as a number, or as a percentage such as "5%". NaN for anything else. */
export function shareOf(value: unknown): number {
  if (typeof value === "number") return value;
  const percent = typeof value === "string" && /^\s*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*%$/i.exec(value);
  return percent ? Number((Number(percent[1]) / 100).toPrecision(15)) : Number.NaN;
}

/** The formats of measured values, for a front end that shows `usual` significant digits. */
export function withDigits(usual: number) {
  const formatNumber = (value: number, digits = usual): string => format(value, digits);
  const formatLength = (value: number, unit: string): string => `${formatNumber(value)} ${unit}`.trimEnd();
  /** A lower bound that was rounded up would claim more than is proved, so this rounds down. */
  const formatBound = (value: number, unit: string): string => {
    if (!(value > 0 && value < Infinity)) return formatLength(value, unit);
    const [mantissa, exponent] = value.toExponential(14).split("e");
    const digits = value < 1e15 ? Math.max(usual, Number(exponent) + 1) : usual;
    return formatLength(Number(`${mantissa.slice(0, digits + 1)}e${exponent}`), unit);
  };
  return { formatNumber, formatLength, formatBound };
}
