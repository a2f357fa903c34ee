// What proofs achieve and cost: the default attempt, the exact method, and a time limit.
import { clusterAsync, verifyAsync } from "quorate";
import { generate, uniform } from "./support/inputs.mjs";
import { rounded } from "./support/timing.mjs";

/** No point of a jittered grid is remote, so no single one decides the radius. */
function lattice(side) {
  const { coords } = generate(side * side, 2, 1, (random) => 0.5 * random.fraction());
  return { dims: 2, coords: coords.map((jitter, i) => jitter + (i % 2 ? Math.floor(i / 2 / side) : (i / 2) % side)) };
}

const EXACT = { method: "exact" };
const TIMED = { timeLimit: 60 };

const CASES = [
  ["1,000 uniform", () => uniform(1000), { minSize: 25 }],
  ["100,000 uniform", () => uniform(1e5), { minSize: 10 }],
  ["1,000,000 uniform in 3-D", () => uniform(1e6, 3), { minSize: 10 }],
  ["500 uniform", () => uniform(500), { minSize: 5, ...EXACT }],
  ["500 uniform", () => uniform(500), { minSize: 5, outliers: 10, ...EXACT }],
  ["500 uniform", () => uniform(500), { minSize: 5, centers: "free", ...EXACT }],
  ["10,000 on a lattice", () => lattice(100), { minSize: 10, ...TIMED }],
  ["10,000 on a lattice", () => lattice(100), { minSize: 50, ...TIMED }],
  ["100,000 uniform", () => uniform(1e5), { minSize: 50, ...TIMED }],
  ["20,000 uniform in 8-D", () => uniform(2e4, 8), { minSize: 50, ...TIMED }],
];

export default async function () {
  const rows = [];
  for (const [input, make, options] of CASES) {
    const points = make();
    const proof = {};
    const onProgress = ({ stage }) => {
      if (stage === "prove") proof.start ??= performance.now();
    };
    const start = performance.now();
    const result = await clusterAsync(points, { ...options, onProgress });
    const end = performance.now();
    const { optimalChecked } = await verifyAsync(points, result, options);
    rows.push({
      input,
      options: JSON.stringify(options).replace(/["{}]/g, ""),
      "radius / bound": rounded(result.radius / result.lowerBound, 3),
      proved: optimalChecked,
      seconds: rounded((end - start) / 1000),
      "share in proof": rounded((end - (proof.start ?? end)) / (end - start)),
      "seconds to verify": rounded((performance.now() - end) / 1000),
    });
  }
  console.table(rows);
}
