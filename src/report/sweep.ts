/** Several runs side by side: their table and their charts. */
import { formatExact } from "../wording/numbers.js";
import { boundText, standingOf } from "./aims.js";
import { CHART_WIDTH, type Chart, gridLine, LEFT, label, RIGHT } from "./charts.js";
import { capitalize, formatNumber, formatTick, multiples, roundStep, shorten, withUnit } from "./format.js";
import { type Attributes, tag } from "./markup.js";
import { isSolved, type Report, type Run, type SolvedRun, type Subject, type Varied } from "./model.js";
import { type Minimised, minimised, unitOf } from "./objective.js";
import type { Theme } from "./theme.js";

const HEADINGS = { minSize: "Minimum", clusters: "Clusters", maxClusters: "At most", method: "Method" };
const SWEPT = { minSize: "minimum size", clusters: "number of clusters", maxClusters: "most clusters allowed" };

const figureOf = ({ result, settings }: SolvedRun): Minimised => minimised(result, settings);

export interface RunColumn {
  heading: string;
  text(run: SolvedRun): string;
}

interface Omission {
  name: string;
  amount(run: SolvedRun): number;
}

/** The rows that are left out, and their weight. There is neither if every run serves all. */
export function omissionsOf({ weights, weightName }: Pick<Subject, "weights" | "weightName">, runs: Run[]): Omission[] {
  if (!runs.some((run) => isSolved(run) && run.result.unassigned > 0)) return [];
  const rows = { name: "rows left out", amount: ({ result }: SolvedRun) => result.unassigned };
  if (!weights) return [rows];
  const amount = ({ result }: SolvedRun) =>
    weights.reduce((sum, weight, i) => sum + (result.labels[i] < 0 ? weight : 0), 0);
  return [rows, { name: `${shorten(weightName ?? "", 20)} left out`, amount }];
}

/** The first column holds the names of the runs. */
export function runColumns({ subject, runs }: Report, varies: Varied): RunColumn[] {
  const figures = runs.filter(isSolved).map(figureOf);
  const unit = unitOf(figures[0], subject.unit);
  const columns: (RunColumn | false)[] = [
    { heading: HEADINGS[varies], text: (run) => run.name },
    varies !== "clusters" && { heading: "Clusters", text: ({ result }) => formatExact(result.sizes.length) },
    { heading: withUnit(capitalize(figures[0].shortName), unit), text: (run) => formatNumber(figureOf(run).value) },
    figures.some(({ bound }) => bound !== undefined) && { heading: "Bound", text: (run) => boundText(figureOf(run)) },
    ...omissionsOf(subject, runs).map(({ name, amount }) => ({
      heading: capitalize(name),
      text: (run: SolvedRun) => formatNumber(amount(run), 7),
    })),
    { heading: "Proof", text: (run) => standingOf(figureOf(run)).replace(/ (of the )?best$/, "") },
  ];
  return columns.filter((column) => column !== false);
}

/** Logarithmic where one large value would otherwise flatten the rest. */
function valueScale(values: number[]): { share(value: number): number; ticks: number[] } {
  const [least, greatest] = [Math.min(...values), Math.max(...values) || 1];
  if (least === 0 || greatest < 25 * least) {
    const step = Math.max(roundStep(greatest / 4), values.every(Number.isInteger) ? 1 : 0);
    return { share: (value) => value / greatest, ticks: multiples(0, greatest, step) };
  }
  const [low, high] = [Math.floor(Math.log10(least)), Math.log10(greatest)];
  const powers = multiples(low, high, Math.ceil((high - low) / 5));
  return { share: (value) => (Math.log10(value) - low) / (high - low), ticks: powers.map((power) => 10 ** power) };
}

interface Series {
  name: string;
  style: Attributes & { stroke: string; "stroke-width": number };
  /** For each run; undefined where it has none. */
  values: (number | undefined)[];
}

/** `bands` are the stretches of the chart's width that stand for each run. */
export interface SweepChart extends Chart {
  bands: { run: SolvedRun; left: number; right: number }[];
}

function lineChart(title: string, runs: SolvedRun[], settings: number[], series: Series[], theme: Theme): SweepChart {
  const [top, bottom] = series.length > 1 ? [28, 132] : [10, 100];
  const isWide = settings[settings.length - 1] > 8 * settings[0];
  const places = isWide ? settings.map(Math.log) : settings;
  const span = places[places.length - 1] - places[0];
  const xs = places.map((place) => LEFT + 10 + (span > 0 ? (place - places[0]) / span : 0.5) * (RIGHT - LEFT - 20));
  const { share, ticks } = valueScale(series.flatMap(({ values }) => values.filter((value) => value !== undefined)));
  const yOf = (value: number) => bottom - share(value) * (bottom - top);
  const marks = ticks.flatMap((value) => gridLine(value, yOf(value), theme));
  series.forEach(({ name, style, values }, i) => {
    const dots = values.flatMap((value, j) => (value === undefined ? [] : { cx: xs[j], cy: yOf(value) }));
    const points = dots.map(({ cx, cy }) => `${cx.toFixed(1)},${cy.toFixed(1)}`).join(" ");
    marks.push(
      tag("polyline", { points, fill: "none", ...style }),
      ...dots.map((dot) => tag("circle", { ...dot, r: style["stroke-width"] + 0.75, fill: style.stroke })),
    );
    if (series.length === 1) return;
    const x = LEFT + (i * CHART_WIDTH) / 2.2;
    marks.push(
      tag("line", { x1: x, x2: x + 16, y1: 9, y2: 9, ...style }),
      label(name, x + 21, 13, "start", theme.muted),
    );
  });
  let taken = -Infinity;
  xs.forEach((x, i) => {
    const text = formatTick(settings[i]);
    if (x - 3.5 * text.length < taken) return;
    taken = x + 3.5 * text.length + 4;
    marks.push(label(text, x, bottom + 15, "middle", theme.muted));
  });
  const edges = [LEFT, ...xs.slice(1).map((x, i) => (x + xs[i]) / 2), RIGHT];
  const bands = runs.map((run, i) => ({ run, left: edges[i], right: edges[i + 1] }));
  return { title, height: bottom + 20, marks, bands };
}

/** What was minimised with its bound, and what is left out, against the option that varies. */
export function sweepCharts({ subject, runs, varies }: Report, theme: Theme): SweepChart[] {
  if (varies === undefined || varies === "method") return [];
  const settingOf = (run: Run) => Number(run.settings[varies]);
  const solved = runs.filter(isSolved).sort((a, b) => settingOf(a) - settingOf(b));
  const chart = (name: string, ...series: Series[]) =>
    lineChart(`${capitalize(name)} by ${SWEPT[varies]}`, solved, solved.map(settingOf), series, theme);
  const line = (name: string, stroke: string, values: number[]) => ({
    name,
    values,
    style: { stroke, "stroke-width": 2.5 },
  });

  const figures = solved.map(figureOf);
  const { shortName } = figures[0];
  const values = figures.map(({ value }) => value);
  const series: Series[] = [line(shortName, theme.accent, values)];
  const bounds = figures.map(({ bound }) => bound);
  if (bounds.some((bound) => bound !== undefined)) {
    const style = { stroke: theme.ink, "stroke-width": 1.25, "stroke-dasharray": "3 3" };
    series.push({ name: "lower bound", style, values: bounds });
  }
  const ofFigure = chart(withUnit(shortName, unitOf(figures[0], subject.unit)), ...series);
  const omissions = omissionsOf(subject, runs);
  const omitted = solved[0].result.served === "weight" ? omissions.at(-1) : omissions[0];
  if (!omitted) return [ofFigure];
  const ofOmitted = chart(omitted.name, line(omitted.name, theme.clusters[1], solved.map(omitted.amount)));
  // Within a reach, serving the most ranks before the objective.
  return solved[0].result.served ? [ofOmitted, ofFigure] : [ofFigure, ofOmitted];
}
