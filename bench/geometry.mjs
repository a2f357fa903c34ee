// How the paper's algorithms grow from 100,000 to 1,000,000 shuffled points in the plane.
import { cluster } from "quorate";
import { rNet } from "quorate/geometry";
import { Random } from "../dist/random.js";

const SIZES = [100_000, 1_000_000];
/** The number of nets that a search needs varies with the input, so times are averaged over several. */
const SEEDS = [1, 2, 3];
const MIN_SIZE = 10;
/** The scale at which nets become valid for this minimum. */
const NET_RADIUS = 5;

const method = (name, limit) => ({
  name,
  limit,
  repeats: 1,
  run: (points) => cluster(points, { minSize: MIN_SIZE, method: name }),
});

const CASES = [
  { name: "one net", limit: 13, repeats: 5, run: (points) => rNet(points, NET_RADIUS) },
  method("net", 16),
  method("net-select", 30),
  method("net-prune", 13),
  method("flow", 16),
];

/** One point for each unit of area, so that a radius means the same at every size. */
function uniform(count, seed) {
  const random = new Random(seed);
  return { coords: Float64Array.from({ length: 2 * count }, () => Math.sqrt(count) * random.fraction()), dims: 2 };
}

function meanSeconds({ run, repeats }, inputs) {
  const start = performance.now();
  for (const points of inputs) for (let i = 0; i < repeats; i++) run(points);
  return (performance.now() - start) / 1000 / inputs.length / repeats;
}

export default async function () {
  const [small, large] = SIZES.map((count) => SEEDS.map((seed) => uniform(count, seed)));
  const rows = {};
  for (const item of CASES) {
    item.run(small[0]);
    const [before, after] = [small, large].map((inputs) => meanSeconds(item, inputs));
    rows[item.name] = {
      "100,000 (s)": +before.toFixed(3),
      "1,000,000 (s)": +after.toFixed(3),
      growth: +(after / before).toFixed(1),
      "growth limit": item.limit,
    };
  }
  console.table(rows);
}
