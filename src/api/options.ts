// Checks each option's value on its own. `support.ts` checks how they combine.
import { InputError } from "../errors.js";
import { isThreadCount, THREAD_COUNTS } from "../parallel/threads.js";
import { isList, METRICS, show } from "../space/embedding.js";
import type { Options } from "../types.js";

type Check = (value: unknown, name: string) => void;

function expecting(allowed: string, test: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (!test(value)) throw new InputError(`${name} is ${show(value)}; it must be ${allowed}.`);
  };
}

const number = (allowed: string, test: (value: number) => boolean): Check =>
  expecting(allowed, (value) => typeof value === "number" && test(value));

const oneOf = (...choices: string[]): Check =>
  expecting(`one of ${choices.map(show).join(", ")}`, (value) => choices.includes(value as string));

const list = expecting("an array", isList);
const wholeNumber = number("a whole number, 0 or more", (value) => Number.isInteger(value) && value >= 0);
const signal = expecting("an AbortSignal", (value) => typeof (value as AbortSignal)?.throwIfAborted === "function");

const CHECKS: Record<keyof Options, Check> = {
  minSize: number("a finite number above 0", (value) => value > 0 && value < Infinity),
  maxSize: number("a number above 0", (value) => value > 0),
  weights: list,
  metric: oneOf(...METRICS),
  method: oneOf("auto", "fast", "exact", "net", "net-select", "net-prune", "flow"),
  objective: oneOf("radius", "mean", "variance"),
  centers: oneOf("points", "free"),
  sites: expecting("[[x, y], …] or { coords, dims }", (value) => typeof value === "object" && value !== null),
  openSites: list,
  outliers: wholeNumber,
  maxRadius: number("a finite number, 0 or more", (value) => value >= 0 && value < Infinity),
  groups: list,
  quotas: expecting("an array of { members, min }", Array.isArray),
  standardize: oneOf("z-score", "mahalanobis"),
  epsilon: number("a finite number, 1e-9 or more", (value) => value >= 1e-9 && value < Infinity),
  seed: number("a whole number", Number.isSafeInteger),
  timeLimit: number("a number of seconds, 0 or more", (value) => value >= 0),
  threads: number(THREAD_COUNTS, isThreadCount),
  signal,
  finishSignal: signal,
  onProgress: expecting("a function", (value) => typeof value === "function"),
};

export function checkOptions(options: Options): void {
  if (typeof options !== "object" || options === null) {
    throw new InputError(`The options are ${show(options)}; give at least { minSize }.`);
  }
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(CHECKS, name)) {
      throw new InputError(`There is no option ${show(name)}. The options are ${Object.keys(CHECKS).join(", ")}.`);
    }
    CHECKS[name as keyof Options](value, name);
  }
  const { minSize, maxSize = Infinity, weights } = options;
  CHECKS.minSize(minSize, "minSize");
  if (maxSize < minSize) throw new InputError(`maxSize is ${maxSize}; it must be at least minSize, ${minSize}.`);
  for (const [name, value] of Object.entries({ minSize, maxSize })) {
    if (weights || Number.isInteger(value) || value === Infinity) continue;
    throw new InputError(
      `${name} is ${value}; it counts points, so it must be a whole number such as ${Math.ceil(value)}.`,
    );
  }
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
    list(values, name);
    const items = values as ArrayLike<unknown>;
    if (items.length !== count) {
      throw new InputError(`${name} has ${items.length} values; it must have ${count}, one for each point.`);
    }
    for (let i = 0; i < count; i++) {
      if (!test(items[i]))
        throw new InputError(`The ${noun} of point ${i} is ${show(items[i])}; it must be ${allowed}.`);
    }
  };
  if (weights) checkEach("weights", weights, "weight", "a finite number from 0 to 1e290", isWeight);
  if (groups) checkEach("groups", groups, "group", "a string or a number", isKey);
  for (const [i, quota] of quotas.entries()) {
    wholeNumber(quota?.min, `quotas[${i}].min`);
    checkEach(`quotas[${i}].members`, quota.members, `mark in quotas[${i}].members`, "true, false, 1 or 0", isMark);
  }
  if (openSites && siteCount === undefined) throw new InputError("openSites names candidate sites, so it needs sites.");
  for (const site of Array.from(openSites ?? [])) {
    if (Number.isInteger(site) && site >= 0 && site < (siteCount ?? 0)) continue;
    throw new InputError(
      `openSites holds ${show(site)}; it must hold whole numbers from 0 to ${(siteCount ?? 0) - 1}.`,
    );
  }
  if (outliers >= count && count > 0) {
    throw new InputError(`outliers is ${outliers}, which would leave no point; it must be at most ${count - 1}.`);
  }
}

const isWeight = (value: unknown): boolean => typeof value === "number" && value >= 0 && value <= 1e290;
const isKey = (value: unknown): boolean => typeof value === "string" || Number.isFinite(value);
const isMark = (value: unknown): boolean => value === true || value === false || value === 0 || value === 1;
