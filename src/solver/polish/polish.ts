import { sumOf } from "../../arrays.js";
import { recycle } from "../../parallel/memory.js";
import { inParallel, type Steps, type Task } from "../../parallel/steps.js";
import { Random } from "../../random.js";
import { missOf } from "../../rule/count.js";
import type { Rule } from "../../rule/rule.js";
import { Siting } from "../../rule/siting.js";
import { fromPortable, type PortableSpace, toPortable } from "../../space/portable.js";
import type { Space } from "../../space/space.js";
import { VectorSpace } from "../../space/vector-space.js";
import { type ClusterLists, listClusters } from "../cluster-lists.js";
import type { Problem } from "../problem.js";
import { Descent } from "./descent.js";
import { Kicks, type Workshop } from "./kicks.js";
import { Links } from "./links.js";
import { formPatches, type Patch } from "./patches.js";
import { CLOSED, Roster, type Tariff } from "./roster.js";

export interface PolishPlan extends Tariff {
  /** The most work to spend for each point. */
  readonly effort: number;
  /** The longest chain of moves; 0 for none. */
  readonly chainDepth: number;
  /** Nonzero for the sites of the clusters that may have something to gain. Absent if all may. */
  readonly changed?: Uint8Array;
}

export interface Polishing {
  space: PortableSpace;
  rule: Rule;
  openSites: Int32Array;
  lists: ClusterLists;
  centerOf: Int32Array;
  plan: PolishPlan;
}

const EFFORT_FOR_ALL = 30;

export const polishTask: Task<Polishing, Patch, void> = { name: "polish", run: polishPatch };

/**
 * Stage 4, polish: lowers the total cost of a valid clustering, patch by patch. `centerOf` is changed in place and
 * must come from `allocate`. Left-out points stay out. `known` saves listing the clusters again.
 */
export function* polish(
  problem: Problem,
  centerOf: Int32Array,
  plan: PolishPlan,
  random: Random,
  known?: ClusterLists,
): Steps<void> {
  const { space, rule, openSites, count } = problem;
  if (plan.effort === 0) return;
  // Repairs rewrite whole neighbourhoods. With little work to spend, those are all that is worth loading.
  const lists =
    known ??
    listClusters(
      centerOf,
      space.siteCount,
      space.selfCentered && !count && plan.effort < EFFORT_FOR_ALL ? plan.changed : undefined,
    );
  if (lists.sites.length === 0) return;
  const share = centerOf.length / lists.members.length;
  const shared = {
    space: toPortable(space),
    rule,
    openSites,
    lists,
    centerOf,
    plan: { ...plan, effort: Math.min(plan.effort * share, Math.max(plan.effort, 4 * EFFORT_FOR_ALL)) },
  };
  yield* inParallel("polish", polishTask, shared, formPatches(problem, lists, random));
  if (!known) recycle(lists.members);
}

/** Dissolving a cluster seldom pays if it starts by raising the members' cost by more than this share. */
const DISSOLVE_TOLERANCE = 0.5;
/** The search ends after this many fruitless kicks for each cluster. */
const PATIENCE = 12;

function polishPatch(polishing: Polishing, patch: Patch): void {
  const { plan, centerOf } = polishing;
  const shop = setUpWorkshop(polishing, patch);
  const { space, roster, descent } = shop;
  const stopAt = space.work + plan.effort * sumOf(roster.size);
  const kicks = new Kicks(shop);
  meetCount(shop, kicks);
  descent.enqueueAll(plan.changed);
  descent.settle(stopAt);
  kicks.splitLarge(stopAt);
  kickAtRandom(shop, kicks, stopAt);
  roster.writeTo(centerOf);
  roster.retire();
}

function kickAtRandom({ space, roster, links, random }: Workshop, kicks: Kicks, stopAt: number): void {
  for (let fruitless = 0; fruitless < PATIENCE && space.work < stopAt; fruitless++) {
    links.refresh();
    for (let trial = roster.count; trial > 0 && space.work < stopAt; trial--) {
      const cluster = costlierOfFew(roster, random);
      space.work += 8;
      if (!kicks.isOpen(cluster) || !(roster.peak[cluster] > 0)) continue;
      const hasGained =
        kicks.tryCreating(cluster) ||
        (random.fraction() < 0.5 ? kicks.tryDissolving(cluster, DISSOLVE_TOLERANCE) : kicks.tryRelocating(cluster));
      if (hasGained) fruitless = 0;
    }
  }
}

/** Creates or dissolves clusters, whatever that costs, until their number is right or none gives way. */
function meetCount({ roster, links, siting }: Workshop, kicks: Kicks): void {
  const miss = (): number => missOf(siting.count, roster.openCount);
  for (let fruitless = 0; miss() > 0 && fruitless < PATIENCE; fruitless++) {
    links.refresh();
    const isShort = roster.openCount < siting.count.least;
    const open = Array.from(roster.site.subarray(0, roster.count).keys()).filter((c) => roster.site[c] !== CLOSED);
    open.sort((a, b) => (isShort ? roster.peak[b] - roster.peak[a] : roster.size[a] - roster.size[b]));
    for (const cluster of open) {
      if (miss() === 0) break;
      if (isShort ? kicks.tryCreating(cluster) : kicks.tryDissolving(cluster, Infinity)) fruitless = 0;
    }
  }
}

export function setUpWorkshop({ space: portable, rule, openSites, lists, plan }: Polishing, patch: Patch): Workshop {
  const space = fromPortable(portable);
  const { offsets } = lists;
  const points = patch.clusters.reduce((sum, cluster) => sum + offsets[cluster + 1] - offsets[cluster], 0);
  const roster = new Roster(space, rule, plan, { clusters: patch.clusters.length, points });
  roster.load(lists, patch.clusters);
  const siting = new Siting({ openSites, count: patch.count }, patch.sites);
  const links = new Links(space, roster, neighbourCount(space));
  const descent = new Descent(space, roster, links, siting, plan.chainDepth);
  return { space, rule, roster, links, descent, siting, random: new Random(patch.seed) };
}

/** A cluster borders on more others the more dimensions there are. */
function neighbourCount(space: Space): number {
  if (!(space instanceof VectorSpace)) return 12;
  const dims = space.data.embedding.metric === "haversine" ? 2 : space.dims;
  return Math.min(20, 4 * dims - 1);
}

/** Wide clusters have most to gain. */
function costlierOfFew({ peak, count }: Roster, random: Random): number {
  let costliest = random.below(count);
  for (let draws = random.below(6); draws > 0; draws--) {
    const cluster = random.below(count);
    if (peak[cluster] > peak[costliest]) costliest = cluster;
  }
  return costliest;
}
