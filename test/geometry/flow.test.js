import { describe, expect, test } from "vitest";
import { fillCenters, fillingDistance } from "../../dist/assign/matching.js";
import { solveByFlow } from "../../dist/bounds/packing.js";
import { LEFT_OUT, NO_BOUND, radiusOf } from "../../dist/model/problem.js";
import { runSync } from "../../dist/parallel/steps.js";
import { createRule } from "../../dist/rule/rule.js";
import { chooseEmbedding, readCoordinates } from "../../dist/space/embedding.js";
import { indexPoints } from "../../dist/space/index-points.js";
import { VectorSpace } from "../../dist/space/vector-space.js";
import { optimalRadius, rounding } from "../support/brute-force.js";
import { SHAPES, seeded, tinyCases } from "../support/inputs.js";

function spaceOf(points, { metric = "euclidean", sites } = {}) {
  const sets = [points, sites].filter(Boolean).map((set) => readCoordinates(set, metric));
  const embedding = chooseEmbedding(metric, sets);
  const trees = sets.map((set) => runSync(indexPoints(set, embedding)));
  return new VectorSpace({ embedding, points: trees[0], sites: trees[1] ?? null });
}

function problemOf(points, options) {
  const space = spaceOf(points, options);
  const rule = createRule([{ min: options.minSize, max: Infinity }], space.data.points.order);
  return { space, rule, openSites: new Int32Array(0), outliers: 0, seed: 0 };
}

function countNear(space, sites, isNear) {
  const points = Array.from({ length: space.size }, (_, point) => point);
  return points.filter((point) => sites.some((site) => isNear(space.distance(point, site)))).length;
}

function sizesOf(centerOf) {
  const sizes = new Map();
  for (const site of centerOf) if (site !== LEFT_OUT) sizes.set(site, (sizes.get(site) ?? 0) + 1);
  return sizes;
}

describe("fillCenters", () => {
  test("returns a full assignment or a Hall set, either of which proves itself right", () => {
    const seen = { filled: 0, starved: 0 };
    for (let seed = 0; seed < 400; seed++) {
      const random = seeded(seed);
      const draw = () => [random.between(0, 30), random.between(0, 30)];
      const [count, minSize, limit] = [random.between(1, 40), random.between(1, 6), random.between(4, 30)];
      const points = random.list(count * minSize + random.between(0, 5), draw);
      const space = spaceOf(points, { sites: random.list(count, draw) });
      const sites = Int32Array.from({ length: count }, (_, site) => site);
      const { centerOf, starved } = fillCenters(space, sites, limit, minSize);
      seen[starved ? "starved" : "filled"]++;
      if (centerOf) {
        expect([...sizesOf(centerOf).values()]).toEqual(new Array(count).fill(minSize));
        expect(radiusOf(space, centerOf)).toBeLessThanOrEqual(limit);
        continue;
      }
      const enough = fillingDistance(space, starved, minSize);
      expect(enough).toBeGreaterThan(limit);
      expect(countNear(space, starved, (gap) => gap < enough)).toBeLessThan(starved.length * minSize);
      expect(countNear(space, starved, (gap) => gap <= enough)).toBeGreaterThanOrEqual(starved.length * minSize);
    }
    expect(Math.min(seen.filled, seen.starved)).toBeGreaterThan(50);
  });

  test("leaves each site its own point", () => {
    const space = spaceOf([[0], [0], [0], [1], [1], [1]]);
    const { centerOf } = fillCenters(space, Int32Array.of(0, 1, 2), 1, 2);
    expect([...centerOf.slice(0, 3)]).toEqual([0, 1, 2]);
    expect([...centerOf.slice(3)].sort()).toEqual([0, 1, 2]);
  });

  test("finds no filling distance when points are too few", () => {
    expect(fillingDistance(spaceOf([[0], [1], [2]]), Int32Array.of(0, 2), 2)).toBe(Infinity);
  });
});

describe("solveByFlow", () => {
  function expectProved({ space, rule }, { centerOf, bound }) {
    expect(centerOf).not.toContain(LEFT_OUT);
    for (const [site, size] of sizesOf(centerOf)) expect(size >= rule.min[0] && centerOf[site] === site).toBe(true);
    expect(space.toLength(radiusOf(space, centerOf))).toBeLessThanOrEqual(2 * bound.length);
    if (bound.kind === "none") return;
    const isNear = (gap) => space.toLength(gap) < 2 * bound.length;
    const crowded = bound.points.filter((a) => bound.points.some((b) => a !== b && isNear(space.distance(a, b))));
    expect(crowded).toEqual([]);
    expect(countNear(space, bound.points, isNear)).toBeLessThan(bound.points.length * rule.min[0]);
  }

  test("never bounds above the optimum", () => {
    for (const { input, options, name } of tinyCases(320, { maxPoints: 9 })) {
      const problem = problemOf(input, options);
      const solution = runSync(solveByFlow(problem));
      expectProved(problem, solution);
      const optimum = optimalRadius(input, options);
      expect(solution.bound.length, name).toBeLessThanOrEqual(optimum + rounding(optimum, options.metric));
    }
  });

  test.each(Object.keys(SHAPES))("proves its factor on %s points, with and without a start", (shape) => {
    const random = seeded(5);
    const points = random.list(900, () => SHAPES[shape].point(random));
    for (const minSize of [2, 7, 40, 200]) {
      const problem = problemOf(points, { minSize, metric: SHAPES[shape].metric });
      expectProved(problem, runSync(solveByFlow(problem)));
      expectProved(problem, runSync(solveByFlow(problem, { centerOf: new Int32Array(900), bound: NO_BOUND })));
    }
  });

  test("keeps a known clustering once its factor is proved", () => {
    const problem = problemOf([[0], [1], [10], [11]], { minSize: 2 });
    const centerOf = Int32Array.of(1, 1, 3, 3);
    const solution = runSync(solveByFlow(problem, { centerOf, bound: NO_BOUND }));
    expect(solution.centerOf).toBe(centerOf);
    expect(solution.bound.length).toBe(0.5);
  });
});
