import { isNumber, plainNumber, unwrap } from "../numbers/written.js";

export type Axis = "longitude" | "latitude";

export interface Angle {
  degrees: number;
  /** Known if a hemisphere letter was given. */
  axis?: Axis;
}

const PART = String.raw`(\d+(?:[.,]\d+)?)`;
const ANGLE = new RegExp(
  `^([NSEWO])? ?([+-])? ?${PART}(?:(?: ?(?:°|deg|d|:) ?| )(?:${PART}(?:(?: ?['m:] ?| )(?:${PART} ?"?)?)?)?)? ?([NSEWO])?$`,
  "i",
);
const SIMPLE_PAIR = /^(-?\d+\.\d+), ?(-?\d+\.\d+)$/;
const LONGEST = 120;

function evenOut(text: string): string {
  return unwrap(text.replace(/[º˚]/g, "°").replace(/[′’´‘]/g, "'"))
    .replace(/''|′′|[”“]/g, '"')
    .replace(/\s+/g, " ");
}

/** Reads decimal degrees, or degrees, minutes and seconds, with a sign or a hemisphere letter at either end. */
export function parseAngle(text: string): Angle | undefined {
  const match = text.length <= LONGEST ? ANGLE.exec(evenOut(text)) : null;
  if (!match) return undefined;
  const [, before, sign, ...rest] = match;
  const after = rest.pop();
  const parts = rest.filter((part) => part !== undefined).map((part) => Number(part.replace(",", ".")));
  const letter = (before ?? after)?.toUpperCase();
  // O is east in German and Dutch but west in French and Spanish, so it is never guessed.
  if ((before && after) || letter === "O" || (sign === "-" && (letter === "N" || letter === "E"))) return undefined;
  if (parts.some((part, i) => (i > 0 && part > 60) || (i < parts.length - 1 && !Number.isInteger(part)))) {
    return undefined;
  }
  const [whole, minutes = 0, seconds = 0] = parts;
  const size = whole + minutes / 60 + seconds / 3600;
  const degrees = sign === "-" || letter === "S" || letter === "W" ? -size : size;
  if (!letter) return { degrees };
  return { degrees, axis: letter === "N" || letter === "S" ? "latitude" : "longitude" };
}

/** Reads two coordinates from one text, such as `48.85, 2.35`, `(48,85; 2,35)` or `48°51'N 2°21'E`, in their order. */
export function parsePair(text: string): [Angle, Angle] | undefined {
  if (text.length > LONGEST) return undefined;
  const [, a, b] = SIMPLE_PAIR.exec(text) ?? [];
  if (a !== undefined) return [{ degrees: Number(a) }, { degrees: Number(b) }];
  const bare = evenOut(text).replace(/^[([] ?(.*?) ?[)\]]$|^geo:/i, "$1");
  for (const separator of [/[;|/]/, /, /, / /, /,/, /(?<=\d\W*[NSEW]) /i, / (?=[NSEW] ?\d)/i, /(?<=") /]) {
    const halves = bare.split(separator).map((half) => half.trim());
    if (halves.length !== 2) continue;
    const [first, second] = halves.map((half) => {
      const degrees = plainNumber(half);
      return Number.isNaN(degrees) ? parseAngle(half) : { degrees };
    });
    if (first && second && (!first.axis || first.axis !== second.axis)) return [first, second];
  }
  return undefined;
}

/** Reads two coordinates and a height, such as `2.35,48.85,0`. Their decimal points show that no comma is one. */
export function parseTriple(text: string): number[] | undefined {
  const numbers = text.length <= LONGEST && text.includes(".") ? text.split(",") : [];
  const values = numbers.length === 3 ? numbers.map((number) => plainNumber(number.trim())) : [Number.NaN];
  // 1,234,567.5 is one number.
  return values.some(Number.isNaN) || isNumber(text) ? undefined : values;
}
