import { CentroidCost, normalise, type Vectors } from "../cost/centroid-cost.js";
import type { Cost } from "../cost/cost.js";
import { DistanceCost, type Pricing } from "../cost/pair-cost.js";
import { SiteCost } from "../cost/site-cost.js";
import type { ClusterLists } from "../model/cluster-lists.js";
import type { Problem } from "../model/problem.js";
import { allocate, borrow } from "../parallel/memory.js";
import { Random } from "../random.js";
import { Ledger } from "../rule/ledger.js";
import type { Rule } from "../rule/rule.js";
import { SiteRules } from "../rule/site-rules.js";
import { fromPortable, type PortableSpace, toPortable } from "../space/portable.js";
import type { Space } from "../space/space.js";
import { hasCoordinates } from "../space/vector-space.js";
import { FRESH_MEMORY } from "../state/arena.js";
import { type Dimensions, Partition, type Places } from "../state/partition.js";
import type { Patch } from "../state/patches.js";
import { NearbyClusters } from "./nearby-clusters.js";
import { SiteChoice } from "./site-choice.js";
/** What the operators work on and with. */
export interface Workshop {
  /** Its `work` meters the search. */
  readonly space: Space;
  readonly rule: Rule;
  readonly partition: Partition;
  readonly cost: Cost;
  readonly nearby: NearbyClusters;
  readonly sites: SiteChoice;
  readonly random: Random;
}

/** All that the workshops of one search share, as plain data for workers. Each writes only its own points' entries. */
export interface Stock extends Places {
  readonly space: PortableSpace;
  readonly rule: Rule;
  readonly openSites: Int32Array;
  readonly pricing: Pricing;
  readonly lists: ClusterLists;
  /** What the cost keeps for each point. */
  readonly measures: Float64Array;
  /** With centroids: the points, on a scale at which sums of squares stay finite. */
  readonly vectors?: Vectors;
}

/** Its `Places` are borrowed, and may be recycled afterwards. */
export function stockFor({ space, rule, openSites }: Problem, pricing: Pricing, lists: ClusterLists): Stock {
  const places = { clusterOf: borrow(space.size), placeOf: borrow(space.size) };
  const vectors =
    pricing.hasCentroids && hasCoordinates(space) ? { coords: normalise(space.coords), dims: space.dims } : undefined;
  const measures = allocate(Float64Array, space.size);
  return { space: toPortable(space), rule, openSites, pricing, lists, measures, vectors, ...places };
}

export function setUpWorkshop(stock: Stock, patch: Patch): Workshop {
  const { rule, pricing, measures, vectors, lists } = stock;
  const { offsets, members } = lists;
  const space = fromPortable(stock.space);
  const homeOf = space.selfCentered && !vectors ? (site: number) => site : undefined;
  const partition = new Partition(rule, { ...dimensionsOf(stock, patch), homeOf }, stock, FRESH_MEMORY);
  const cost = vectors
    ? new CentroidCost(partition, vectors, space, measures)
    : new SiteCost(partition, space, new DistanceCost(pricing), measures);
  for (const listed of patch.clusters) {
    const cluster = partition.openAt(lists.sites[listed]);
    const size = offsets[listed + 1] - offsets[listed];
    partition.reserve(cluster, size + 2 + (size >> 3));
    for (let i = offsets[listed]; i < offsets[listed + 1]; i++) partition.enrol(members[i], cluster);
  }
  cost.refresh();
  const rules = new SiteRules({ openSites: stock.openSites, count: patch.count }, patch.sites);
  const sites = new SiteChoice(space, partition, cost, rules, pricing);
  const nearby = new NearbyClusters(space, partition, cost);
  return { space, rule, partition, cost, nearby, sites, random: new Random(patch.seed) };
}

export function writeClusters({ partition, cost }: Workshop, centerOf: Int32Array): void {
  const { open, members, start, size } = partition;
  for (const cluster of open.items.subarray(0, open.size)) {
    const site = cost.siteOf(cluster);
    for (let i = start[cluster]; i < start[cluster] + size[cluster]; i++) centerOf[members[i]] = site;
  }
}

/** There is room for as many clusters as the points can fill, and for one that is being created. */
function dimensionsOf({ rule, lists: { offsets, members } }: Stock, { clusters, count }: Patch): Dimensions {
  const ledger = new Ledger(rule, 1);
  let points = 0;
  for (const listed of clusters) {
    points += offsets[listed + 1] - offsets[listed];
    for (let i = offsets[listed]; i < offsets[listed + 1]; i++) ledger.add(0, members[i]);
  }
  const most = Math.min(points, Math.ceil(ledger.quorums(0)), count?.most ?? Infinity);
  return { points, clusters: Math.max(clusters.length, most) + 2 };
}
