// Requests with weights in a narrow window, each built around a valid clustering.
import { Random } from "../../dist/random.js";

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const between = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const SHAPES = ["coordinates", "sites", "nearest sites", "random sites", "nearest points"];
const TERMS = ["window", "clusters", "site limits"];
/** Sizes lie within this share of their target. */
const WINDOWS = [0.005, 0.02, 0.05];
const TARGET = 100_000;

/** Seeds go through the shapes and terms in turn. `planted` holds each point's cluster. */
export function plantedRequest(seed, mostPoints = 3000) {
  const random = new Random(seed);
  const logUniform = (low, high) => Math.round(low * (high / low) ** random.fraction());
  const shape = SHAPES[seed % SHAPES.length];
  const hasSites = shape.endsWith("sites");
  const terms = TERMS[Math.floor(seed / SHAPES.length) % (hasSites ? 3 : 2)];
  const window = WINDOWS[random.below(WINDOWS.length)];
  const hasMany = random.below(2) === 0;
  const size = logUniform(hasMany ? mostPoints / 4 : 30, mostPoints);
  const clusters = logUniform(hasMany ? size / 16 : 3, size / 4);

  const places = times(hasSites ? Math.ceil(clusters * (1 + 2 * random.fraction())) : clusters, () => [
    random.fraction(),
    random.fraction(),
  ]);
  const targets = places.map(() => (terms === "site limits" ? TARGET * (0.5 + random.fraction()) : TARGET));
  const [mins, maxes] = [-window, window].map((side) => targets.map((target) => Math.round(target * (1 + side))));
  const planted = times(size, (point) => (point < 2 * clusters ? point % clusters : random.below(clusters)));
  const points = planted.map((home) => places[home].map((x) => x + (random.fraction() - 0.5) / Math.sqrt(clusters)));
  const totals = times(clusters, (home) => mins[home] + random.below(maxes[home] - mins[home] + 1));
  const options = {
    weights: shareOut(totals, planted, random),
    ...(terms === "site limits"
      ? { siteMinSizes: mins, siteMaxSizes: maxes }
      : { minSize: mins[0], maxSize: maxes[0] }),
    ...(terms === "site limits" && { minSize: 1 }),
    ...(terms === "clusters" && { clusters }),
  };
  const name = `${shape}, ${terms}, ${size} points, ${clusters} clusters, ±${100 * window}%`;
  if (shape === "coordinates") return { name, shape, input: points, options };
  if (shape === "sites") return { name, shape, input: points, options: { ...options, sites: places } };
  const pairs = listPairs(shape, points, hasSites ? places : points, planted, random);
  return { name, shape, input: { pairs, pointCount: size, siteCount: hasSites ? places.length : undefined }, options };
}

/** Whole weights, from even to heavy-tailed, that add up to each cluster's total. */
function shareOut(totals, planted, random) {
  const spread = 1 + 4 * random.fraction();
  const shares = planted.map(() => Math.exp(spread * random.fraction()));
  const sharesLeft = totals.map(() => 0);
  for (const [point, home] of planted.entries()) sharesLeft[home] += shares[point];
  const left = [...totals];
  return planted.map((home, point) => {
    const weight = Math.round((left[home] * shares[point]) / sharesLeft[home]);
    left[home] -= weight;
    sharesLeft[home] -= shares[point];
    return weight;
  });
}

/** Each point reaches its planted center, which has the cluster's number, and a few others. */
function listPairs(shape, points, centers, planted, random) {
  const pairs = { point: [], center: [], distance: [] };
  const others = shape === "nearest points" ? 4 + random.below(12) : 1 + random.below(4);
  for (const [point, place] of points.entries()) {
    const distances = centers.map((center) => between(place, center));
    const last = Float64Array.from(distances).sort()[Math.min(others, centers.length - 1)];
    const listed =
      shape === "random sites"
        ? times(others, () => random.below(centers.length))
        : [...distances.keys()].filter((center) => distances[center] <= last);
    for (const center of new Set([planted[point], ...listed])) {
      pairs.point.push(point);
      pairs.center.push(center);
      pairs.distance.push(distances[center]);
    }
  }
  return pairs;
}
