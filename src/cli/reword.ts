// The library speaks of options and indices. The user knows flags and lines.
import { InfeasibleError, InputError } from "../errors.js";
import { describeRow } from "../io/columns/lookup.js";
import { quoted } from "../io/wording.js";
import { flagOf, type Request } from "./request.js";

type Source = Pick<Request, "table" | "points" | "sites">;

const RENAMED: Record<string, string> = { weights: "--weight", groups: "--by", quotas: "--quota" };
const ANY_OPTION =
  "method|metric|objective|centers|standardize|epsilon|seed|threads|outliers|sites|weights|groups|quotas";

/** Quoted text is the user's own, unless it is an option's value. */
const TERMS = new RegExp(
  [
    String.raw`(?<![-\w])(?<option>method|metric|objective|centers|standardize):? "(?<value>[a-z-]+)"`,
    String.raw`"(?:[^"\\]|\\.)*"`,
    String.raw`\b(?<camel>minSize|maxSize|maxRadius|openSites|timeLimit)\b`,
    `\`(?<ticked>${ANY_OPTION})\``,
    String.raw`(?<![-\w])(?<plain>outliers|epsilon|standardize)\b`,
    String.raw`\b(?<noun>[Pp]oint|[Ss]ite) (?<index>\d+)\b`,
  ].join("|"),
  "g",
);

export function reword(message: string, source: Source): string {
  return message.replace(TERMS, (whole, ...rest) => {
    const { option, value, camel, ticked, plain, noun, index } = rest.at(-1);
    if (option) return `${flagOf(option)} ${value}`;
    if (noun) return locate(noun, Number(index), source) ?? whole;
    const name = camel ?? ticked ?? plain;
    return name ? (RENAMED[name] ?? flagOf(name)) : whole;
  });
}

function locate(noun: string, index: number, source: Source): string | undefined {
  const isSite = noun.toLowerCase() === "site";
  const { table, points } = (isSite && source.sites) || source;
  if (index >= points.rows.length) return undefined;
  const place = describeRow(table, points.rows[index]);
  const article = noun === noun.toLowerCase() ? "the" : "The";
  return isSite ? `${article} site at ${place} of ${quoted(table.name)}` : `${article} point at ${place}`;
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
