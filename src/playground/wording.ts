/** Messages in the page's words: its own controls and units, where others speak of options and flags. */
import { describeRow } from "../io/columns/lookup.js";
import type { Table } from "../io/types.js";
import { formatExact } from "../wording/numbers.js";
import { type Fact, inWords, libraryWording, type Phrase } from "../wording/phrase.js";

/** The label of the control for each option of the library, and for each flag that a reader of files may name. */
const CONTROLS: Record<string, string> = {
  minSize: "Minimum",
  maxSize: "Maximum",
  clusters: "Clusters",
  maxClusters: "Clusters",
  balance: "Balance",
  maxRadius: "Reach",
  serve: "Serve the most",
  weights: "Size is",
  objective: "Minimise",
  method: "Method",
  adjacency: "Connected",
  siteMinSizes: "Site minimum",
  siteMaxSizes: "Site maximum",
  "--columns": "Columns",
  "--weight": "Size is",
  "--contiguous": "Connected",
  "--contiguous queen": "Connected: by corners too",
};

/** Stands for a control that the page lacks. */
const ABSENT = "\0";
const MORE = "The quorate command has more options for this.";

/** Each of these passes over what is in quotes, which is the user's own text. */
const FLAG = /"[^"]*"|(?<![^\s(])--(?:contiguous queen|[a-z][a-z-]+)/g;
const SENTENCE = /(?:"[^"]*"|.)+?(?:\.(?= )|$) ?/gs;
const CLAUSE = /(?:"[^"]*"|.)+?(?=, or |; | unless |\.? ?$)/gs;

interface Rows {
  table: Table;
  rows: Int32Array;
}

/** What the page has read so far. */
export interface Source {
  points?: Rows;
  sites?: Rows;
  unit?: string;
}

function valueText(value: unknown, option: string, unit = ""): string {
  if (typeof value !== "number") return String(value);
  if (option === "balance") return `${formatExact(Number((100 * value).toPrecision(12)))}%`;
  return `${formatExact(value)} ${option === "maxRadius" ? unit : ""}`.trimEnd();
}

function control(name: string): string {
  return name in CONTROLS ? `“${CONTROLS[name]}”` : ABSENT;
}

function wordFact(fact: Fact, { points, sites, unit }: Source): string {
  if ("given" in fact) return valueText(fact.given, fact.of, unit);
  if ("suggestion" in fact) return valueText(fact.suggestion, fact.of, unit);
  if ("point" in fact && points) return `the point at ${describeRow(points.table, points.rows[fact.point])}`;
  if ("site" in fact && sites) return `the site at ${describeRow(sites.table, sites.rows[fact.site])}`;
  if (!("option" in fact)) return libraryWording(fact);
  const { option, value } = fact;
  if (option === "sites") return "sites";
  if (value === "exact") return ABSENT;
  return control(option) + (value === undefined ? "" : ` ${valueText(value, option, unit)}`);
}

/** Drops the advice that nobody could follow here. A sentence that starts with such advice goes altogether. */
function withoutAbsent(sentence: string): string {
  if (!sentence.includes(ABSENT)) return sentence;
  const [first, ...rest] =
    sentence
      .replace(/^It takes \0[^,]*, or /, "It takes ")
      .replace(/\.? ?$/, "")
      .match(CLAUSE) ?? [];
  if (!first || first.includes(ABSENT)) return "";
  return `${first}${rest.filter((clause) => !clause.includes(ABSENT)).join("")}. `;
}

export function inPageWords(message: string | Phrase, source: Source = {}): string {
  const text = inWords(message, (fact) => wordFact(fact, source)).replace(FLAG, (flag) =>
    flag.startsWith('"') ? flag : control(flag),
  );
  if (!text.includes(ABSENT)) return text;
  return `${text.replace(SENTENCE, withoutAbsent).trim()} ${MORE}`.trim();
}
