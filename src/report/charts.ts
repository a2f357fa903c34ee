/** The small charts beside the map, as SVG that serves the page and the static picture alike. */

import { counted } from "../io/wording.js";
import { formatExact } from "../wording/numbers.js";
import { formatNumber, formatTick, multiples, roundStep, shorten, withUnit } from "./format.js";
import { type Attributes, type Markup, tag } from "./markup.js";
import type { SolvedRun, Subject } from "./model.js";
import type { Theme } from "./theme.js";

export const CHART_WIDTH = 320;
export const LEFT = 40;
export const RIGHT = CHART_WIDTH - 14;
const TOP = 8;

export interface Chart {
  title: string;
  height: number;
  marks: Markup[];
}

/** Bin i holds the values from `start + i × step` up to the next such edge. */
export interface Histogram {
  start: number;
  step: number;
  counts: number[];
  /** How many values lie beyond the last bin. */
  beyond: number;
  /** Each bin holds one whole number. */
  discrete: boolean;
}

/** A few far values would squeeze all others into one bar, so they get one bar of their own. NaN falls in no bin. */
export function histogram(all: Float64Array, fromZero: boolean): Histogram {
  const values = all.filter((value) => value >= 0).sort();
  const [low, greatest] = [fromZero ? 0 : values[0], values[values.length - 1]];
  const usual = values[Math.floor(0.99 * values.length)];
  const high = usual > low && greatest - low > 3 * (usual - low) ? usual : greatest;
  const whole = !fromZero && values.every(Number.isInteger);
  const step = Math.max(roundStep(Math.max(high - low, high * 1e-6) / 48 || 1), whole ? 1 : 0);
  const start = Math.floor(low / step) * step;
  const binOf = (value: number) => Math.max(0, Math.floor((value - start) / step));
  const counts = new Array<number>(binOf(high) + 1).fill(0);
  let beyond = 0;
  for (const value of values) {
    if (binOf(value) < counts.length) counts[binOf(value)]++;
    else beyond++;
  }
  return { start, step, counts, beyond, discrete: whole && step === 1 };
}

export function label(text: string, x: number, y: number, anchor: string, fill: string): Markup {
  return tag("text", { x, y, "text-anchor": anchor, "font-size": 11, fill }, text);
}

export function gridLine(value: number, y: number, theme: Theme): Markup[] {
  return [
    tag("line", { x1: LEFT, x2: RIGHT, y1: y, y2: y, stroke: theme.rule }),
    label(formatTick(value), LEFT - 6, y + 4, "end", theme.muted),
  ];
}

function histogramChart(title: string, bins: Histogram, noun: string, theme: Theme): Chart {
  const { start, step, counts, beyond, discrete } = bins;
  const bottom = 72;
  const tallest = Math.max(1, ...counts);
  const slots = Math.max(counts.length, 6);
  const width = (RIGHT - LEFT - (beyond > 0 ? 44 : 0)) / slots;
  const yOf = (count: number) => bottom - (count / tallest) * (bottom - TOP);
  const marks = multiples(0, tallest, Math.max(1, roundStep(tallest / 2.5))).flatMap((n) => gridLine(n, yOf(n), theme));
  const addBar = (x: number, count: number, range: string, fill: string) => {
    // The rare far rows are the ones that matter, so no bar is too low to see.
    const y = Math.min(yOf(count), bottom - 1.5);
    const bar = { x: x + 0.5, y, width: width - 1, height: bottom - y, fill };
    if (count > 0) marks.push(tag("rect", bar, tag("title", {}, `${range}: ${counted(count, noun)}`)));
  };
  const edge = (bin: number) => formatNumber(start + bin * step, 9);
  counts.forEach((count, i) => {
    addBar(LEFT + i * width, count, discrete ? edge(i) : `${edge(i)} to under ${edge(i + 1)}`, theme.accent);
  });
  if (beyond > 0) {
    addBar(RIGHT - 10 - width / 2, beyond, `${edge(counts.length)} or more`, theme.alert);
    marks.push(label("more", RIGHT - 10, bottom + 15, "middle", theme.muted));
    marks.push(label(formatExact(beyond), RIGHT - 10, Math.max(TOP + 4, yOf(beyond) - 6), "middle", theme.alert));
  }
  const end = start + (slots - (discrete ? 1 : 0)) * step;
  const widest = formatTick(end).length;
  for (const tick of multiples(start, end, Math.max(step, roundStep((end - start) / (widest > 6 ? 3 : 6))))) {
    const x = LEFT + ((tick - start) / step + (discrete ? 0.5 : 0)) * width;
    marks.push(label(formatTick(tick), x, bottom + 15, "middle", theme.muted));
  }
  return { title, height: bottom + 20, marks };
}

export function histogramCharts({ unit, weightName }: Subject, { result }: SolvedRun, theme: Theme): Chart[] {
  if (result.sizes.length === 0) return [];
  const distanceTitle = withUnit("Rows by distance to their center", unit);
  const sizeTitle = `Clusters by ${weightName === undefined ? "size" : `total ${shorten(weightName, 24)}`}`;
  return [
    histogramChart(distanceTitle, histogram(result.distances, true), "row", theme),
    histogramChart(sizeTitle, histogram(result.sizes, false), "cluster", theme),
  ];
}

export function chartMarkup({ title, height, marks }: Chart, attributes: Attributes = {}): Markup {
  return tag(
    "svg",
    { viewBox: `0 0 ${CHART_WIDTH} ${height}`, overflow: "visible", role: "img", "aria-label": title, ...attributes },
    ...marks,
  );
}
