// What a second thread gains on a million points, and whether memory settles over many calls.
import { clusterAsync } from "quorate";
import { blobs, uniform } from "./support/inputs.mjs";
import { inOwnProcess, median, rounded, timed } from "./support/timing.mjs";

const INPUTS = {
  "1M uniform 2-D": () => uniform(1e6),
  "1M uniform 3-D": () => uniform(1e6, 3),
  "1M in blobs": () => blobs(1e6),
};

const timeOnce = async (points, threads) =>
  (await timed(() => clusterAsync(points, { minSize: 10, threads }), 1)).seconds;

export async function firstCall(name, threads) {
  return { seconds: await timeOnce(INPUTS[name](), threads) };
}

/** One and two threads take turns, so that a busy machine slows both alike. */
export async function laterCalls(name) {
  const points = INPUTS[name]();
  const pairs = [];
  for (let i = 0; i < 8; i++) pairs.push([await timeOnce(points, 1), await timeOnce(points, 2)]);
  return { pairs: pairs.slice(1) };
}

export async function manyCalls(count) {
  const points = uniform(1e6);
  await timed(() => clusterAsync(points, { minSize: 10, method: "fast" }), count);
  return {};
}

function summarize(input, calls, pairs) {
  const [one, two] = [0, 1].map((side) => rounded(median(pairs.map((pair) => pair[side]))));
  const gain = rounded(median(pairs.map(([a, b]) => a / b)));
  return { input, calls, "one thread, s": one, "two threads, s": two, gain };
}

export default async function () {
  const call = (...values) => inOwnProcess(import.meta.url, ...values);
  const rows = Object.keys(INPUTS).flatMap((name) => {
    const firstPairs = [0, 1, 2].map(() => [1, 2].map((threads) => call("firstCall", name, threads).seconds));
    return [summarize(name, "later", call("laterCalls", name).pairs), summarize(name, "first", firstPairs)];
  });
  console.table(rows);
  for (const count of [20, 60]) {
    console.log(`Peak over ${count} calls of fast: ${Math.round(call("manyCalls", count).bytes / 1e6)} MB`);
  }
}
