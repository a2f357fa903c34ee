// Sentences that keep their facts apart from their text. The library speaks of options, indices and kilometres, and the
// command of flags, lines and --unit, so each puts the facts into its own words.

/** Something that a message names. Indices are those of the input, and lengths are in the library's unit. */
export type Fact =
  /** An option, alone or with its value. */
  | { option: string; value?: unknown }
  /** The value that the option `of` was given. */
  | { given: unknown; of: string }
  /** A value of the option `of` that could work. */
  | { suggestion: number; of: string }
  | { point: number }
  | { site: number }
  /** The points of each island, which is a connected component of `adjacency`. */
  | { islands: number[][] }
  | { cluster: number };

export type Phrase = readonly (string | Fact)[];

/** How a front end names each kind of fact. */
export type Wording = (fact: Fact) => string;

/** A template whose gaps take text, facts and other phrases: say`The weight of ${{ point }} is ${weight}.` */
export function say(texts: TemplateStringsArray, ...gaps: (string | number | Fact | Phrase)[]): Phrase {
  const filled = gaps.map((gap) => (typeof gap === "object" && gap !== null ? gap : String(gap)));
  return texts.flatMap((text, i) => [text, filled[i] ?? ""].flat());
}

/** An option with a value that could work. */
export function using(option: string, suggestion: number): Phrase {
  return say`${{ option }} ${{ suggestion, of: option }}`;
}

export function joinPhrases(phrases: readonly (string | Phrase)[], separator: string): Phrase {
  return phrases.flatMap((phrase, i) => say`${i > 0 ? separator : ""}${phrase}`);
}

export function inWords(phrase: string | Phrase, wording: Wording = libraryWording): string {
  if (typeof phrase === "string") return phrase;
  return phrase.map((part) => (typeof part === "string" ? part : wording(part))).join("");
}

/** What the library is told by the form of its input, and not by an option. */
const INPUT_NAMES: Record<string, string> = { distances: "your own distances", siteCount: "candidate sites" };

export function libraryWording(fact: Fact): string {
  if ("given" in fact) return show(fact.given);
  if ("suggestion" in fact) return String(fact.suggestion);
  if ("point" in fact) return `point ${fact.point}`;
  if ("site" in fact) return `site ${fact.site}`;
  if ("islands" in fact) return fact.islands.length === 1 ? "1 island" : `${fact.islands.length} islands`;
  if ("cluster" in fact) return `cluster ${fact.cluster}`;
  const name = INPUT_NAMES[fact.option] ?? fact.option;
  return fact.value === undefined ? name : `${name} ${show(fact.value)}`;
}

/** Any value that a caller may have passed, briefly. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return "an array";
  if (typeof value === "object" && value !== null) return "an object";
  return typeof value === "function" ? "a function" : String(value);
}
