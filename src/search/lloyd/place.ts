// Few clusters: search for the centers on a sample, follow them through ever larger ones, and share out all points.
import { sumOf } from "../../arrays.js";
import { MinCostFlow } from "../../assign/min-cost-flow.js";
import { assignWhole, sizesAt } from "../../assign/transport.js";
import type { Pricing } from "../../cost/pair-cost.js";
import { listClusters } from "../../model/cluster-lists.js";
import type { Budget } from "../../model/effort.js";
import { BUDGETS, THRESHOLDS } from "../../model/parameters.js";
import { LEFT_OUT, type Problem } from "../../model/problem.js";
import { allocate } from "../../parallel/memory.js";
import type { Steps } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { restrictRule } from "../../rule/rule.js";
import { identity } from "../../space/kd-build.js";
import { Neighbours } from "../../space/neighbours.js";
import { hasCoordinates } from "../../space/vector-space.js";
import type { Centers } from "./centers.js";
import { type Demand, sampleDemand, unitRates } from "./demand.js";
import { Exploration } from "./explore.js";
import { type Arrangement, Lloyd } from "./lloyd.js";
import { Means } from "./means.js";
import { Medians } from "./medians.js";
import { type Terms, transportOf } from "./terms.js";

/** A search on a sample gets this share of the work, since more would only fit the sample's accidents. */
const SHARE_ON_SAMPLE = 0.5;
/** The search gets this many points, or this many for each center. */
const SEARCHED = { least: 2000, each: 120 };
const GROWTH = 6;
const LARGEST_TABLE = 2e6;
/** A point of no size counts for this share of the mean, and so goes to its cheapest center. */
const LEAST_AMOUNT = 1e-13;

export function suitsLloyd({ space, rule, count }: Problem, clusters: number): boolean {
  // A transport knows totals alone.
  if (rule.diversity) return false;
  const isWorthIt =
    (count !== undefined && clusters <= THRESHOLDS.fewForLloyd) || space.size >= THRESHOLDS.largeForLloyd * clusters;
  return (
    isWorthIt &&
    clusters > 0 &&
    clusters <= THRESHOLDS.mostLloydCenters &&
    clusters * space.size <= THRESHOLDS.mostLloydPairs
  );
}

/** Moves the centers of `start`, and returns valid clusters, or null if it finds none. With `maxRadius` it serves the same points. */
export function* placeFewCenters(
  problem: Problem,
  start: Int32Array,
  pricing: Pricing,
  budget: Budget,
): Steps<Int32Array | null> {
  const { space, rule, maxRadius, outliers } = problem;
  const { weights, hasCentroids } = pricing;
  const lists = listClusters(start, space.siteCount);
  const centers: Centers =
    hasCentroids && hasCoordinates(space) ? new Means(space, lists) : new Medians(problem, lists.sites, pricing);
  const all = identity(new Int32Array(space.size));
  const points = maxRadius === undefined ? all : all.filter((point) => start[point] !== LEFT_OUT);
  const demand = demandOf(problem, points, centers, weights);
  const meanAmount = sumOf(demand.amounts) / points.length;
  const allowance = maxRadius === undefined ? outliers : 0;
  const terms = { centers, rule, meanAmount, spare: allowance * meanAmount };
  const best = yield* arrange(terms, demand, budget, new Random(problem.seed));
  if (!best) return null;
  centers.restore(best.places);

  let flow = yield* transportAll(terms, demand, best.prices);
  let served = points;
  if (flow && allowance > 0) {
    served = dropCostliest(centers, demand, flow, allowance);
    const prices = flow.prices.filter((_, sink) => sink !== centers.sites.length);
    const rest = demandOf(problem, served, centers, weights, points.length);
    flow = yield* transportAll({ ...terms, spare: 0 }, rest, prices);
  }
  const sinkOf = flow && (yield* assignWhole(flow, restrictRule(rule, served), centers.sites));
  if (!sinkOf) return null;
  const { offsets, members } = listClusters(sinkOf, centers.sites.length);
  const centerOf = allocate(Int32Array, space.size).fill(LEFT_OUT);
  for (let center = 0; center < centers.sites.length; center++) {
    const points = members.subarray(offsets[center], offsets[center + 1]).map((i) => served[i]);
    const site = centers.siteFor(center, points);
    for (const point of points) centerOf[point] = site;
  }
  return centerOf;
}

function demandOf(
  { rule }: Problem,
  points: Int32Array,
  { sites }: Centers,
  weights?: Float64Array,
  among = points.length,
): Demand {
  const { amounts } = sizesAt(restrictRule(rule, points), points.length, sites);
  const least = amounts ? (LEAST_AMOUNT * sumOf(amounts)) / points.length || LEAST_AMOUNT : 1;
  return {
    points,
    amounts: amounts?.map((amount) => Math.max(least, amount)) ?? new Float64Array(points.length).fill(1),
    weights: new Float64Array(points.length).map((_, i) => (weights ? weights[points[i]] : 1) / among),
  };
}

function* arrange(terms: Terms, demand: Demand, budget: Budget, random: Random): Steps<Arrangement | null> {
  const { centers } = terms;
  const size = demand.points.length;
  const share = size / budget.total;
  const work = BUDGETS[budget.method].lloyd;
  const counts = sampleSizes(size, centers.sites.length);
  const first = new Lloyd(terms, sampleDemand(demand, counts[0]));
  let best = yield* new Exploration(
    first,
    centers,
    random,
    first.work + share * work.search * (counts.length > 1 ? SHARE_ON_SAMPLE : 1),
  ).run();
  for (const count of counts.slice(1)) {
    if (!best) break;
    yield { stage: "centers", fraction: count / size };
    centers.restore(best.places);
    const lloyd = new Lloyd(terms, sampleDemand(demand, count));
    best = (yield* lloyd.converge(best.prices, lloyd.work + share * work.level)) ?? best;
  }
  return best;
}

function sampleSizes(size: number, clusters: number): number[] {
  const searched = Math.max(SEARCHED.least, SEARCHED.each * clusters);
  if (size < 2 * searched) return [size];
  const largest = Math.min(size, Math.floor(LARGEST_TABLE / clusters));
  const sizes = [searched];
  for (let count = GROWTH * searched; 2 * count <= largest; count *= GROWTH) sizes.push(count);
  return largest > searched ? [...sizes, largest] : sizes;
}

/** Works the costs out as it needs them, since a table of all might not fit in memory. */
function* transportAll(terms: Terms, demand: Demand, prices: Float64Array): Steps<MinCostFlow | null> {
  const { centers } = terms;
  const rates = unitRates(demand, terms.meanAmount);
  const price = (i: number, into: Float64Array): void => {
    for (let center = 0; center < centers.sites.length; center++)
      into[center] = rates[i] * centers.costOf(demand.points[i], center);
  };
  const flow = new MinCostFlow(transportOf(terms, demand, price));
  flow.prices.set(prices);
  return (yield* flow.solve()) ? flow : null;
}

/** All points but those that the transport leaves out, or the `allowance` costliest of them. */
function dropCostliest(
  centers: Centers,
  { points, weights }: Demand,
  flow: MinCostFlow,
  allowance: number,
): Int32Array {
  const count = centers.sites.length;
  const dropped = new Neighbours();
  for (const [i, sink] of flow.parcels.round().entries()) {
    if (sink < count) continue;
    const costs = Array.from(centers.sites, (_, center) => centers.costOf(points[i], center));
    dropped.push(i, -weights[i] * Math.min(...costs));
  }
  if (dropped.length > allowance) dropped.keepNearest(allowance);
  const isDropped = new Set(dropped.ids.subarray(0, dropped.length));
  return points.filter((_, i) => !isDropped.has(i));
}
