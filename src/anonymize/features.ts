// Turns records into points, whose variance within clusters stands for what a release loses.
import { sumOf } from "../arrays.js";
import { fitScaling } from "../space/scaling.js";
import { type Category, isQuantity, type Quantity } from "./attributes.js";
import { layOut } from "./layout.js";
import type { Request, Settings } from "./request.js";

/** A coordinate of each record. */
type Axis = (record: number) => number;

/** In standard deviations: the width of a column whose values are spread evenly. */
const EVEN_WIDTH = Math.sqrt(12);
/** In standard deviations: how far a record that lacks a value stands from those that have it. */
const MISSING_GAP = 2;

/** A category stays pure, however many values it has, if that widens the other columns by at most this much in all. */
const WORTH_OF_PURITY = 0.35;

export interface Vectors {
  readonly coords: Float64Array;
  readonly dims: number;
}

/** `strata` is how many groups the records are in. */
export function featuresOf({ attributes, settings }: Request, records: Int32Array, strata: number): Vectors {
  const quantities = attributes.filter(isQuantity);
  const axes = quantities.flatMap((quantity) => quantityAxes(quantity, records, settings));
  const categories = attributes
    .flatMap((category) => (isQuantity(category) ? [] : [{ category, counts: countValues(category, records) }]))
    .sort((a, b) => varietyOf(a.counts) - varietyOf(b.counts));
  let clustersPerCell = records.length / settings.minSize / strata;
  for (const [i, { category, counts }] of categories.entries()) {
    const variety = varietyOf(counts);
    const staysPure = priceOfPurity(clustersPerCell, variety, attributes.length - 1 - i) <= WORTH_OF_PURITY;
    // A cluster that paid no heed to so few values would hold them all, so their gaps keep them nearly pure anyway.
    if (staysPure || variety < settings.minSize) clustersPerCell /= variety;
    const { axes: width, positions } = layOut(category, counts, settings.minSize, staysPure);
    for (let axis = 0; axis < width; axis++) axes.push((record) => positions[category.codes[record] * width + axis]);
  }
  return vectorsOf(axes.length > 0 ? axes : [() => 0], records);
}

/** How many equally common values would give two records the same chance to match. */
function varietyOf(counts: Int32Array): number {
  const total = sumOf(counts);
  return 1 / counts.reduce((sum, count) => sum + (count / total) ** 2, 0);
}

/**
 * How much wider the clusters of one cell get, summed over the remaining columns as shares of their ranges, if the cell
 * is first divided by a category. n clusters share q columns out into about n^(1/q) steps each.
 */
function priceOfPurity(clusters: number, variety: number, columns: number): number {
  if (clusters < variety) return Infinity;
  const widths = (count: number): number => columns * count ** (-1 / Math.max(1, columns));
  return widths(clusters / variety) - widths(clusters);
}

export function vectorsOf(axes: readonly Axis[], records: Int32Array): Vectors {
  const dims = axes.length;
  const coords = new Float64Array(records.length * dims);
  for (const [axis, valueAt] of axes.entries()) {
    for (let point = 0; point < records.length; point++) coords[point * dims + axis] = valueAt(records[point]);
  }
  return { coords, dims };
}

export interface Spread {
  /** How many records have a value. */
  readonly count: number;
  readonly mean: number;
  /** One over the standard deviation, or 0 if the values are all the same. */
  readonly scale: number;
  /** From the least value to the greatest. */
  readonly width: number;
}

export function spreadOf(values: Float64Array, records: Int32Array): Spread {
  const known = new Float64Array(records.length);
  let [count, least, greatest] = [0, Infinity, -Infinity];
  for (let i = 0; i < records.length; i++) {
    const value = values[records[i]];
    if (Number.isNaN(value)) continue;
    known[count++] = value;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  const { mean, matrix } = fitScaling({ coords: known, dims: 1, count, least, greatest }, "z-score");
  return { count, mean: mean[0], scale: matrix[0], width: Math.max(0, greatest - least) };
}

function quantityAxes({ values }: Quantity, records: Int32Array, { aggregate }: Settings): Axis[] {
  const { count, mean, scale, width } = spreadOf(values, records);
  // A range is judged against the column's whole width, but one outlier must not make the column count for nothing.
  const weight = aggregate === "range" ? Math.sqrt(EVEN_WIDTH / (width * scale)) : 1;
  const axes: Axis[] = [];
  if (scale > 0) axes.push((record) => (values[record] - mean) * scale * weight || 0);
  if (count > 0 && count < records.length) axes.push((record) => (Number.isNaN(values[record]) ? MISSING_GAP : 0));
  return axes;
}

export function countValues({ codes, names }: Category, records: Int32Array): Int32Array {
  const counts = new Int32Array(names.length);
  for (let i = 0; i < records.length; i++) counts[codes[records[i]]]++;
  return counts;
}
