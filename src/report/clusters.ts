/** The table of clusters, which the page and the slide both show. */
import { sumOf } from "../arrays.js";
import { formatExact } from "../wording/numbers.js";
import { formatNumber, shorten, withUnit } from "./format.js";
import type { SolvedRun, Subject } from "./model.js";

/** That of its site, or of the row at its center; empty if there is none. */
export function clusterName({ sites }: Subject, { result, centerNames }: SolvedRun, cluster: number): string {
  return (sites ? sites.names[result.centers[cluster]] : centerNames?.[cluster]) ?? "";
}

/** With the number that the output table has for it. */
export function clusterTitle(subject: Subject, run: SolvedRun, cluster: number): string {
  const name = shorten(clusterName(subject, run, cluster), 40);
  return name ? `${name} (cluster ${cluster})` : `Cluster ${cluster}`;
}

/** Something that each cluster has a total of. */
export interface Measure {
  name: string;
  totals: Float64Array;
  /** The most that each cluster may have, if any has a limit. */
  capacities?: Float64Array;
  /** Whether the totals were asked to be near their average. */
  isBalanced: boolean;
}

export function measuresOf({ weightName }: Subject, { result, settings }: SolvedRun): Measure[] {
  const { maxSize = Infinity, siteMaxSizes, balance } = settings;
  const capacities = Float64Array.from(result.centers, (site) => Math.min(maxSize, siteMaxSizes?.[site] ?? Infinity));
  const size = {
    name: weightName ?? "Rows",
    totals: result.sizes,
    capacities: capacities.some(Number.isFinite) ? capacities : undefined,
    isBalanced: balance !== undefined,
  };
  return [size];
}

export interface ClusterColumn {
  heading: string;
  /** For each cluster; NaN where there is nothing to say. */
  values: Float64Array;
  text(cluster: number): string;
}

function column(heading: string, values: Float64Array, format: (value: number) => string): ClusterColumn {
  return { heading, values, text: (cluster) => (Number.isNaN(values[cluster]) ? "–" : format(values[cluster])) };
}

function signedPercent(share: number): string {
  const size = Math.abs(100 * share).toFixed(1);
  return `${Number(size) === 0 ? "" : share > 0 ? "+" : "−"}${size}%`;
}

/** Only a cluster that is full shows 100%. */
function usedPercent(share: number): string {
  return `${Math.min(Math.round(100 * share), share < 1 ? 99 : Infinity)}%`;
}

/** A measure's total, and then how much of its capacity that is, or how far from the average, or both. */
function measureColumns({ name, totals, capacities, isBalanced }: Measure): ClusterColumn[] {
  const columns = [column(name, totals, (total) => formatNumber(total, 7))];
  if (capacities) {
    const used = totals.map((total, i) => (capacities[i] < Infinity ? total / capacities[i] : Number.NaN));
    columns.push(column("Capacity used", used, usedPercent));
  }
  if (isBalanced || !capacities) {
    const average = sumOf(totals) / totals.length;
    const deviations = totals.map((total) => total / average - 1);
    columns.push(column("From average", deviations, signedPercent));
  }
  return columns;
}

export function clusterColumns(subject: Subject, run: SolvedRun, measures = measuresOf(subject, run)): ClusterColumn[] {
  const { labels, distances, sizes } = run.result;
  const weights = run.settings.objective === "weighted-mean" ? subject.weights : undefined;
  const [counts, radii, sums] = [0, 1, 2].map(() => new Float64Array(sizes.length));
  for (let point = 0; point < labels.length; point++) {
    const cluster = labels[point];
    if (cluster < 0) continue;
    counts[cluster]++;
    radii[cluster] = Math.max(radii[cluster], distances[point]);
    sums[cluster] += distances[point] * (weights ? weights[point] : 1);
  }
  const means = sums.map((sum, cluster) => sum / (weights ? sizes : counts)[cluster]);
  return [
    ...measures.flatMap(measureColumns),
    ...(subject.weightName === undefined ? [] : [column("Rows", counts, formatExact)]),
    column(withUnit("Radius", subject.unit), radii, formatNumber),
    column(withUnit(weights ? "Weighted mean" : "Mean", subject.unit), means, formatNumber),
  ];
}
