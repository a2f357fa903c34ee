// Large neighbourhood search on a sum, patch by patch: a descent, and then trials that open and close clusters.
import { sumOf } from "../../arrays.js";
import { LEAST_GAIN } from "../../cost/cost.js";
import { type Pricing, type SoftLimit, within } from "../../cost/pair-cost.js";
import { type ClusterLists, listClusters } from "../../model/cluster-lists.js";
import type { Budget } from "../../model/effort.js";
import { type Problem, radiusOf } from "../../model/problem.js";
import { Descent } from "../../operators/descent.js";
import { OpenClose, type TrialEffort } from "../../operators/open-close.js";
import { Relocation } from "../../operators/relocation.js";
import { type Stock, setUpWorkshop, stockFor, type Workshop, writeClusters } from "../../operators/workshop.js";
import { recycle, sharedCopy } from "../../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { missOf } from "../../rule/count.js";
import { sortByKey } from "../../space/select.js";
import { formPatches, type Patch, wholePatch } from "../../state/patches.js";

/** How often each kind of trial is made. The rest shift a center. */
interface Mix {
  readonly creating: number;
  readonly dissolving: number;
  readonly relocating: number;
}

export interface Manner extends TrialEffort, Mix {
  /** How many clusters an ejection chain of the first descent may pass through. */
  readonly firstReach: number;
  /** Dissolving a cluster is given up if it starts by raising the cost by more than this share of the cluster's. */
  readonly dissolvingTolerance: number;
  /** Where no cluster may be added, whether one may move however far. */
  readonly movesFar: boolean;
  /** The search ends after this many fruitless trials for each cluster. */
  readonly patience: number;
}

/** With little work to spend, cheap trials gain most. */
const BRISK: Manner = {
  creating: 0.5,
  dissolving: 0.25,
  relocating: 0.25,
  settlingWork: 400,
  firstReach: 4,
  chainReach: 4,
  fillingReach: 0,
  dissolvingTolerance: 0.5,
  movesFar: false,
  patience: 12,
};
const BOLD = { dissolvingTolerance: Infinity, movesFar: true, patience: 40 };

export const MANNERS = {
  brisk: BRISK,
  withoutChains: { ...BRISK, firstReach: 0, chainReach: 0 },
  bold: { ...BRISK, ...BOLD, creating: 0.3, dissolving: 0.2, relocating: 0.3, firstReach: 6, chainReach: 6 },
  centroids: {
    ...BRISK,
    ...BOLD,
    creating: 0.2,
    dissolving: 0.1,
    relocating: 0.7,
    settlingWork: 2000,
    firstReach: 12,
    fillingReach: 12,
  },
} satisfies Record<string, Manner>;

export interface PolishPlan {
  readonly pricing: Pricing;
  /** The most work to spend for each point. */
  readonly work: number;
  readonly manner: Manner;
  /** A trial may raise the cost by up to this share of one cluster's, which lets the search out of a local optimum. */
  readonly tolerance?: number;
  /** Nonzero for the sites of the clusters that may have something to gain. Absent if all may. */
  readonly changed?: Uint8Array;
  /** All clusters form one patch. Only then can one move to wherever it is needed, if their number is set. */
  readonly isWhole?: boolean;
  /** The clusters, if they are listed already. */
  readonly lists?: ClusterLists;
}

/** For before tightening and after it. `centerOf` is changed in place and must come from `allocate`. */
export interface Polisher {
  /** `lists` saves listing the clusters again. */
  first(centerOf: Int32Array, limit: SoftLimit, lists?: ClusterLists): Steps<void>;
  /** `changed` marks the sites of the clusters that tightening has rewritten. Absent if all may have been. */
  last(centerOf: Int32Array, limit: SoftLimit, changed?: Uint8Array): Steps<void>;
}

interface Polishing extends Stock, Omit<PolishPlan, "lists"> {
  readonly centerOf: Int32Array;
}

/** With less work for each point, only the changed clusters are loaded. */
const WORK_FOR_ALL = 30;

export const polishTask: Task<Polishing, Patch, void> = { name: "polish", run: polishPatch };

/** Lowers the total cost of a valid clustering. `centerOf` is changed in place and must come from `allocate`. Left-out points stay out. */
export function* polish(problem: Problem, centerOf: Int32Array, plan: PolishPlan, random: Random): Steps<void> {
  const { space, count } = problem;
  if (plan.work === 0) return;
  // Repairs rewrite whole neighbourhoods. With little work to spend, those are all that is worth loading.
  const wanted = space.selfCentered && !count && plan.work < WORK_FOR_ALL ? plan.changed : undefined;
  const lists = plan.lists ?? listClusters(centerOf, space.siteCount, wanted);
  if (lists.sites.length === 0) return;
  const work = Math.min((plan.work * space.size) / lists.members.length, Math.max(plan.work, 4 * WORK_FOR_ALL));
  const stock = stockFor(problem, plan.pricing, lists);
  const patches = plan.isWhole ? [wholePatch(lists, random, count)] : formPatches(problem, lists, random);
  yield* inParallel("polish", polishTask, { ...plan, ...stock, work, centerOf }, patches);
  recycle(stock.clusterOf, stock.placeOf);
  if (!plan.lists) recycle(lists.members);
}

export function mannerOf({ method }: Budget): Manner {
  return method === "fast" ? MANNERS.withoutChains : MANNERS.brisk;
}

/** Lowers the mean distance of a valid clustering, in place, without raising its radius. */
export function* polishWithin(problem: Problem, centerOf: Int32Array, budget: Budget, work: number): Steps<void> {
  const shared = sharedCopy(centerOf);
  const plan = { pricing: within(radiusOf(problem.space, centerOf)), work, manner: mannerOf(budget) };
  yield* polish(problem, shared, plan, new Random(problem.seed + 3));
  centerOf.set(shared);
}

/** Creates or dissolves clusters until their number is right, with no point beyond `limit`, and polishes no further. */
export function polishToCount(problem: Problem, centerOf: Int32Array, limit: number, random: Random): Steps<void> {
  return polish(problem, centerOf, { pricing: within(limit), work: 1, manner: MANNERS.withoutChains }, random);
}

function polishPatch(polishing: Polishing, patch: Patch): void {
  const { manner, changed, tolerance = 0 } = polishing;
  const shop = setUpWorkshop(polishing, patch);
  const { space, partition, cost, nearby, random } = shop;
  const { open } = partition;
  const descent = new Descent(shop);
  meetCount(shop, new OpenClose(shop, descent, manner, Infinity), manner);
  const stopAt = space.work + polishing.work * sumOf(partition.size);
  const trials = new OpenClose(shop, descent, manner, stopAt);
  const relocation = new Relocation(trials, open);

  const order = costliestFirst(shop);
  for (const cluster of order) if (!changed || changed[partition.site[cluster]]) descent.enqueue(cluster);
  descent.settle(stopAt, manner.firstReach);
  for (const cluster of order) splitWhileWorthwhile(shop, trials, cluster, stopAt);
  for (let fruitless = 0; fruitless < manner.patience && space.work < stopAt; fruitless++) {
    nearby.refresh();
    for (let trial = open.size; trial > 0 && space.work < stopAt; trial--) {
      const cluster = costlierOfFew(shop);
      const least = LEAST_GAIN * cost.totals[cluster];
      space.work += 8;
      const isKept = least > 0 && tryAny(shop, trials, relocation, manner, cluster, tolerance * random.fraction());
      if (isKept && cost.saving > least) fruitless = 0;
    }
  }
  writeClusters(shop, polishing.centerOf);
}

/** Those with most cost have most to gain, so they go first in case the work runs out. */
function costliestFirst({ partition: { open }, cost }: Workshop): Int32Array {
  const clusters = open.items.slice(0, open.size);
  sortByKey(
    Float64Array.from(clusters, (cluster) => -cost.totals[cluster]),
    clusters,
    0,
    clusters.length,
  );
  return clusters;
}

function costlierOfFew({ partition: { open }, cost: { totals }, random }: Workshop): number {
  let costliest = open.items[random.below(open.size)];
  for (let draws = random.below(4); draws > 0; draws--) {
    const cluster = open.items[random.below(open.size)];
    if (totals[cluster] > totals[costliest]) costliest = cluster;
  }
  return costliest;
}

/** Opens clusters within one that holds enough for two. */
function splitWhileWorthwhile(shop: Workshop, trials: OpenClose, cluster: number, stopAt: number): void {
  const { partition, cost, space } = shop;
  for (let failures = 0; failures < 2 && space.work < stopAt && trials.mayChangeCount(1); ) {
    if (!(cost.totals[cluster] > 0 && partition.ledger.quorums(cluster) >= 2)) return;
    failures = trials.attempt(cluster, 0, () => trials.create(cluster, 0)) ? 0 : failures + 1;
  }
}

function tryAny(
  { partition: { open }, cost, random }: Workshop,
  trials: OpenClose,
  relocation: Relocation,
  manner: Manner,
  cluster: number,
  tolerance: number,
): boolean {
  const attempt = (change: () => boolean): boolean => trials.attempt(cluster, tolerance, change);
  const isCapped = manner.movesFar && !trials.mayChangeCount(1);
  let kind = random.fraction() - manner.creating;
  if (kind < 0) {
    if (isCapped) return relocation.tryFounding(cluster, tolerance);
    return trials.mayChangeCount(1) && attempt(() => trials.create(cluster));
  }
  kind -= manner.dissolving;
  if (kind < 0) {
    // The clusters that are least missed are seldom the costly ones.
    if (isCapped) relocation.appraise(open.items[random.below(open.size)]);
    const allowance = manner.dissolvingTolerance * cost.totals[cluster];
    return !isCapped && trials.mayChangeCount(-1) && attempt(() => trials.dissolve(cluster, allowance));
  }
  return attempt(() => (kind < manner.relocating ? trials.relocate(cluster) : trials.shift(cluster)));
}

/** Creates or dissolves clusters, whatever that costs, until their number is right or none gives way. */
function meetCount(
  { partition: { open, size }, cost, nearby, sites }: Workshop,
  trials: OpenClose,
  { patience }: Manner,
): void {
  const { count } = sites.rules;
  const isMissed = (): boolean =>
    missOf(count, open.size) > 0 && trials.mayChangeCount(open.size < count.least ? 1 : -1);
  for (let fruitless = 0; isMissed() && fruitless < patience; fruitless++) {
    nearby.refresh();
    const isShort = open.size < count.least;
    const order = open.items
      .slice(0, open.size)
      .sort((a, b) => (isShort ? cost.radii[b] - cost.radii[a] : size[a] - size[b]));
    for (const cluster of order) {
      if (!isMissed()) break;
      if (trials.force(cluster, () => (isShort ? trials.create(cluster) : trials.dissolve(cluster)))) fruitless = 0;
    }
  }
}
