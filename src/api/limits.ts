// What the options ask of the number of clusters and of their sizes, with the defaults filled in.
import { InputError } from "../errors.js";
import { type Count, exactly } from "../rule/count.js";
import type { Options } from "../types.js";
import { shareOf } from "../wording/numbers.js";
import { say } from "../wording/phrase.js";

/** The options that can stand in for `minSize`. */
export const LIMITS = ["clusters", "maxClusters", "maxSize", "maxRadius", "siteMinSizes", "siteMaxSizes"] as const;

/** Undefined if any number of clusters will do. */
export function countOf(options: Options): Count | undefined {
  const { minSize, siteMinSizes, maxClusters } = options;
  const isUnlimited = [minSize, siteMinSizes, maxClusters].every((limit) => limit === undefined);
  const clusters = options.clusters ?? (isUnlimited ? "fewest" : undefined);
  if (typeof clusters === "number") return exactly(clusters);
  if (clusters === undefined && maxClusters === undefined) return undefined;
  return { least: 0, most: maxClusters ?? Infinity, ...(clusters && { goal: clusters }) };
}

/** The fewest clusters would be none if points could be left out at will, so then `maxRadius` leaves none out. */
export function outliersOf(options: Options, size: number): number {
  const servesAll = options.maxRadius === undefined || countOf(options)?.goal === "fewest";
  return options.outliers ?? (servesAll ? 0 : size);
}

/** What `maxRadius` serves the most of. */
export function servedOf({ serve, weights, clusters, maxClusters }: Options): "points" | "weight" {
  const hasNumber = typeof clusters === "number" || (clusters === undefined && maxClusters !== undefined);
  return serve ?? (weights && hasNumber ? "weight" : "points");
}

/** The range of a cluster's size, given the total of all points. A minimum of 0 only keeps it from being empty. */
export function sizesOf(options: Options, total: number): { min: number; max: number } {
  const { minSize = options.weights ? 0 : 1, maxSize = Infinity } = options;
  const { min, max } = balancedSizes(options, total);
  return { min: Math.max(minSize, min), max: Math.min(maxSize, max) };
}

export function balancedSizes({ balance, clusters, weights }: Options, total: number): { min: number; max: number } {
  if (balance === undefined) return { min: 0, max: Infinity };
  // 1.15 × 100 is 115, whatever floating point makes of it.
  const [min, max] = [Math.max(0, 1 - shareOf(balance)), 1 + shareOf(balance)].map((factor) =>
    Number(((total / (clusters as number)) * factor).toPrecision(15)),
  );
  return weights ? { min, max } : { min: Math.floor(min), max: Math.ceil(max) };
}

/** Checks that the limits make sense together, whatever the points are. */
export function checkLimits(options: Options): void {
  const { minSize, maxSize = Infinity, clusters, maxClusters = Infinity, balance, weights, serve } = options;
  const [MIN_SIZE, CLUSTERS] = [{ option: "minSize" }, { option: "clusters" }];
  if (maxSize < (minSize ?? 0)) {
    throw new InputError(
      say`${{ option: "maxSize" }} is ${{ given: maxSize, of: "maxSize" }}; it must be at least ${MIN_SIZE}, ${minSize ?? 0}.`,
    );
  }
  for (const [option, given = 1] of Object.entries({ minSize, maxSize })) {
    if (weights || Number.isInteger(given) || given === Infinity) continue;
    const whole = { suggestion: Math.ceil(given), of: option };
    throw new InputError(
      say`${{ option }} is ${{ given, of: option }}; it counts points, so it must be a whole number such as ${whole}.`,
    );
  }
  if (typeof clusters === "number" && clusters > maxClusters) {
    const most = { option: "maxClusters", value: maxClusters };
    throw new InputError(
      say`${CLUSTERS} is ${{ given: clusters, of: "clusters" }}, above ${most}; leave one of them out.`,
    );
  }
  if (balance !== undefined && typeof clusters !== "number") {
    throw new InputError(say`${{ option: "balance" }} is about the average size, so it needs a number of ${CLUSTERS}.`);
  }
  if (clusters === "most" && minSize === undefined && !options.siteMinSizes && !options.quotas?.length) {
    throw new InputError(say`${{ ...CLUSTERS, value: "most" }} needs ${MIN_SIZE}; otherwise each point is a cluster.`);
  }
  if (serve !== undefined && options.maxRadius === undefined) {
    throw new InputError(
      say`${{ option: "serve" }} says what ${{ option: "maxRadius" }} serves the most of, so it needs that.`,
    );
  }
  if (serve === "weight" && !weights) {
    throw new InputError(say`${{ option: "serve", value: serve }} needs ${{ option: "weights" }}.`);
  }
  if (options.objective === "weighted-mean" && !weights) {
    throw new InputError(say`${{ option: "objective", value: "weighted-mean" }} needs ${{ option: "weights" }}.`);
  }
}

export function checkSiteLimits(options: Options, siteCount: number | undefined): void {
  for (const option of ["siteMinSizes", "siteMaxSizes"] as const) {
    const sizes = options[option];
    if (!sizes) continue;
    if (siteCount === undefined) {
      throw new InputError(
        say`${{ option }} holds a limit for each candidate site, so it needs ${{ option: "sites" }}.`,
      );
    }
    if (sizes.length !== siteCount) {
      throw new InputError(
        say`${{ option }} has ${sizes.length} values; it must have ${siteCount}, one for each site.`,
      );
    }
    for (let site = 0; site < siteCount; site++) {
      const size = sizes[site];
      const least = option === "siteMaxSizes" ? (options.siteMinSizes?.[site] ?? 0) : 0;
      const isNumber = options.weights ? Number.isFinite(size) : Number.isInteger(size);
      if ((isNumber || (option === "siteMaxSizes" && size === Infinity)) && size >= least) continue;
      const allowed = `a ${options.weights ? "number" : "whole number"}, ${least} or more`;
      throw new InputError(say`${{ option }} of ${{ site }} is ${{ given: size, of: option }}; it must be ${allowed}.`);
    }
  }
}
