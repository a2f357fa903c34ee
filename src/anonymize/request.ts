// What is to be masked and how, once the records have been read and the options checked.
import { CHECKS, type Check, checkOptions, list, oneOf, wholeFrom } from "../api/options.js";
import { InputError } from "../errors.js";
import { say } from "../wording/phrase.js";
import type { Attribute, Coded } from "./attributes.js";
import type { AnonymizeOptions } from "./types.js";

export type Settings = Omit<AnonymizeOptions, "groups" | "sensitive" | "categorical">;

export interface Request {
  readonly count: number;
  readonly attributes: readonly Attribute[];
  readonly strata?: Coded<string | number>;
  /** See `sensitiveKinds`. */
  readonly kinds?: Int32Array;
  readonly settings: Settings;
}

const { minSize, groups, seed, threads, signal, onProgress } = CHECKS;

export const ANONYMIZE_CHECKS = {
  minSize,
  aggregate: oneOf("mean", "median", "range"),
  round: { allowed: "true or false", test: (value) => typeof value === "boolean" },
  categorical: list,
  missing: oneOf("mask", "empty"),
  smallStrata: oneOf("suppress", "pool"),
  sensitive: list,
  diversity: wholeFrom(1),
  metric: oneOf("euclidean", "haversine"),
  method: oneOf("auto", "fast"),
  ...{ groups, seed, threads, signal, onProgress },
} satisfies Record<keyof AnonymizeOptions, Check>;

const NEEDS = [
  ["diversity", "sensitive"],
  ["smallStrata", "groups"],
] as const;

export function checkAnonymizeOptions(options: AnonymizeOptions): void {
  checkOptions(options, ANONYMIZE_CHECKS);
  const { metric, aggregate = "mean", missing } = options;
  if (options.minSize < 2) {
    throw new InputError(say`${{ option: "minSize" }} is 1, which would hide nothing; it must be 2 or more.`);
  }
  for (const [option, needed] of NEEDS) {
    if (options[option] === undefined || options[needed] !== undefined) continue;
    throw new InputError(say`${{ option }} needs ${{ option: needed }} too.`);
  }
  if (metric !== "haversine") return;
  const instead = say`${{ option: "metric", value: "euclidean" }} takes them as plain numbers.`;
  if (aggregate !== "mean") {
    throw new InputError(
      say`A ${aggregate} is not supported for longitude and latitude: it depends on where the map is cut. ${instead}`,
    );
  }
  if (missing === "mask") {
    throw new InputError(
      say`${{ option: "missing", value: missing }} is not supported for longitude and latitude: a record without a position has no neighbours. ${instead}`,
    );
  }
}

/** Whether all that is published are means or medians of numbers. */
export function isNumeric({ attributes, settings }: Pick<Request, "attributes" | "settings">): boolean {
  return settings.aggregate !== "range" && attributes.every(({ kind }) => kind === "number");
}

export function emptiesIncomplete(request: Pick<Request, "attributes" | "settings">): boolean {
  return request.settings.missing === undefined ? isNumeric(request) : request.settings.missing === "empty";
}
