// A release is one clustering problem: records become points, the search for the least variance clusters them, and each
// cluster is published column by column.

import { cluster, clusterAsync } from "../api/cluster.js";
import { type Demands, DIVERSITY, UNBOUNDED } from "../api/pose.js";
import { listClusters } from "../model/cluster-lists.js";
import type { Result } from "../types.js";
import { type Attribute, isQuantity, type Quantity } from "./attributes.js";
import { featuresOf, type Vectors, vectorsOf } from "./features.js";
import { placeGuests } from "./guests.js";
import { lossOnGlobe, lossOnScores } from "./loss.js";
import {
  type Clusters,
  type MaskedColumn,
  middlesOf,
  publishCategory,
  publishMiddles,
  publishRanges,
  roundedLike,
} from "./publish.js";
import { isNumeric, type Request } from "./request.js";
import { type Arrangement, arrange, CLUSTERED, recordsWith } from "./strata.js";
import type { Published, Release } from "./types.js";

export interface Masking
  extends Pick<Release, "labels" | "sizes" | "informationLoss" | "columnLosses" | "maxDisplacement"> {
  /** See `Arrangement`. */
  readonly fates: Uint8Array;
  /** For each column, the value of each cluster. */
  readonly cells: Published[][];
}

interface Plan extends Arrangement {
  /** The record of each point. */
  readonly records: Int32Array;
  readonly points: Vectors;
  /** Whether the points are the records' own numbers, so that the centroids are the means. */
  readonly isDirect: boolean;
  readonly options: Demands;
}

export function mask(request: Request): Masking {
  const plan = planClustering(request);
  return publish(request, plan, cluster(plan.points, plan.options));
}

export async function maskAsync(request: Request): Promise<Masking> {
  const plan = planClustering(request);
  return publish(request, plan, await clusterAsync(plan.points, plan.options));
}

function planClustering(request: Request): Plan {
  const { attributes, strata, kinds, settings } = request;
  const { minSize, metric = "euclidean", method, seed, threads, signal, onProgress, diversity } = settings;
  const arrangement = arrange(request);
  const records = recordsWith(arrangement.fates, CLUSTERED);
  const axes = attributes.filter(isQuantity).map(
    ({ values }) =>
      (record: number) =>
        values[record],
  );
  const own = isNumeric(request) ? vectorsOf(axes, records) : undefined;
  const isDirect = own !== undefined && !own.coords.includes(Number.NaN);
  const options: Demands = {
    ...{ minSize, metric, method, seed, threads, signal, onProgress },
    objective: "variance",
    [UNBOUNDED]: true,
    standardize: isDirect && metric === "euclidean" ? "z-score" : undefined,
    groups: strata && records.map((record) => arrangement.keys[record]),
    [DIVERSITY]: kinds && diversity ? { kinds: records.map((record) => kinds[record]), min: diversity } : undefined,
  };
  const points = isDirect ? own : featuresOf(request, records, strata?.names.length ?? 1);
  return { ...arrangement, records, points, isDirect, options };
}

function publish(request: Request, plan: Plan, result: Result): Masking {
  const { attributes, settings } = request;
  const { aggregate = "mean", round } = settings;
  const { records, fates } = plan;
  const { sizes, centerCoords, dims } = result;
  const labels = new Int32Array(request.count).fill(-1);
  for (let point = 0; point < records.length; point++) labels[records[point]] = result.labels[point];
  const clusters: Clusters = { ...listClusters(labels, sizes.length), records, labels };

  const middles = (quantity: Quantity, axis: number, how: "mean" | "median"): number[] =>
    plan.isDirect && how === "mean"
      ? Array.from(sizes, (_, cluster) => centerCoords[cluster * dims + axis])
      : middlesOf(quantity, clusters, how);
  const columns = attributes.map((attribute: Attribute, axis): MaskedColumn => {
    if (!isQuantity(attribute)) return publishCategory(attribute, clusters);
    if (aggregate === "range") return publishRanges(attribute, clusters);
    const exact = middles(attribute, axis, aggregate);
    return publishMiddles(attribute, clusters, round ? roundedLike(attribute.values, exact) : exact);
  });
  const losses = measure(request, plan, result, columns);
  placeGuests(request, plan, clusters, sizes);
  return { fates, labels, sizes, cells: columns.map(({ cells }) => cells), ...losses };
}

function measure({ settings }: Request, { isDirect, points }: Plan, result: Result, columns: readonly MaskedColumn[]) {
  const columnLosses = columns.map(({ loss }) => loss);
  if (!isDirect) {
    const varying = columns.filter(({ varies }) => varies).length;
    return { columnLosses, informationLoss: columnLosses.reduce((a, b) => a + b) / (varying || 1) };
  }
  const { dims } = points;
  const released = points.coords.map((_, i) => columns[i % dims].cells[result.labels[Math.floor(i / dims)]] as number);
  if (settings.metric !== "haversine") return { columnLosses, informationLoss: lossOnScores(points, released) };
  const { loss, displacement } = lossOnGlobe(points, released);
  return { columnLosses: [loss, loss], informationLoss: loss, maxDisplacement: displacement };
}
