// How the time for connected regions grows with the map, for many small regions and for a few large ones.
import Delaunator from "delaunator";
import { clusterAsync } from "quorate";
import { Random } from "../dist/random.js";
import { uniform } from "./support/inputs.mjs";
import { rounded, timed } from "./support/timing.mjs";

/** Invented populations of 4,000 in the mean, spread about as widely as those of census areas. */
function populations(count) {
  const random = new Random(7);
  return Array.from({ length: count }, () =>
    Math.round(3400 * Math.exp(1.4 * (random.fraction() - random.fraction()))),
  );
}

function triangulated(count) {
  const points = uniform(count);
  const { triangles } = new Delaunator(points.coords);
  const adjacency = Array.from({ length: count }, () => []);
  for (const [i, point] of triangles.entries()) adjacency[point].push(triangles[i % 3 === 2 ? i - 2 : i + 1]);
  return { points, adjacency, weights: populations(count) };
}

export default async function (count = 100_000) {
  const maps = [count / 10, count].map(triangulated);
  const cases = {
    "minimum 40,000": { minSize: 40_000 },
    "the most of 40,000": { minSize: 40_000, clusters: "most" },
    "20 within 1%": { clusters: 20, balance: 0.01 },
  };
  const rows = [];
  for (const [name, options] of Object.entries(cases)) {
    const runs = [];
    for (const { points, ...map } of maps)
      runs.push(await timed(() => clusterAsync(points, { ...map, ...options }), 1));
    const [small, { seconds, value }] = runs;
    rows.push({
      case: `${count} areas, ${name}`,
      seconds: rounded(seconds),
      "× a tenth of the areas": rounded(seconds / small.seconds),
      regions: value.centers.length,
      "radius / bound": rounded(value.radius / value.lowerBound, 3),
    });
  }
  console.table(rows);
}
