import { cluster, InfeasibleError, InputError } from "quorate";
import { expect, test } from "vitest";
import { grid } from "./maps.js";

function refusal(points, options) {
  try {
    cluster(points, options);
  } catch (error) {
    return error;
  }
  throw new Error("The request was not refused.");
}

const { points } = grid(8, 1);
/** Points 0 to 4 in a row, 5 alone, and 6 with 7. */
const adjacency = [[1], [2], [3], [4], [], [], [7], []];

test.each([
  [{ adjacency: 3 }, "adjacency is 3; it must be an array."],
  [{ adjacency: [[1], [0]] }, "adjacency has 2 lists; it must have 8, one for each point."],
  [{ adjacency: adjacency.with(2, null) }, "The neighbours of point 2 in adjacency are null"],
  [{ adjacency: adjacency.with(2, [8]) }, "include 8; they must be whole numbers from 0 to 7."],
  [{ adjacency: adjacency.with(2, [-1]) }, "include -1"],
  [{ adjacency: adjacency.with(2, ["3"]) }, 'include "3"'],
  [{ adjacency, centers: "free" }, 'Using centers "free" with adjacency is not supported'],
  [{ adjacency, method: "net" }, 'Using adjacency with method "net" is not supported'],
])("%j is refused", (options, message) => {
  const error = refusal(points, { minSize: 1, ...options });
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test("islands that are too small are named, with the choices", () => {
  const error = refusal(points, { adjacency, minSize: 3, outliers: 2 });
  expect(error).toBeInstanceOf(InfeasibleError);
  expect(error.proved).toBe(true);
  expect(error.facts).toContainEqual({ islands: [[5], [6, 7]] });
  expect(error.facts).toContainEqual({ suggestion: 3, of: "outliers" });
  expect(refusal(points, { adjacency, minSize: 2 }).message).toMatch(/^1 island is too small for a cluster: point 5,/);
});

test.each([{ outliers: 3 }, { maxRadius: 2 }])("%j leaves such islands out", (options) => {
  const { labels, optimal } = cluster(points, { adjacency, minSize: 5, ...options });
  expect([...labels]).toEqual([0, 0, 0, 0, 0, -1, -1, -1]);
  expect(optimal).toBe(true);
});

test.each([
  [{ clusters: 2 }, "it takes at least 3 clusters, not 2"],
  [{ clusters: 4, minSize: 2, outliers: 1 }, "at most 3 can each reach their minimum"],
  [{ adjacency: adjacency.with(5, [6]), minSize: 2, maxSize: 2 }, "The island of point 0, with 5 points"],
])("islands rule out %j", (options, message) => {
  const error = refusal(points, { adjacency, ...options });
  expect(error.proved).toBe(true);
  expect(error.message).toContain(message);
});
