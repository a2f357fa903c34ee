import { clusterAsync } from "quorate";
import { expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { countLeftOut, LEFT_OUT, NO_BOUND, radiusOf, sitesOf } from "../../dist/model/problem.js";
import { runSync } from "../../dist/parallel/steps.js";
import { seed } from "../../dist/search/seed.js";
import { Tightener } from "../../dist/search/tighten/tightener.js";
import { repairInZones } from "../../dist/search/tighten/zones.js";
import { Fragment } from "../../dist/state/fragment.js";
import { expectValid, towns, uniform } from "./helpers.js";

test("the radius never rises, where repairs in zones follow those of the whole", () => {
  const options = { minSize: 50 };
  const problem = poseProblem(runSync(prepare(uniform(70_000, 2, 1), options)).parts[0], options);
  const centerOf = runSync(seed(problem));
  const tightener = new Tightener(problem, { centerOf, bound: NO_BOUND });
  const radii = [radiusOf(problem.space, centerOf)];
  for (let call = 0; call < 12; call++) {
    runSync(tightener.tighten(1e7, 2));
    radii.push(radiusOf(problem.space, centerOf));
  }
  expect(radii).toEqual(radii.toSorted((a, b) => b - a));
  expect(radii.at(-1)).toBeLessThan(0.9 * radii[0]);
});

test.each([{ maxRadius: 0.02 }, { outliers: 600 }])(
  "zones serve left-out points alike on any threads: %o",
  async (more) => {
    const points = towns(70_000, 2);
    const options = { minSize: 6, method: "fast", ...more };
    const alone = await clusterAsync(points, { ...options, threads: 1 });
    expectValid(points, alone, options);
    expect(alone.unassigned).toBeGreaterThan(300);
    expect((await clusterAsync(points, { ...options, threads: 3 })).labels).toEqual(alone.labels);
  },
);

test("zones keep the whole's counts of left-out points and clusters true", () => {
  const options = { minSize: 6, outliers: 20_000 };
  const problem = poseProblem(runSync(prepare(uniform(70_000, 2, 3), options)).parts[0], options);
  const centerOf = runSync(seed(problem));
  const tightener = new Tightener(problem, { centerOf, bound: NO_BOUND });
  runSync(tightener.cutTo({ limit: 0.007, work: 1e6, topLevel: 1 }));
  const afterCut = countLeftOut(centerOf);
  runSync(tightener.serveLeftOut({ limit: 0.007, work: 2e7, topLevel: 0 }));
  expect(countLeftOut(centerOf)).toBeLessThan(0.5 * afterCut);
  expect(tightener.whole.leftOut).toBe(countLeftOut(centerOf));
  expect(tightener.whole.clusters).toBe(sitesOf(problem.space, centerOf).length);
  expect(radiusOf(problem.space, centerOf)).toBeLessThanOrEqual(0.007);
});

test("repairs in zones may lower the number of clusters, and stop once nothing is left to try", () => {
  const options = { minSize: 10 };
  const problem = poseProblem(runSync(prepare(uniform(70_000, 2, 4), options)).parts[0], options);
  const { whole } = new Tightener(problem, { centerOf: runSync(seed(problem)), bound: NO_BOUND });
  const { clusters } = whole;
  const target = 0.011;
  const far = Int32Array.from(whole.centerOf.keys()).filter((point) => whole.distanceOf(point) > target);
  runSync(repairInZones(problem, whole, far, { target, level: 1, firstLevel: 0, work: 1e9, seed: 0 }));
  expect(whole.clusters).toBeLessThan(clusters);
  expect(problem.space.work).toBeLessThan(2e7);
});

test.each([
  ["all within the target", 1],
  ["some beyond it", 0.6],
])("a fragment's lists are those of a scan, and it holds no unservable point, with %s", (_, share) => {
  const options = { minSize: 6, outliers: 1900 };
  const problem = poseProblem(runSync(prepare(uniform(2000, 2, 5), options)).parts[0], options);
  const tightener = new Tightener(problem, { centerOf: runSync(seed(problem)), bound: NO_BOUND });
  runSync(tightener.cutTo({ limit: 0.03, work: 0, topLevel: 0 }));
  const { centerOf } = tightener.whole;
  const point = centerOf.findIndex((site) => site !== LEFT_OUT);
  const fragment = new Fragment(problem.space, tightener.whole);
  const isUnservable = (other) => other % 2 === 0;
  fragment.gather(point, [point], 200, isUnservable);
  fragment.setTarget(point, share * 0.03);
  expect(new Set(fragment.points.filter((other) => centerOf[other] === LEFT_OUT).map(isUnservable))).toEqual(
    new Set([0]),
  );
  const all = [...fragment.points.keys()];
  const reaches = (site, member) => fragment.distance(member, site) <= fragment.limits[member];
  for (const i of all) {
    expect([...fragment.sitesFor(i)]).toEqual(all.filter((site) => reaches(site, i)));
    fragment.sitesFor(i).reverse();
    expect([...fragment.reach(i)]).toEqual(all.filter((member) => reaches(i, member)));
  }
});
