// What each constraint costs on the world's 135,000 towns at a minimum of 10.
import { clusterAsync } from "quorate";
import { worldTowns } from "./support/inputs.mjs";
import { median, rounded, timed } from "./support/timing.mjs";

/** The most that these may cost, as multiples of the plain case. */
const TARGETS = { "1,000 outliers": 3, "maxRadius 100 km": 3, "maxRadius 20 km": 3 };

function cases(towns) {
  const everyNth = (n) => towns.filter((_, i) => i % n === 0).map((town) => town.loc.coordinates);
  const countries = towns.reduce(
    (counts, { country }) => counts.set(country, (counts.get(country) ?? 0) + 1),
    new Map(),
  );
  return {
    none: {},
    "200,000 people": { weights: towns.map((town) => town.population), minSize: 200_000 },
    "maxSize 20": { maxSize: 20 },
    "maxSize 11": { maxSize: 11 },
    "every 10th town a site": { sites: everyNth(10) },
    "every 100th town a site": { sites: everyNth(100) },
    "200 sites must open": { sites: everyNth(20), openSites: Array.from({ length: 200 }, (_, i) => 30 * i) },
    "10 outliers": { outliers: 10 },
    "1,000 outliers": { outliers: 1000 },
    "maxRadius 500 km": { maxRadius: 500 },
    "maxRadius 100 km": { maxRadius: 100 },
    "maxRadius 20 km": { maxRadius: 20 },
    "by country": { groups: towns.map(({ country }) => (countries.get(country) < 10 ? "small" : country)) },
    "2 from a third of the towns": { quotas: [{ members: towns.map((_, i) => i % 3 === 0), min: 2 }] },
  };
}

export default async function () {
  const { towns, points } = worldTowns();
  const run = (options) => timed(() => clusterAsync(points, { minSize: 10, metric: "haversine", ...options }), 1);
  const rows = [];
  for (const [constraint, options] of Object.entries(cases(towns))) {
    // In turns with the plain case, so that a busy machine slows both alike.
    const pairs = [];
    for (let i = 0; i < 7; i++) pairs.push([await run(options), await run({})]);
    const { value } = pairs[0][0];
    rows.push({
      constraint,
      seconds: rounded(median(pairs.map(([own]) => own.seconds))),
      "× none": rounded(median(pairs.map(([own, plain]) => own.seconds / plain.seconds))),
      target: TARGETS[constraint] ?? "",
      "radius / bound": rounded(value.radius / value.lowerBound, 3),
      "left out": value.unassigned,
    });
  }
  console.table(rows);
}
