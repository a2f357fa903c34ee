// The library speaks of options, indices and kilometres. The user knows flags, lines and --unit.
import { InfeasibleError, InputError } from "../../errors.js";
import { describeRow } from "../../io/columns/lookup.js";
import { fromUnit, toUnit } from "../terminal/units.js";
import { flagOf, type Request } from "./request.js";

type Source = Pick<Request, "table" | "points" | "sites" | "unit">;

const RENAMED: Record<string, string> = {
  weights: "--weight",
  groups: "--by",
  quotas: "--quota",
  "candidate sites": "--sites",
  "your own distances": "--distances",
};

/** These are also ordinary words, so they name an option only where a sentence sets them apart. */
const PLAIN_WORDS = `${Object.keys(RENAMED).join("|")}|metric|sites|threads|seed`;

const TERMS = new RegExp(
  [
    String.raw`(?:[Tt]he )?(?<![-\w])(?<option>method|metric|objective|centers|standardize):? "(?<value>[a-z-]+)"`,
    // Any other quoted text is the user's own, and is matched only to be left alone.
    String.raw`"(?:[^"\\]|\\.)*"`,
    String.raw`\b(?<radius>maxRadius(?: of at least)?) (?<length>\d+(?:\.\d+)?(?:e[+-]?\d+)?)`,
    String.raw`(?<![-\w])(?<name>minSize|maxSize|maxRadius|openSites|timeLimit|outliers|epsilon|standardize)\b`,
    `(?<=^|^Using |^Using [^:]* with )(?<word>${PLAIN_WORDS})(?= with | is )`,
    String.raw`\b(?<noun>[Pp]oint|[Ss]ite) (?<index>\d+)\b`,
  ].join("|"),
  "g",
);

export function reword(message: string, source: Source): string {
  return message.replace(TERMS, (whole, ...rest) => {
    const { option, value, radius, length, name, word, noun, index } = rest.at(-1);
    if (option) return `${flagOf(option)} ${value}`;
    if (radius)
      return `${radius.replace("maxRadius", "--max-radius")} ${inUnit(Number(length), source, radius.endsWith("least"))}`;
    if (noun) return locate(noun, Number(index), source) ?? whole;
    return (name ?? word) ? (RENAMED[word] ?? flagOf(name ?? word)) : whole;
  });
}

/** Rounding hides the noise of the conversion, but must not take a suggested minimum below what would work. */
function inUnit(length: number, { unit }: Source, isMinimum: boolean): number {
  if (unit === null || unit === "km") return length;
  const rounded = Number(toUnit(length, unit).toPrecision(11));
  return isMinimum && fromUnit(rounded, unit) < length ? Number((rounded * (1 + 2e-10)).toPrecision(11)) : rounded;
}

function locate(noun: string, index: number, source: Source): string | undefined {
  const isSite = noun.toLowerCase() === "site";
  const { table, points } = (isSite && source.sites) || source;
  if (index >= points.rows.length) return undefined;
  const place = describeRow(table, points.rows[index]);
  const article = noun === noun.toLowerCase() ? "the" : "The";
  return isSite ? `${article} site at ${place} of ${table.name}` : `${article} point at ${place}`;
}

/** Runs a call to the library, and rewords what it throws. */
export async function reworded<T>(source: Source, call: () => T | Promise<T>): Promise<T> {
  try {
    return await call();
  } catch (error) {
    if (error instanceof InputError || error instanceof InfeasibleError) error.message = reword(error.message, source);
    throw error;
  }
}
