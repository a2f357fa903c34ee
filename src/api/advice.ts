// Which changes to suggest to a request that cannot be met. A suggestion is one that the same call accepts. Unless it is
// sure to work, the message says that it is only a bound.
import type { Options } from "../types.js";
import { joinPhrases, type Phrase, say, using } from "../wording/phrase.js";
import { accepts } from "./support.js";

/** A new value for an option. For `quotas` it is the minimum of the one at the index `quota`. */
export interface Change {
  of: "minSize" | "maxSize" | "clusters" | "maxClusters" | "balance" | "outliers" | "maxRadius" | "quotas";
  suggestion: number;
  quota?: number;
}

/** Returns sentences, each after a space, about those of the changes that are worth trying. `word` makes them. */
export type Advise = (changes: readonly (Change | false)[], word?: (changes: Change[]) => Phrase) => Phrase;

/** What the totals say of a request: that it fails, that it can be met, or nothing. */
export type Outlook = "fails" | "works" | "open";

/** For where only the failure matters. */
export const NO_ADVICE: Advise = () => [];

/** The options must have been checked against `pointCount` points. */
export function advisor(options: Options, pointCount: number, outlookOf: (changed: Options) => Outlook): Advise {
  return (changes, word = nearest) => {
    const judged = changes
      .filter((change) => change !== false)
      .filter((change) => isAllowed(options, change, pointCount))
      .map((change) => ({ change, outlook: outlookOf(changed(options, change)) }));
    const hopeful = judged.filter(({ outlook }) => outlook !== "fails");
    if (hopeful.length > 0) {
      const isSure = hopeful.every(({ outlook }) => outlook === "works");
      return say`${word(hopeful.map(({ change }) => change))}${isSure ? "" : ONLY_A_BOUND}`;
    }
    // A looser limit is a step forward all the same. Another number of clusters could lead back here.
    const steps = judged.map(({ change }) => change).filter(({ of }) => of !== "clusters");
    return steps.length === 0 ? [] : say`${word(steps)} That is only a bound, and another limit must change too.`;
  };
}

export const ONLY_A_BOUND = " That is only a bound, so it may not be enough.";

/** Whether the change is one, and would not be refused. */
export function isAllowed(options: Options, change: Change, pointCount: number): boolean {
  const { of, suggestion } = change;
  // A quota of 0 is none, and the command has no way to write it.
  if (suggestion === options[of] || (of === "outliers" && suggestion >= pointCount)) return false;
  return (of !== "quotas" || suggestion > 0) && accepts(changed(options, change));
}

function changed(options: Options, { of, suggestion, quota }: Change): Options {
  if (of !== "quotas") return { ...options, [of]: suggestion };
  return { ...options, quotas: options.quotas?.map((each, i) => (i === quota ? { ...each, min: suggestion } : each)) };
}

export function anyOf(changes: readonly Change[]): Phrase {
  return joinPhrases(
    changes.map(({ of, suggestion }) => using(of, suggestion)),
    " or ",
  );
}

/** The usual wording. To leave points out is another kind of answer than to move a limit, so it has its own sentence. */
function nearest(changes: Change[]): Phrase {
  const limits = changes.filter(({ of }) => of !== "outliers");
  const outliers = changes.filter(({ of }) => of === "outliers");
  const move = limits.length > 0 ? say` The nearest that could work is ${anyOf(limits)}.` : "";
  return say`${move}${outliers.length > 0 ? say` To keep the limits, leave points out with ${anyOf(outliers)}.` : ""}`;
}

/** The wording for one change, such as "The largest quota that could work is 4." */
export function extreme(subject: Phrase): (changes: Change[]) => Phrase {
  return ([{ of, suggestion }]) => say` The ${subject} that could work is ${{ suggestion, of }}.`;
}

/** Hides the rounding in a sum of fractions. */
export const tidy = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(12)));

/** A value to type, with `digits` significant digits or all those before the point, that is no less than `value`. */
export function roundedUp(value: number, digits = 6): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  if (Math.abs(value) >= 10 ** digits) return Math.ceil(value);
  const near = value.toExponential(digits - 1);
  if (Number(near) >= value) return Number(near);
  const lastPlace = 10 ** (Number(near.split("e")[1]) - digits + 1);
  return Number((Number(near) + lastPlace).toPrecision(digits));
}

/** The sizes to suggest for a cluster that is to hold an average `size`. Whole weights add up to whole sizes. */
export function sizesAround(size: number, { weights }: Options): { below: number; above: number } {
  const even = tidy(size);
  const isWhole = !weights || Array.prototype.every.call(weights, Number.isInteger);
  return isWhole
    ? { below: Math.floor(even), above: Math.ceil(even) }
    : { below: -roundedUp(-even), above: roundedUp(even) };
}
