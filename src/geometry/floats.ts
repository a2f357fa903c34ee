// Steps between neighbouring doubles, for searches whose intervals must shrink to nothing.

const BITS = new DataView(new ArrayBuffer(8));

function step(value: number, by: bigint): number {
  BITS.setFloat64(0, value);
  BITS.setBigInt64(0, BITS.getBigInt64(0) + by);
  return BITS.getFloat64(0);
}

/** The next double above a finite value ≥ 0. */
export function justAbove(value: number): number {
  return step(value, 1n);
}

/** The next double below a value > 0. */
export function justBelow(value: number): number {
  return step(value, -1n);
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
