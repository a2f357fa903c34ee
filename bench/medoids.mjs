// `method: "fast"` beside FasterPAM, from coordinates to centers. QUORATE_PYTHON names a Python with kmedoids and SciPy.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { clusterAsync } from "quorate";
import { blobs, uniform } from "./support/inputs.mjs";
import { rounded, timed } from "./support/timing.mjs";

const PYTHON = process.env.QUORATE_PYTHON ?? "python3";
const SCRIPT = fileURLToPath(new URL("support/fasterpam.py", import.meta.url));

function fasterPam({ coords, dims }, clusters) {
  const input = new Uint8Array(coords.buffer.slice(0));
  return JSON.parse(execFileSync(PYTHON, [SCRIPT, String(dims), String(clusters)], { input, encoding: "utf8" }));
}

export default async function () {
  try {
    execFileSync(PYTHON, ["-c", "import kmedoids, scipy"], { stdio: "ignore" });
  } catch {
    console.log("Skipped: set QUORATE_PYTHON to a Python that has kmedoids and SciPy.");
    return;
  }
  const cases = [
    ["uniform", uniform(3000), 10],
    ["blobs", blobs(3000), 50],
    ["uniform", uniform(3000), 500],
    ["blobs", blobs(6000), 200],
    ["uniform", uniform(12_000), 100],
  ];
  const rows = [];
  for (const [name, points, clusters] of cases) {
    const peer = fasterPam(points, clusters);
    const { seconds, value } = await timed(() => clusterAsync(points, { clusters, objective: "mean", method: "fast" }));
    rows.push({
      case: `${value.labels.length} ${name}, ${clusters} clusters`,
      "FasterPAM, s": rounded(peer.seconds),
      "time / its": rounded(seconds / peer.seconds),
      "mean / its": rounded(value.meanDistance / peer.mean, 4),
      "mean / our bound": rounded(value.objectiveValue / value.objectiveBound, 3),
    });
  }
  console.table(rows);
}
