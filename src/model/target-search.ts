// The search for a radius, a count or any other target. Targets below some value are out of reach, as far as the caller's
// tries can tell, and those above it can be met.
import type { Steps } from "../parallel/steps.js";

/** What the tries have shown so far. */
export interface Bracket {
  /** The highest target that was missed, and the lowest value that was reached. They start as the caller gives them. */
  readonly missed: number;
  readonly met: number;
  readonly tries: number;
  readonly isAnyMet: boolean;
}

export interface TargetRange {
  readonly missed: number;
  readonly met: number;
  /** Targets are whole numbers; or else the search ends once the bracket is narrower than this share of `met`. */
  readonly precision: "whole" | number;
  readonly mostTries?: number;
  readonly hasWork?: () => boolean;
  /** A better target than the middle of the bracket, if the caller knows one. */
  readonly guess?: (bracket: Bracket) => number | undefined;
}

/** Narrows a bracket. `attempt` returns the value that it reached, which is at most the target, or undefined. */
export function* searchTargets(
  range: TargetRange,
  attempt: (target: number) => Steps<number | undefined>,
): Steps<Bracket> {
  const { precision, mostTries = Infinity, hasWork, guess } = range;
  const isWhole = precision === "whole";
  let bracket: Bracket = { missed: range.missed, met: range.met, tries: 0, isAnyMet: false };
  while (bracket.tries < mostTries && (hasWork?.() ?? true)) {
    const { missed, met, tries, isAnyMet } = bracket;
    if (met < Infinity && met - missed <= (isWhole ? 1 : precision * Math.abs(met))) break;
    const target = guess?.(bracket) ?? (isWhole ? Math.floor((missed + met) / 2) : missed / 2 + met / 2);
    const value = yield* attempt(target);
    bracket =
      value === undefined
        ? { missed: target, met, tries: tries + 1, isAnyMet }
        : { missed, met: value, tries: tries + 1, isAnyMet: true };
  }
  return bracket;
}

export interface Gait {
  readonly first: number;
  /** A shorter stride gives way to the smallest step there is. */
  readonly least: number;
  readonly longest: number;
  /** What a success multiplies the stride by, and what a failure divides it by. */
  readonly growth: number;
  readonly shrinkage: number;
}

/** For a search that keeps what a failed try gained, and so descends: how far below the value its next target lies, as a share. */
export class Stride {
  share: number;

  constructor(private readonly gait: Gait) {
    this.share = gait.first;
  }

  get isShortest(): boolean {
    return this.share < this.gait.least;
  }

  /** After a step of this share has succeeded. */
  lengthen(taken = this.share): void {
    const { least, longest, growth } = this.gait;
    this.share = Math.min(longest, growth * Math.max(taken, least / 2));
  }

  shorten(taken = this.share): void {
    this.share = taken / this.gait.shrinkage;
  }
}
