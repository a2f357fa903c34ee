import { InputError } from "../../errors.js";
import type { Result } from "../../types.js";
import { NUMBERS } from "./print.js";

/** Kilometres in each. */
export const UNITS = { km: 1, m: 0.001, mi: 1.609344 };

export type Unit = keyof typeof UNITS;

/** The unit that the user sees; null where distances are in the data's own. The library works in kilometres. */
export function chooseUnit(metric: Result["metric"], unit: Unit | undefined): Unit | null {
  if (metric === "haversine") return unit ?? "km";
  if (unit === undefined) return null;
  const source = metric === "custom" ? "Your own distances" : `With the ${metric} metric, distances`;
  throw new InputError(
    `--unit is for longitude and latitude. ${source} stay in the unit of the data, so leave it out.`,
  );
}

export function toUnit(length: number, unit: Unit | null): number {
  return length / UNITS[unit ?? "km"];
}

export function fromUnit(length: number, unit: Unit | null): number {
  return length * UNITS[unit ?? "km"];
}

export function allToUnit(lengths: Float64Array, unit: Unit | null): Float64Array {
  return unit === null || unit === "km" ? lengths : lengths.map((length) => toUnit(length, unit));
}

/** A lower bound from the library, rounded down. */
export function formatBound(bound: number, unit: Unit | null): string {
  return NUMBERS.formatBound(toUnit(bound, unit), unit ?? "");
}

/** A length from the library, as the user reads it. */
export function formatLength(length: number, unit: Unit | null): string {
  return NUMBERS.formatLength(toUnit(length, unit), unit ?? "");
}
