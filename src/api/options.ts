// Checks each option's value on its own. `support.ts` checks how they combine.

import { InputError } from "../errors.js";
import { isThreadCount, THREAD_COUNTS } from "../parallel/threads.js";
import { isList, METRICS } from "../space/embedding.js";
import type { Options } from "../types.js";
import { shareOf } from "../wording/numbers.js";
import { say, show } from "../wording/phrase.js";
import { checkAdjacency } from "./adjacency.js";
import { checkLimits, checkSiteLimits, LIMITS } from "./limits.js";

/** The values that an option takes, in words and as a test. */
export interface Check {
  readonly allowed: string;
  test(value: unknown): boolean;
}

export interface Choice<T> extends Check {
  readonly choices: readonly T[];
}

export function number(allowed: string, test: (value: number) => boolean): Check {
  return { allowed, test: (value) => typeof value === "number" && test(value) };
}

export function oneOf<T extends string>(...choices: T[]): Choice<T> {
  const allowed = choices.length === 2 ? choices.map(show).join(" or ") : `one of ${choices.map(show).join(", ")}`;
  return { allowed, choices, test: (value) => choices.includes(value as T) };
}

export function wholeFrom(least: number): Check {
  return number(`a whole number, ${least} or more`, (value) => Number.isInteger(value) && value >= least);
}

export const list: Check = { allowed: "an array", test: isList };
const signal: Check = {
  allowed: "an AbortSignal",
  test: (value) => typeof (value as AbortSignal)?.throwIfAborted === "function",
};

/** The command's flags take their values from here too. */
export const CHECKS = {
  minSize: number("a finite number above 0", (value) => value > 0 && value < Infinity),
  maxSize: number("a number above 0", (value) => value > 0),
  clusters: {
    allowed: 'a whole number, 1 or more, or "fewest" or "most"',
    test: (value) => value === "fewest" || value === "most" || wholeFrom(1).test(value),
  },
  maxClusters: wholeFrom(1),
  balance: {
    allowed: 'a share of the average, 0 or more, such as 0.05 or "5%"',
    test: (value) => shareOf(value) >= 0 && shareOf(value) < Infinity,
  },
  weights: list,
  metric: oneOf(...METRICS),
  method: oneOf("auto", "fast", "exact", "net", "net-select", "net-prune", "flow"),
  objective: oneOf("radius", "mean", "weighted-mean", "inertia", "variance"),
  centers: oneOf("points", "free"),
  sites: { allowed: "[[x, y], …] or { coords, dims }", test: (value) => typeof value === "object" && value !== null },
  openSites: list,
  siteMinSizes: list,
  siteMaxSizes: list,
  adjacency: list,
  outliers: wholeFrom(0),
  maxRadius: number("a finite number, 0 or more", (value) => value >= 0 && value < Infinity),
  serve: oneOf("points", "weight"),
  groups: list,
  quotas: { allowed: "an array of { members, min }", test: Array.isArray },
  standardize: oneOf("z-score", "mahalanobis"),
  epsilon: number("a finite number, 1e-9 or more", (value) => value >= 1e-9 && value < Infinity),
  seed: number("a whole number", Number.isSafeInteger),
  timeLimit: number("a number of seconds, 0 or more", (value) => value >= 0),
  threads: number(THREAD_COUNTS, isThreadCount),
  signal,
  finishSignal: signal,
  onProgress: { allowed: "a function", test: (value) => typeof value === "function" },
} satisfies Record<keyof Options, Check>;

function checkValue(option: string, value: unknown, { allowed, test }: Check): void {
  if (!test(value)) throw new InputError(say`${{ option }} is ${{ given: value, of: option }}; it must be ${allowed}.`);
}

/** Checks that `options` is an object, and that each of its values passes the check of that name. */
export function checkValues(options: object, checks: Record<string, Check>, least = "an object"): void {
  if (typeof options !== "object" || options === null) {
    throw new InputError(`The options are ${show(options)}; give at least ${least}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(checks, name)) {
      throw new InputError(`There is no option ${show(name)}. The options are ${Object.keys(checks).join(", ")}.`);
    }
    checkValue(name, value, checks[name]);
  }
}

export function checkOptions(options: Options, checks: Record<string, Check> = CHECKS): void {
  checkValues(options, checks, "{ minSize }");
  if (options.minSize === undefined && LIMITS.every((limit) => options[limit] === undefined)) {
    const [minSize, clusters, maxSize, maxRadius] = ["minSize", "clusters", "maxSize", "maxRadius"].map((option) => ({
      option,
    }));
    throw new InputError(
      say`${minSize} is undefined; it must be ${CHECKS.minSize.allowed}, unless ${clusters}, ${maxSize} or ${maxRadius} is given.`,
    );
  }
  checkLimits(options);
}

/** Checks the options that hold a value for each point or name sites. */
export function checkListOptions(options: Options, count: number, siteCount: number | undefined): void {
  const { weights, groups, quotas = [], openSites, outliers = 0 } = options;
  const checkEach = (
    name: string,
    values: unknown,
    noun: string,
    allowed: string,
    test: (value: unknown) => boolean,
  ) => {
    checkValue(name, values, list);
    const items = values as ArrayLike<unknown>;
    if (items.length !== count) {
      throw new InputError(`${name} has ${items.length} values; it must have ${count}, one for each point.`);
    }
    for (let i = 0; i < count; i++) {
      if (!test(items[i]))
        throw new InputError(say`The ${noun} of ${{ point: i }} is ${show(items[i])}; it must be ${allowed}.`);
    }
  };
  if (weights) checkEach("weights", weights, "weight", "a finite number from 0 to 1e290", isWeight);
  if (groups) checkEach("groups", groups, "group", "a string or a number", isKey);
  for (const [i, quota] of quotas.entries()) {
    checkValue(`quotas[${i}].min`, quota?.min, wholeFrom(0));
    checkEach(`quotas[${i}].members`, quota.members, `mark in quotas[${i}].members`, "true, false, 1 or 0", isMark);
  }
  if (options.adjacency) checkAdjacency(options.adjacency, count);
  checkSiteLimits(options, siteCount);
  if (openSites && siteCount === undefined) throw new InputError("openSites names candidate sites, so it needs sites.");
  for (const site of Array.from(openSites ?? [])) {
    if (Number.isInteger(site) && site >= 0 && site < (siteCount ?? 0)) continue;
    throw new InputError(
      `openSites holds ${show(site)}; it must hold whole numbers from 0 to ${(siteCount ?? 0) - 1}.`,
    );
  }
  if (outliers >= count && count > 0) {
    const [given, most] = [
      { given: outliers, of: "outliers" },
      { suggestion: count - 1, of: "outliers" },
    ];
    throw new InputError(
      say`${{ option: "outliers" }} is ${given}, which would leave no point; it must be at most ${most}.`,
    );
  }
}

const isWeight = (value: unknown): boolean => typeof value === "number" && value >= 0 && value <= 1e290;
const isKey = (value: unknown): boolean => typeof value === "string" || Number.isFinite(value);
const isMark = (value: unknown): boolean => value === true || value === false || value === 0 || value === 1;
