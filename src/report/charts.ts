/** The small charts beside the map, as SVG that serves the page and the static picture alike. */

import { counted } from "../io/wording.js";
import { formatExact } from "../wording/numbers.js";
import { formatNumber, formatTick, multiples, roundStep, shorten } from "./format.js";
import { type Attributes, type Markup, tag } from "./markup.js";
import { isSolved, type Run, type SolvedRun, type Subject } from "./model.js";
import type { Theme } from "./theme.js";

export const CHART_WIDTH = 320;
const LEFT = 40;
const RIGHT = CHART_WIDTH - 14;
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

function label(text: string, x: number, y: number, anchor: string, fill: string): Markup {
  return tag("text", { x, y, "text-anchor": anchor, "font-size": 11, fill }, text);
}

function gridLine(value: number, y: number, theme: Theme): Markup[] {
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
  const distanceTitle = `Rows by distance to their center${unit && ` (${unit})`}`;
  const sizeTitle = `Clusters by ${weightName === undefined ? "size" : `total ${shorten(weightName, 24)}`}`;
  return [
    histogramChart(distanceTitle, histogram(result.distances, true), "row", theme),
    histogramChart(sizeTitle, histogram(result.sizes, false), "cluster", theme),
  ];
}

/** Logarithmic where one far row would otherwise flatten the line of the means. */
function lengthScale(least: number, greatest: number): { share(value: number): number; ticks: number[] } {
  if (least === 0 || greatest < 25 * least) {
    return { share: (value) => value / greatest, ticks: multiples(0, greatest, roundStep(greatest / 4)) };
  }
  const [low, high] = [Math.floor(Math.log10(least)), Math.log10(greatest)];
  const powers = multiples(low, high, Math.ceil((high - low) / 5));
  return { share: (value) => (Math.log10(value) - low) / (high - low), ticks: powers.map((power) => 10 ** power) };
}

const SWEPT = { minSize: "minimum size", clusters: "number of clusters", maxClusters: "most clusters allowed" };

/** Radius, bound and mean distance against the option that varies, which runs along a logarithmic axis. */
export function sweepChart({ unit }: Subject, runs: Run[], varies: keyof typeof SWEPT, theme: Theme): Chart {
  const settingOf = (run: Run) => Number(run.settings[varies]);
  const solved = runs.filter(isSolved).sort((a, b) => settingOf(a) - settingOf(b));
  const [top, bottom] = [28, 132];
  const logs = solved.map((run) => Math.log(settingOf(run)));
  const span = logs[logs.length - 1] - logs[0];
  const xs = logs.map((log) => LEFT + 10 + (span > 0 ? (log - logs[0]) / span : 0.5) * (RIGHT - LEFT - 20));
  const lengths = solved.flatMap(({ result }) => [result.radius, result.lowerBound, result.meanDistance]);
  const { share, ticks } = lengthScale(Math.min(...lengths), Math.max(...lengths) || 1);
  const yOf = (value: number) => bottom - share(value) * (bottom - top);
  const marks = ticks.flatMap((value) => gridLine(value, yOf(value), theme));
  const series = [
    ["radius", "radius", { stroke: theme.accent, "stroke-width": 2.5 }],
    ["lower bound", "lowerBound", { stroke: theme.ink, "stroke-width": 1.25, "stroke-dasharray": "3 3" }],
    ["mean", "meanDistance", { stroke: theme.clusters[1], "stroke-width": 2 }],
  ] as const satisfies [string, string, Attributes][];
  series.forEach(([name, key, style], i) => {
    const ys = solved.map((run) => yOf(run.result[key]));
    const points = xs.map((x, j) => `${x.toFixed(1)},${ys[j].toFixed(1)}`).join(" ");
    const legendX = LEFT + [0, 76, 184][i];
    marks.push(
      tag("polyline", { points, fill: "none", ...style }),
      ...xs.map((cx, j) => tag("circle", { cx, cy: ys[j], r: style["stroke-width"] + 0.75, fill: style.stroke })),
      tag("line", { x1: legendX, x2: legendX + 16, y1: 9, y2: 9, ...style }),
      label(name, legendX + 21, 13, "start", theme.muted),
    );
  });
  let taken = -Infinity;
  xs.forEach((x, i) => {
    const text = formatTick(settingOf(solved[i]));
    if (x - 3.5 * text.length < taken) return;
    taken = x + 3.5 * text.length + 4;
    marks.push(label(text, x, bottom + 15, "middle", theme.muted));
  });
  return { title: `Distance${unit && ` (${unit})`} by ${SWEPT[varies]}`, height: bottom + 20, marks };
}

export function chartMarkup({ title, height, marks }: Chart, attributes: Attributes = {}): Markup {
  return tag(
    "svg",
    { viewBox: `0 0 ${CHART_WIDTH} ${height}`, role: "img", "aria-label": title, ...attributes },
    ...marks,
  );
}
