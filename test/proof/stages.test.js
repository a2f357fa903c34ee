import { clusterAsync, verify } from "quorate";
import { expect, test } from "vitest";
import { uniform } from "../solver/helpers.js";

test("the time for what maxRadius serves is reported as proving, and can be cut short", async () => {
  const points = uniform(400, 2, 1);
  const options = { minSize: 40, maxSize: 53, maxRadius: 0.19 };
  const finish = new AbortController();
  const stages = [];
  const onProgress = ({ stage }) => {
    if (stages.at(-1) !== stage) stages.push(stage);
    if (stage === "prove") finish.abort();
  };
  const result = await clusterAsync(points, { ...options, timeLimit: 900, finishSignal: finish.signal, onProgress });
  expect(stages).toContain("prove");
  expect(stages.slice(stages.indexOf("prove"))).not.toContain("territory");
  expect(verify(points, result, options).problems).toEqual([]);
}, 60_000);
