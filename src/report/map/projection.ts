import { nearLongitude, RADIANS } from "../../space/degrees.js";
import { EARTH_RADIUS_KM } from "../../space/embedding.js";

/** From degrees to a plane whose unit is about one radian, with north (or, round a pole, one meridian) up. */
export interface Projection {
  x(longitude: number, latitude: number): number;
  y(longitude: number, latitude: number): number;
  /** The longitude in the middle of the data. */
  meridian: number;
  /** 1 or −1 for a map round the north or south pole; 0 for a map that repeats every 2π along x. */
  pole: number;
  /** The ground distance that one unit spans at this height of the plane: along a parallel, or out from the pole. */
  kilometresPerUnit(y: number): number;
}

/** The shortest range of longitudes that holds them all, to the degree. It is what the widest empty range leaves. */
function longitudeRange(longitudes: Float64Array): { meridian: number; span: number } {
  const occupied = new Uint8Array(360);
  for (const longitude of longitudes) occupied[((Math.floor(longitude) % 360) + 360) % 360] = 1;
  let [widest, end, run] = [0, 180, 0];
  for (let degree = 0; degree < 720; degree++) {
    run = occupied[degree % 360] ? 0 : run + 1;
    if (run > widest) [widest, end] = [run, degree + 1];
  }
  // Data that circles the globe gets the familiar map, cut at the Bering Strait.
  if (widest < 30) return { meridian: 11, span: 360 };
  const span = 360 - Math.min(widest, 360);
  return { meridian: nearLongitude(end + span / 2, 0), span };
}

/** Mercator's projection if `ease` is 1; Miller's, which reaches the poles, if it is 1.25. */
function cylindrical(meridian: number, ease: number): Projection {
  const limit = ease === 1 ? 89 : 90;
  return {
    meridian,
    pole: 0,
    x: (longitude) => (longitude - meridian) * RADIANS,
    y: (_, latitude) => ease * Math.asinh(Math.tan((Math.max(-limit, Math.min(limit, latitude)) * RADIANS) / ease)),
    kilometresPerUnit: (y) => EARTH_RADIUS_KM * Math.cos(ease * Math.atan(Math.sinh(y / ease))),
  };
}

function polar(meridian: number, pole: number): Projection {
  const reach = (latitude: number) => (90 - pole * latitude) * RADIANS;
  return {
    meridian,
    pole,
    x: (longitude, latitude) => reach(latitude) * Math.sin((longitude - meridian) * RADIANS),
    y: (longitude, latitude) => -pole * reach(latitude) * Math.cos((longitude - meridian) * RADIANS),
    kilometresPerUnit: () => EARTH_RADIUS_KM,
  };
}

/** Regions keep their shapes in Mercator's projection, the world fits in Miller's, and a pole needs its own. */
export function chooseProjection(longitudes: Float64Array, latitudes: Float64Array, hasTiles: boolean): Projection {
  const { meridian, span } = longitudeRange(longitudes);
  // Tiles come in Mercator's projection alone.
  if (hasTiles) return cylindrical(meridian, 1);
  const [south, north] = extent(latitudes);
  const nearPole = Math.max(north, -south) > 82;
  if ((south > 50 || north < -50) && (nearPole || span > 180)) return polar(meridian, Math.sign(north));
  return cylindrical(meridian, nearPole || span > 200 ? 1.25 : 1);
}

/** Projects a line in place, starting on the side of the map's cut where the longitude `home` is. */
export function projectLine(xs: Float64Array, ys: Float64Array, projection: Projection, home: number): void {
  let [longitude, written] = [home, xs[0]];
  for (let i = 0; i < xs.length; i++) {
    // A line that leaps the date line stays in one piece, and one that runs from end to end of the map does too.
    const step = xs[i] - written;
    written = xs[i];
    longitude = Math.abs(step) >= 360 ? longitude + step : nearLongitude(written, longitude);
    [xs[i], ys[i]] = [projection.x(longitude, ys[i]), projection.y(longitude, ys[i])];
  }
}

export function extent(values: Float64Array): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}
