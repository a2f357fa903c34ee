import { cluster, InfeasibleError, InputError } from "quorate";
import { expect, test } from "vitest";

const line = (...xs) => xs.map((x) => [x]);
const FIVE = line(0, 1, 2, 3, 40);
const pairs = (point, center, distance) => ({ pairs: { point, center, distance }, pointCount: 2 });

function failure(input, options) {
  try {
    return cluster(input, { minSize: 2, ...options });
  } catch (error) {
    return error;
  }
}

test.each([
  [line(0, Number.NaN), {}, /point 1 is NaN/],
  [line(0, -Infinity), {}, /point 1 is -Infinity/],
  [line(0, "1"), {}, /point 1 is "1"/],
  [line(null, 1), {}, /point 0 is null/],
  [[[0, 0], [1]], {}, /point 1 has 1 coordinates, but point 0 has 2/],
  [[1, 2], {}, /point 0 is 1; it must be an array/],
  [undefined, {}, /points are undefined/],
  [{ coords: [1, 2, 3], dims: 2 }, {}, /3 numbers.*multiple of dims/],
  [{ coords: [1, 2], dims: 0 }, {}, /dimensions is 0/],
  [{ coords: [0, 0, 10, 91], dims: 2 }, { metric: "haversine" }, /latitude of point 1 is 91/],
  [FIVE, { metric: "haversine" }, /longitude, latitude/],
  [line(1e-200, 1e200), {}, /300 orders of magnitude/],
  [line(0, 4e-323), {}, /4e-323/],
  [line(1e-150, 1.0000000000001e-150, 1e150, 1e150), {}, /too close to tell apart/],
  [FIVE, { weights: [1, 1, -2, 1, 1] }, /weight of point 2 is -2/],
  [FIVE, { weights: [1, 1] }, /2 values; it must have 5/],
  [FIVE, { minSize: 0 }, /minSize is 0/],
  [FIVE, { minSize: undefined }, /minSize is undefined/],
  [FIVE, { minSize: 2.5 }, /minSize is 2.5.* 3/],
  [FIVE, { maxSize: 1 }, /maxSize is 1.*2/],
  [FIVE, { minsize: 2 }, /no option "minsize"/],
  [FIVE, { metric: "cosine" }, /"cosine".*"euclidean"/],
  [FIVE, { outliers: 5 }, /at most 4/],
  [FIVE, { groups: [1, 1, null, 1, 1] }, /group of point 2 is null/],
  [FIVE, { quotas: [{ members: [1, 0, 2, 0, 0], min: 1 }] }, /point 2 is 2/],
  [FIVE, { sites: [[0, 0]] }, /site has 2 coordinates, but each point has 1/],
  [FIVE, { sites: line(0), openSites: [1] }, /openSites holds 1/],
  [FIVE, { openSites: [0] }, /needs sites/],
  [FIVE, { epsilon: 0.1 }, /epsilon with method "auto"/],
  [FIVE, { timeLimit: 1 }, /timeLimit needs clusterAsync/],
  [FIVE, { threads: 2 }, /threads needs clusterAsync/],
  [FIVE, { groups: [1, 1, 1, 1, 1], outliers: 1 }, /groups with outliers/],
  [{ matrix: [[0, 1], [1]] }, {}, /Row 1 .* 1 distances/],
  [{ matrix: [[5]] }, {}, /point 0 to itself is 5/],
  [{ matrix: [[0]] }, { metric: "euclidean" }, /own distances with metric/],
  [pairs([0], [1], [-1]), {}, /point 0 to center 1 is -1/],
  [pairs([0], [2], [1]), {}, /center of pair 0 is 2/],
  [pairs([0, 0], [1, 1], [1, 3]), {}, /both 1 and 3/],
])("refuses %j with %j", (input, options, message) => {
  const error = failure(input, options);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  [[], {}, /total is 0/],
  [FIVE, { minSize: 6 }, /total is 5 points.*could work is 5/],
  [FIVE, { minSize: 1, weights: [0.1, 0.2, 0, 0, 0] }, /total 0.3,/],
  [FIVE, { maxSize: 2 }, /5 points.*maxSize 3 or minSize 1/],
  [FIVE, { maxSize: 4, weights: [1, 1, 9, 1, 1] }, /point 2 is 9.*could work is 9/],
  [FIVE, { maxSize: 2, minSize: 1, sites: line(0, 1) }, /at most 2 can be formed.*maxSize 3\./],
  [FIVE, { maxSize: 3, weights: [1, 1, 1, 2, 3], sites: line(0), outliers: 1 }, /weight of 5 .*maxSize 5\./],
  [FIVE, { groups: ["a", "a", "a", "a", "lone"] }, /group "lone".*1 point/],
  [FIVE, { quotas: [{ members: [1, 0, 0, 0, 0], min: 2, name: "treated" }] }, /"treated" number 1.*work is 1/],
  [FIVE, { sites: line(0, 1, 2), openSites: [0, 1, 2] }, /each of the 3 sites.*work is 1/],
  [FIVE, { maxRadius: 5, outliers: 0 }, /point 4 .*outliers of at least 1, or a maxRadius of at least 37/],
  [FIVE, { maxRadius: 5, sites: line(1, 60), openSites: [1] }, /site 1, which must open.*at least 57/],
  [pairs([], [], []), {}, /can serve point \d\. Other values of minSize/],
])("proves %j with %j impossible", (input, options, message) => {
  const error = failure(input, options);
  expect(error).toBeInstanceOf(InfeasibleError);
  expect([error.proved, error.message]).toEqual([true, expect.stringMatching(message)]);
});

test("does not call a packing impossible just because it found none", () => {
  const error = failure(line(0, 1, 2, 3), { minSize: 3, maxSize: 3, weights: [2, 2, 2, 3] });
  expect([error.proved, error.message]).toEqual([false, expect.stringMatching(/not proved/)]);
});
