// Few large clusters: the towns of several countries, and a million points against their time at a minimum of 10.
import { clusterAsync, verify } from "quorate";
import { blobs, uniform, worldTowns } from "./support/inputs.mjs";
import { median, rounded, timed } from "./support/timing.mjs";

const COUNTRIES = ["AT", "PT", "SE", "GR", "JP", "GB"];
const PARTS = [4, 10, 18];

async function country(towns) {
  const points = towns.map(({ loc }) => loc.coordinates);
  const runs = [];
  for (const parts of PARTS) {
    for (const weights of [undefined, towns.map(({ population }) => population)]) {
      const total = weights?.reduce((a, b) => a + b) ?? towns.length;
      const options = { metric: "haversine", weights, minSize: Math.floor(total / (parts + 0.5)) };
      const { seconds, value } = await timed(() => clusterAsync(points, options), 1);
      const { valid, problems } = verify(points, value, options);
      if (!valid) throw new Error(problems.join(" "));
      runs.push({ seconds, gap: value.radius / value.lowerBound, isProved: value.optimal });
    }
  }
  return {
    towns: towns.length,
    proved: `${runs.filter(({ isProved }) => isProved).length} of ${runs.length}`,
    "worst radius/bound": rounded(Math.max(...runs.map(({ gap }) => gap)), 3),
    "median s": rounded(median(runs.map(({ seconds }) => seconds))),
  };
}

export default async function (count = 1e6) {
  const { towns } = worldTowns();
  const countries = {};
  for (const code of COUNTRIES) countries[code] = await country(towns.filter((town) => town.country === code));
  console.table(countries);

  const large = {};
  for (const [name, points] of Object.entries({ uniform: uniform(count), blobs: blobs(count) })) {
    const small = await timed(() => clusterAsync(points, { minSize: 10 }));
    const requests = {
      "minimum 4.8%": { minSize: Math.round(0.048 * count) },
      "20 balanced": { clusters: 20, balance: 0 },
    };
    for (const [request, options] of Object.entries(requests)) {
      const { seconds, value } = await timed(() => clusterAsync(points, options), 1);
      large[`${name}, ${request}`] = {
        "radius/bound": rounded(value.radius / value.lowerBound, 3),
        s: rounded(seconds),
        "× minimum 10": rounded(seconds / small.seconds),
      };
    }
  }
  console.table(large);
}
