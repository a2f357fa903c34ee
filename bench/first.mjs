// The first call in a process, which every command is, beside a native nearest-neighbour search.
import { clusterAsync } from "quorate";
import { embed, readCoordinates } from "../dist/space/embedding.js";
import { nativeBaseline } from "./support/baseline.mjs";
import { blobs, uniform, worldTowns } from "./support/inputs.mjs";
import { inOwnProcess, median, rounded, timed } from "./support/timing.mjs";

const MIN_SIZE = 10;
const RUNS = 7;
/** The most that a first call may take, as multiples of the native search. */
const TARGETS = { "uniform 2-D": 0.35, blobs: 0.3, "world towns": 3.5 };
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
    const embedded = embed(readCoordinates(points, metric), { metric, scale: 1 });
    // In turns, so that a busy machine slows both alike.
    const runs = Array.from({ length: RUNS }, () => ({
      native: baseline?.(embedded, MIN_SIZE),
      seconds: inOwnProcess(import.meta.url, "firstCall", input, count).seconds,
    }));
    const middle = (measure) => rounded(median(runs.map(measure)));
    const beside = baseline && {
      "native s": middle(({ native }) => native),
      "first call / native": middle(({ native, seconds }) => seconds / native),
      target: TARGETS[input],
    };
    return {
      input,
      points: points.coords.length / points.dims,
      "first call s": middle(({ seconds }) => seconds),
      ...beside,
    };
  });
  console.table(rows);
}
