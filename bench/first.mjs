// The first call in a process, which every command is, beside a native nearest-neighbour search.
import { clusterAsync } from "quorate";
import { embed, readCoordinates } from "../dist/space/embedding.js";
import { nativeBaseline } from "./support/baseline.mjs";
import { blobs, uniform, worldTowns } from "./support/inputs.mjs";
import { inOwnProcess, median, rounded, timed } from "./support/timing.mjs";

const MIN_SIZE = 10;
const INPUTS = {
  "1M uniform 2-D": () => [uniform(1e6), "euclidean"],
  "1M in blobs": () => [blobs(1e6), "euclidean"],
  "135k towns": () => [worldTowns().points, "haversine"],
};

export async function firstCall(name) {
  const [points, metric] = INPUTS[name]();
  const { seconds } = await timed(() => clusterAsync(points, { minSize: MIN_SIZE, metric }), 1);
  return { seconds };
}

export default async function () {
  const baseline = nativeBaseline();
  const rows = Object.entries(INPUTS).map(([input, make]) => {
    const [points, metric] = make();
    const native = baseline?.(embed(readCoordinates(points, metric), { metric, scale: 1 }), MIN_SIZE);
    const seconds = median([0, 1, 2].map(() => inOwnProcess(import.meta.url, "firstCall", input).seconds));
    const beside = native && { "native s": rounded(native), "first call / native": rounded(seconds / native) };
    return { input, "first call s": rounded(seconds), ...beside };
  });
  console.table(rows);
}
