/** The report as one static picture. */
import { CHART_WIDTH, type Chart, chartMarkup, histogramCharts, sweepChart } from "./charts.js";
import {
  cause,
  comparisonCells,
  comparisonHeader,
  gains,
  headline,
  omissions,
  rowName,
  sideNotes,
  verdict,
} from "./findings.js";
import { capitalize, formatLength, shorten } from "./format.js";
import type { Atlas } from "./map/land.js";
import { paintCause, paintGuides, paintScene } from "./map/paint.js";
import { buildScene } from "./map/scene.js";
import { SvgSurface } from "./map/svg-surface.js";
import { fitView } from "./map/view.js";
import { type Markup, serialize, tag } from "./markup.js";
import { isSolved, type Report, type SolvedRun, type Subject } from "./model.js";
import { FONT, LIGHT as theme } from "./theme.js";

const MARGIN = 24;
const PANEL_WIDTH = CHART_WIDTH + 2 * MARGIN;
const MAP_WIDTH = 1032;
const LEAST_HEIGHT = 700;

/** SVG has no text flow, so lines are broken by a generous estimate of their width. */
function wrapText(text: string, size: number, bold: boolean): string[] {
  const perLine = Math.floor(CHART_WIDTH / (size * (bold ? 0.58 : 0.51)));
  const lines: string[] = [];
  for (const word of text.split(/\s+/).map((whole) => shorten(whole, perLine))) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < perLine) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Stacks text and charts from the top down. */
class Column {
  readonly marks: Markup[] = [];
  bottom = MARGIN - 8;

  text(text: string, { size = 13, bold = false, fill = theme.ink, gap = 4 } = {}): void {
    if (!text) return;
    this.bottom += gap;
    for (const line of wrapText(text, size, bold)) {
      this.bottom += 1.4 * size;
      this.marks.push(
        tag("text", { x: MARGIN, y: this.bottom, "font-size": size, "font-weight": bold ? 600 : 400, fill }, line),
      );
    }
  }

  heading(text: string): void {
    this.text(text, { bold: true, gap: 16 });
  }

  chart(chart: Chart): void {
    this.heading(chart.title);
    this.marks.push(chartMarkup(chart, { x: MARGIN, y: this.bottom + 8, width: CHART_WIDTH, height: chart.height }));
    this.bottom += chart.height + 4;
  }

  tableRow(cells: string[], fill: string): void {
    this.bottom += 19;
    cells.forEach((cell, i) => {
      const place = { x: MARGIN + (i && 64 * (i + 1)), y: this.bottom, "text-anchor": i ? "end" : "start" };
      this.marks.push(tag("text", { ...place, "font-size": 12, fill }, cell));
    });
  }
}

function describe({ subject, runs, varies }: Report, run: SolvedRun): Column {
  const column = new Column();
  column.text(subject.title, { fill: theme.muted, gap: 0 });
  column.text(headline(subject, run), { size: 18, bold: true });
  column.text(omissions(subject, run), { fill: theme.muted });
  column.text(verdict(subject, run), { gap: 10 });
  if (run.result.sizes.length > 0)
    column.text(`The mean distance is ${formatLength(run.result.meanDistance, subject.unit)}.`);
  for (const note of sideNotes(subject, run)) column.text(note);
  if (varies) {
    if (varies !== "method") column.chart(sweepChart(subject, runs, varies, theme));
    column.tableRow(comparisonHeader(varies), theme.muted);
    for (const each of runs)
      column.tableRow(isSolved(each) ? comparisonCells(each, varies) : [each.name, "none"], theme.ink);
  }
  const found = cause(subject, run);
  if (found) {
    column.heading(found.title);
    const names = found.points.slice(0, 4).map((point) => rowName(subject, point));
    column.text(`${capitalize(names.join(", "))}${found.points.length > 4 ? " and more" : ""}. ${found.text}`);
  }
  if (run.gains.length > 0) column.heading("What leaving rows out would gain");
  for (const [flag, outcome] of gains(subject, run)) column.text(`${flag}: ${outcome}`, { gap: 2 });
  for (const chart of histogramCharts(subject, run, theme)) column.chart(chart);
  return column;
}

function drawMap(subject: Subject, run: SolvedRun, height: number, atlas?: Atlas): Markup {
  const scene = buildScene(subject, run.result, [0, 1], atlas);
  const view = fitView(scene.frame, MAP_WIDTH, height, scene.stretch);
  const surface = new SvgSurface(view);
  paintScene(surface, scene, view, theme);
  paintGuides(surface, scene, view, theme);
  const found = cause(subject, run);
  if (found) paintCause(surface, scene, view, theme, found.points, capitalize(found.label));
  const edge = tag("line", { y2: height, stroke: theme.rule, "stroke-width": 2 });
  return tag("svg", { x: PANEL_WIDTH, width: MAP_WIDTH, height }, ...surface.marks, edge);
}

/** The map shows the first run that has a result. */
export function renderSvg(report: Report, atlas?: Atlas): string {
  const { subject } = report;
  const [run] = report.runs.filter(isSolved);
  const column = describe(report, run);
  const hasMap = subject.axes.length > 0;
  const width = PANEL_WIDTH + (hasMap ? MAP_WIDTH : 0);
  const height = Math.ceil(Math.max(column.bottom + MARGIN, hasMap ? LEAST_HEIGHT : 0));
  const picture = tag(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT },
    tag("title", {}, `${subject.title}: ${headline(subject, run)}`),
    tag("rect", { width, height, fill: theme.paper }),
    ...column.marks,
    ...(hasMap ? [drawMap(subject, run, height, atlas)] : []),
  );
  return `${serialize(picture)}\n`;
}
