// Steps between neighbouring doubles, for searches whose intervals must shrink to nothing.
import type { Space } from "../space/space.js";

const BITS = new DataView(new ArrayBuffer(8));

function step(value: number, by: 1 | -1): number {
  BITS.setFloat64(0, value);
  const low = BITS.getUint32(4) + by;
  BITS.setUint32(4, low);
  BITS.setUint32(0, BITS.getUint32(0) + Math.floor(low / 2 ** 32));
  return BITS.getFloat64(0);
}

/** The next double above a finite value ≥ 0. */
export function justAbove(value: number): number {
  return step(value, 1);
}

/** The next double below a value > 0. */
export function justBelow(value: number): number {
  return step(value, -1);
}

/** `value / factor`, rounded so that multiplying it by `factor` gives at least `value` again. */
export function divideUp(value: number, factor: number): number {
  const quotient = value / factor;
  return quotient * factor < value ? justAbove(quotient) : quotient;
}

/** The middle of 0 < low < high on a logarithmic scale. It is at least `low` and below `high`. */
export function geometricMean(low: number, high: number): number {
  const mean = Math.sqrt(low) * Math.sqrt(high);
  return mean > low && mean < high ? mean : low;
}

/** A round trip through an arc is off by no more doubles than this. */
const ROUND_TRIP_STEPS = 4;

/** `fromLength`, rounded so that a distance is within the result just when its length is within `length`. */
export function distanceUpTo(units: Pick<Space, "toLength" | "fromLength">, length: number): number {
  let distance = units.fromLength(length);
  for (let i = 0; i < ROUND_TRIP_STEPS && distance > 0 && distance < Infinity; i++) distance = justAbove(distance);
  while (units.toLength(distance) > length) distance = justBelow(distance);
  return distance;
}
