import type { Pricing } from "../cost/pair-cost.js";
import { listClusters } from "../model/cluster-lists.js";
import { LEFT_OUT, type Problem } from "../model/problem.js";
import { recycle } from "../parallel/memory.js";
import { Random } from "../random.js";
import { exactly } from "../rule/count.js";
import { Neighbours } from "../space/neighbours.js";
import { wholePatch } from "../state/patches.js";
import { Descent } from "./descent.js";
import { setUpWorkshop, stockFor, type Workshop, writeClusters } from "./workshop.js";

/** A point that is left out looks for room in this many of the nearest clusters. */
const CLUSTERS_TRIED = 4;
/** A cluster that cannot spare a point finds a stand-in through this many others. */
const CHAIN_REACH = 8;
/** The search for stand-ins may take this much work, and this much for each point. */
const WORK = { base: 1e6, each: 20 };
/** The search ends once this many of the costliest points, and as many more as may be left out, had to stay. */
const PATIENCE = 64;

/** Spends the allowance of `outliers` on the points that cost most, in place. */
export function leaveOutCostliest(problem: Problem, centerOf: Int32Array, pricing: Pricing): void {
  const { outliers } = problem;
  if (outliers === 0 || problem.maxRadius !== undefined) return;
  const lists = listClusters(centerOf, problem.space.siteCount);
  if (lists.sites.length === 0) return;
  const stock = stockFor(problem, pricing, lists);
  const shop = setUpWorkshop(stock, wholePatch(lists, new Random(problem.seed), exactly(lists.sites.length)));
  const { partition, cost, space } = shop;
  const descent = new Descent(shop);
  const stopAt = space.work + WORK.base + WORK.each * space.size;
  const waiting = listWaiting(shop, centerOf);
  let failures = 0;
  for (const point of listCostliest(shop, lists.members, 2 * outliers + PATIENCE)) {
    const cluster = partition.clusterOf[point];
    const hasRoom = partition.sizeOf(LEFT_OUT) < outliers;
    const entrant = hasRoom ? undefined : waiting.at(-1);
    if (!(hasRoom || (entrant && entrant.price < cost.shareOf(point))) || failures > outliers + PATIENCE) break;
    cost.saving = 0;
    partition.beginTrial();
    partition.move(point, LEFT_OUT);
    const isReplaced = !entrant || admit(shop, entrant.point);
    cost.refresh();
    const isValid = isReplaced && partition.size[cluster] > 0 && descent.fill(cluster, 0, CHAIN_REACH, stopAt);
    const isKept = isValid && cost.saving > 0;
    if (isKept) partition.keepTrial();
    else partition.undoTrial();
    cost.refresh();
    if (entrant && (isKept || !isReplaced)) waiting.pop();
    failures += +!isKept;
  }
  writeClusters(shop, centerOf.fill(LEFT_OUT));
  recycle(stock.clusterOf, stock.placeOf);
}

function roomFor({ partition, cost, nearby }: Workshop, point: number): number | undefined {
  const fits = (cluster: number): boolean =>
    partition.ledger.canTake(cluster, point) && cost.at(point, cluster) < Infinity;
  return nearby.around(point, CLUSTERS_TRIED).find(fits);
}

function admit(shop: Workshop, point: number): boolean {
  const cluster = roomFor(shop, point);
  if (cluster !== undefined) shop.partition.move(point, cluster);
  return cluster !== undefined;
}

/** Enrols the points that are left out, and lists them with their least price; the cheapest last. */
function listWaiting(shop: Workshop, centerOf: Int32Array): { point: number; price: number }[] {
  const waiting = [];
  for (let point = centerOf.indexOf(LEFT_OUT); point >= 0; point = centerOf.indexOf(LEFT_OUT, point + 1)) {
    shop.partition.enrol(point, LEFT_OUT);
    const cluster = roomFor(shop, point) ?? shop.nearby.around(point, 1).at(0);
    if (cluster !== undefined) waiting.push({ point, price: shop.cost.at(point, cluster) });
  }
  return waiting.sort((a, b) => b.price - a.price);
}

/** Costliest first. */
function listCostliest({ partition, cost }: Workshop, points: Int32Array, count: number): Int32Array {
  const ranked = new Neighbours();
  for (const point of points)
    if (cost.shareOf(point) > 0 && !partition.isPinned(point)) ranked.push(point, -cost.shareOf(point));
  if (ranked.length > count) ranked.keepNearest(count);
  ranked.sort();
  return ranked.ids.subarray(0, ranked.length);
}
