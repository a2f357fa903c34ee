// Angles in degrees. Engines disagree on the last bit of Math.sin and Math.cos, which is enough to break a tie another
// way. The sines here use only the arithmetic that IEEE 754 fixes, so Node and browsers place a point alike.

/** In a degree. */
export const RADIANS = Math.PI / 180;

/** 1 / (n × (n + 1)), the ratio of one Taylor term to the one before. */
const RATIOS = Float64Array.from({ length: 19 }, (_, n) => 1 / (n * (n + 1)));

/** The Taylor series of sin x / x (`first` is 2) or of cos x (1). Nine terms reach full precision up to π / 4. */
function series(square: number, first: number): number {
  let sum = 1;
  for (let n = first + 16; n >= first; n -= 2) sum = 1 - sum * (square * RATIOS[n]);
  return sum;
}

/** The sine of an angle plus some quarter turns. It is exact at multiples of 90°, and never −0. */
function shiftedSine(degrees: number, quarters: number): number {
  const nearest = Math.round(degrees / 90);
  const x = (degrees - 90 * nearest) * RADIANS;
  const quadrant = (nearest + quarters) & 3;
  const value = quadrant & 1 ? series(x * x, 1) : x * series(x * x, 2);
  return quadrant & 2 ? 0 - value : value + 0;
}

export function sinDegrees(degrees: number): number {
  return shiftedSine(degrees, 0);
}

export function cosDegrees(degrees: number): number {
  return shiftedSine(degrees, 1);
}

/** The longitude that names the same meridian and lies within 180° of `reference`. */
export function nearLongitude(longitude: number, reference: number): number {
  return longitude - 360 * Math.round((longitude - reference) / 360);
}
