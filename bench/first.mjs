// The first call in a process, which every command is, beside a native nearest-neighbour search.
import { clusterAsync } from "quorate";
import { embed, readCoordinates } from "../dist/space/embedding.js";
import { nativeBaseline } from "./support/baseline.mjs";
import { blobs, uniform, worldTowns } from "./support/inputs.mjs";
import { inOwnProcess, median, rounded, timed } from "./support/timing.mjs";

const MIN_SIZE = 10;
const INPUTS = {
  "uniform 2-D": (count) => [uniform(count), "euclidean"],
  blobs: (count) => [blobs(count), "euclidean"],
  "world towns": () => [worldTowns().points, "haversine"],
};

export async function firstCall(name, count) {
  const [points, metric] = INPUTS[name](count);
  const { seconds } = await timed(() => clusterAsync(points, { minSize: MIN_SIZE, metric }), 1);
  return { seconds };
}

export default async function (count = 1e6) {
  const baseline = nativeBaseline();
  const rows = Object.entries(INPUTS).map(([input, make]) => {
    const [points, metric] = make(count);
    const native = baseline?.(embed(readCoordinates(points, metric), { metric, scale: 1 }), MIN_SIZE);
    const seconds = median([0, 1, 2].map(() => inOwnProcess(import.meta.url, "firstCall", input, count).seconds));
    const beside = native && { "native s": rounded(native), "first call / native": rounded(seconds / native) };
    return { input, points: points.coords.length / points.dims, "first call s": rounded(seconds), ...beside };
  });
  console.table(rows);
}
