import { expect, test } from "vitest";
import { poseProblem } from "../../dist/api/pose.js";
import { prepare } from "../../dist/api/prepare.js";
import { MinCostFlow } from "../../dist/assign/min-cost-flow.js";
import { reassign } from "../../dist/assign/reassign.js";
import { solveAfresh } from "../../dist/assign/transport.js";
import { runSync } from "../../dist/parallel/steps.js";
import { seeded } from "../support/inputs.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);

function transportOf(costs, min, max, amounts = null) {
  const quote = (point, offers) => {
    offers.length = 0;
    for (const [sink, cost] of costs[point].entries()) if (cost < Infinity) offers.push(sink, cost);
  };
  return { size: costs.length, amounts: amounts && Float64Array.from(amounts), min, max, quote };
}

function leastByTrying(costs, min, max, loads = min.map(() => 0), point = 0) {
  if (point === costs.length) return loads.every((load, i) => load >= min[i] && load <= max[i]) ? 0 : Infinity;
  const totals = costs[point].map(
    (cost, sink) => cost + leastByTrying(costs, min, max, loads.with(sink, loads[sink] + 1), point + 1),
  );
  return Math.min(...totals);
}

test("counts are shared at the least cost, from any prices, or found impossible", () => {
  const random = seeded(1);
  let solved = 0;
  for (let trial = 0; trial < 400; trial++) {
    const sinks = random.between(1, 3);
    const drawCost = () => (random() < 0.15 ? Infinity : random.between(0, 6));
    const costs = random.list(random.between(1, 7), () => random.list(sinks, drawCost));
    const min = random.list(sinks, () => random.between(0, 2));
    const max = min.map((least) => least + random.pick([0, 1, 3, Infinity]));
    const flow = new MinCostFlow(transportOf(costs, min, max));
    if (trial % 2) flow.prices.set(random.list(sinks + 1, () => random.between(-5, 5)));
    const least = leastByTrying(costs, min, max);
    expect(runSync(flow.solve())).toBe(least < Infinity);
    if (least === Infinity) continue;
    const sinkOf = [...flow.parcels.round()];
    expect(sum(sinkOf.map((sink, point) => costs[point][sink]))).toBe(least);
    for (let sink = 0; sink < sinks; sink++) {
      expect(sinkOf.filter((each) => each === sink).length).toSatisfy((n) => n >= min[sink] && n <= max[sink]);
    }
    solved++;
  }
  expect(solved).toBeGreaterThan(100);
});

test.each([
  ["counts", () => 1],
  ["fractions", (random) => random()],
  ["a heavy tail", (random) => Math.floor(1 / (0.001 + random())) - 1],
])("with %s, the prices prove that a large transport is cheapest", (_, drawAmount) => {
  const random = seeded(2);
  for (const [low, high] of [
    [1, 1],
    [0.9, Infinity],
    [0, 1.05],
    [0.7, 1.2],
  ]) {
    const centers = random.list(7, () => [random(), random()]);
    const points = random.list(3000, () => [random() ** 3, random()]);
    const costs = points.map(([x, y]) => centers.map(([u, v]) => Math.hypot(x - u, y - v)));
    const amounts = points.map(() => drawAmount(random));
    const [min, max] = [low, high].map((share) => centers.map(() => (share * sum(amounts)) / 7));
    const flow = new MinCostFlow(transportOf(costs, min, max, amounts));
    expect(runSync(solveAfresh(flow))).toBe(true);

    const { parcels } = flow;
    const loads = centers.map(() => 0);
    let cost = 0;
    for (let parcel = 0; parcel < parcels.count; parcel++) {
      loads[parcels.sinks[parcel]] += parcels.amounts[parcel];
      cost += parcels.amounts[parcel] * costs[parcels.pointOf(parcel)][parcels.sinks[parcel]];
    }
    expect(loads.every((load, sink) => load > min[sink] - 1e-6 && load < max[sink] + 1e-6)).toBe(true);
    const prices = centers.map((_, sink) => flow.prices[sink] - flow.prices[7]);
    const paid = sum(costs.map((row, point) => amounts[point] * Math.min(...row.map((c, sink) => c + prices[sink]))));
    const refunded = sum(prices.map((price, sink) => price * (price > 1e-12 ? max[sink] : min[sink])));
    expect(cost / (paid - refunded)).toBeCloseTo(1, 8);
  }
});

/** Starts from all points at the first center but the other centers, which is all that `reassign` needs to know. */
function share(points, options, sites, limit = Infinity) {
  const [part] = runSync(prepare(points, options)).parts;
  const problem = poseProblem(part, options);
  const centerOf = new Int32Array(points.length).map((_, point) => (sites.includes(point) ? point : sites[0]));
  const isDone = runSync(reassign(problem, centerOf, limit));
  const clusters = sites.map((site) => [...part.pointOrder.filter((_, point) => centerOf[point] === site)]);
  return { isDone, clusters, centerOf, space: problem.space };
}

test("whole points meet narrow windows of weight, and quotas", () => {
  const random = seeded(3);
  for (let trial = 0; trial < 24; trial++) {
    const points = random.list(400, () => [random() ** 2, random()]);
    const weights = points.map(() => (trial % 2 ? random.between(1, 100) : Math.ceil(10 / (0.01 + random()))));
    const members = points.map(([x]) => random() < x);
    const quota = trial % 3 === 0 ? 12 : 0;
    const [minSize, maxSize] = [0.995, 1.005].map((factor) => (factor * sum(weights)) / 6);
    const sites = random.list(6, (i) => 66 * i + random.between(0, 60));
    const options = { minSize, maxSize, weights, quotas: [{ members, min: quota }] };
    const { isDone, clusters, centerOf } = share(points, options, sites);
    expect(isDone).toBe(true);
    expect(sites.map((site) => centerOf[site])).toEqual(sites);
    for (const cluster of clusters) {
      expect(sum(cluster.map((point) => weights[point]))).toSatisfy((size) => size >= minSize && size <= maxSize);
      expect(cluster.filter((point) => members[point]).length).toBeGreaterThanOrEqual(quota);
    }
  }
});

test("clusters on a line do not interleave, and none reaches beyond the limit", () => {
  const points = Array.from({ length: 90 }, (_, i) => [i]);
  const { space } = share(points, { minSize: 30 }, [0, 45, 89]);
  const sites = [5, 50, 80].map((x) => space.coords.indexOf(x));
  const runs = share(points, { minSize: 30 }, sites, 24).clusters.map((cluster) => cluster.sort((a, b) => a - b));
  expect(runs.flat()).toEqual(points.flat());
  expect(share(points, { minSize: 30 }, sites, 23).isDone).toBe(false);
});

test("the rounding of a long sum does not make exact limits impossible", () => {
  const costs = Array.from({ length: 150_000 }, (_, i) => (i < 75_000 ? [0, 1] : [1, 0]));
  const amounts = costs.map(() => 1e6 / costs.length);
  const flow = new MinCostFlow(transportOf(costs, [5e5, 5e5], [5e5, 5e5], amounts));
  expect(runSync(flow.solve())).toBe(true);
});
