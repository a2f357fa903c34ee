import { expect, test } from "vitest";
import { prepare } from "../../dist/api/prepare.js";
import { runSync } from "../../dist/parallel/steps.js";
import { RankSearch } from "../../dist/space/kd-rank.js";
import { towns, uniform } from "../solver/helpers.js";

const COUNT = 3000;
const onGrid = ({ coords, dims }, side) => ({ coords: coords.map((value) => Math.floor(side * value)), dims });

test.each([
  ["a line", uniform(COUNT, 1, 1), {}],
  ["towns", towns(COUNT, 2), {}],
  ["ties", onGrid(uniform(COUNT, 2, 3), 30), {}],
  ["crowds at few positions", onGrid(uniform(COUNT, 2, 4), 3), {}],
  ["Manhattan distance", uniform(COUNT, 3, 5), { metric: "manhattan" }],
  ["the sphere", uniform(COUNT, 2, 6), { metric: "haversine" }],
  ["sites outside the points", uniform(COUNT, 2, 7), { sites: onGrid(uniform(50, 2, 8), 4) }],
])("the distance at a rank is that of a sorted list, bit for bit: %s", (_, input, options) => {
  const { space } = runSync(prepare(input, { minSize: 2, ...options })).parts[0];
  const search = new RankSearch(space);
  const ranks = [1, 2, 97, 500, 1501, COUNT - 1, COUNT, COUNT + 1];
  for (let site = 0; site < space.siteCount; site += Math.ceil(space.siteCount / 12)) {
    const sorted = Float64Array.from({ length: COUNT }, (_, point) => space.distance(point, site)).sort();
    expect(ranks.map((rank) => search.distanceAt(site, rank))).toEqual(
      ranks.map((rank) => sorted[rank - 1] ?? Infinity),
    );
  }
});
