// Small layers that the tests of GIS formats share.
import { featureCollection } from "../io/helpers.js";
import { seeded } from "../support/inputs.js";

export const crsMember = (code) => ({ crs: { type: "name", properties: { name: `urn:ogc:def:crs:EPSG::${code}` } } });

export const feature = (geometry, properties = {}) => ({ type: "Feature", properties, geometry });

export function pointLayer(code, positions) {
  const features = positions.map((coordinates, i) => feature({ type: "Point", coordinates }, { n: i + 1 }));
  return featureCollection(features, code ? crsMember(code) : {});
}

/** Clockwise, as a Shapefile has its outer rings. */
export function square(x, y, side) {
  return [0, 1, 3, 2, 0].map((corner) => [x + side * (corner >> 1), y + side * (corner & 1)]);
}

export const hole = (x, y, side) => square(x, y, side).toReversed();

export const NAMES = ["Zürich", "Москва", "東京", "서울", "القاهرة", "=1+1", 'O\'Neil "x"'];

/** A value of every type, and an empty one of each. */
export function attributes(i) {
  if (i === 1) return { name: null, 名前: null, count: null, big: null, share: null, day: null };
  const name = NAMES[i % NAMES.length];
  return { name, 名前: name, count: i - 3, big: 2 ** 40 + i, share: i / 4 + 0.125, day: `2024-02-${10 + (i % 19)}` };
}

/** Towns near Oslo, in degrees. */
export function townsCsv(count) {
  const random = seeded(7);
  const row = (i) => `t${i},${(10 + random()).toFixed(6)},${(59.5 + random()).toFixed(6)},${random.between(1, 9)}\n`;
  return `town,lon,lat,people\n${random.list(count, row).join("")}`;
}

/** For each type of shape, geometries that a Shapefile holds exactly. */
export const SHAPES = {
  points: [
    { type: "Point", coordinates: [500000.123456789, 6600000.1] },
    null,
    { type: "Point", coordinates: [500010, 6600000] },
  ],
  heights: [
    { type: "Point", coordinates: [500000, 6600000, 12.5] },
    { type: "Point", coordinates: [500010, 6600000, -3] },
  ],
  crowds: [{ type: "MultiPoint", coordinates: square(500000, 6600000, 5).slice(1) }],
  lines: [
    { type: "MultiLineString", coordinates: [square(0, 0, 5).slice(2), square(9, 9, 5).slice(3)] },
    { type: "MultiLineString", coordinates: [square(1, 0, 5).slice(2), square(9, 8, 5).slice(3)] },
  ],
  slopes: [{ type: "LineString", coordinates: square(0, 0, 5).map((position, i) => [...position, i]) }],
  lakes: [{ type: "Polygon", coordinates: [square(0, 0, 9), hole(1, 1, 2), hole(5, 5, 2)] }, null],
  // An island with a pond, in a lake.
  islands: [
    {
      type: "MultiPolygon",
      coordinates: [
        [square(0, 0, 20), hole(2, 2, 16)],
        [square(5, 5, 10), hole(8, 8, 2)],
      ],
    },
  ],
};

export function shapeLayer(geometries) {
  const features = geometries.map((geometry, i) => feature(geometry, attributes(i)));
  return featureCollection(features, crsMember(25832));
}
