import { SUMS } from "../../cost/objectives.js";
import { InputError } from "../../errors.js";
import type { Crs } from "../../io/crs/crs.js";
import { groundUnit, UNITS } from "../../io/crs/ground.js";
import type { Objective, Result } from "../../types.js";
import { NUMBERS } from "./print.js";

export { UNITS };

export type UnitName = keyof typeof UNITS;

/** The unit that the user sees, which prints as its name. The library measures in kilometres or in a map's own unit. */
export class Unit {
  constructor(
    readonly name: string,
    /** As a length of the library. */
    readonly size: number,
  ) {}

  toString(): string {
    return this.name;
  }

  toJSON(): string {
    return this.name;
  }
}

export function isUnitName(name: unknown): name is UnitName {
  return typeof name === "string" && Object.hasOwn(UNITS, name);
}

/** Null where distances are plain numbers. `crs` is that of the coordinates, unless they are standardized. */
export function chooseUnit(metric: Result["metric"], wanted: UnitName | undefined, crs?: Crs): Unit | null {
  if (metric === "haversine") return new Unit(wanted ?? "km", UNITS[wanted ?? "km"]);
  const own = groundUnit(crs);
  if (own && (wanted === undefined || wanted === own.name)) return new Unit(own.name, 1);
  if (wanted === undefined) return null;
  if (own) return new Unit(wanted, (1000 * UNITS[wanted]) / own.size);
  const source = metric === "custom" ? "Your own distances" : `With the ${metric} metric, these distances`;
  const remedy = metric === "custom" || crs?.kind ? "" : " If the coordinates are a map's, name its system with --crs.";
  throw new InputError(
    `--unit is for longitude and latitude, or a projected system. ${source} stay in the unit of the data, so leave ` +
      `it out.${remedy}`,
  );
}

export function toUnit(length: number, unit: Unit | null): number {
  return length / (unit?.size ?? 1);
}

export function fromUnit(length: number, unit: Unit | null): number {
  return length * (unit?.size ?? 1);
}

export function allToUnit(lengths: Float64Array, unit: Unit | null): Float64Array {
  return unit === null || unit.size === 1 ? lengths : lengths.map((length) => toUnit(length, unit));
}

/** A lower bound from the library, rounded down. */
export function formatBound(bound: number, unit: Unit | null): string {
  return NUMBERS.formatBound(toUnit(bound, unit), unit?.name ?? "");
}

/** A length from the library, as the user reads it. */
export function formatLength(length: number, unit: Unit | null): string {
  return NUMBERS.formatLength(toUnit(length, unit), unit?.name ?? "");
}

/** The unit of what an objective minimises. */
export function unitFor(objective: Objective | undefined, unit: Unit | null): Unit | null {
  return unit && SUMS[objective ?? "radius"].isSquared ? new Unit(`${unit.name}²`, unit.size ** 2) : unit;
}
