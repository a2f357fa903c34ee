/** The report as one static picture: the slide, and beneath it the proof and the charts. */
import { aimsOf } from "./aims.js";
import { histogramCharts } from "./charts.js";
import { cause, gains, radiusAside, rowName } from "./findings.js";
import { capitalize } from "./format.js";
import type { Atlas } from "./map/land.js";
import { paintGuides, paintScene } from "./map/paint.js";
import { buildScene, type Scene } from "./map/scene.js";
import { SvgSurface } from "./map/svg-surface.js";
import { fitView } from "./map/view.js";
import { type Markup, serialize, tag } from "./markup.js";
import { isSolved, type Report, type SolvedRun, type Subject, type Varied } from "./model.js";
import { Sheet } from "./sheet.js";
import { picture, SLIDE, SLIDE_MAP, slideMarks } from "./slide.js";
import { runColumns } from "./sweep.js";
import { LIGHT } from "./theme.js";

function drawMap(scene: Scene): Markup {
  const view = fitView(scene.frame, SLIDE_MAP.width, SLIDE_MAP.height, scene.stretch);
  const surface = new SvgSurface(view);
  paintScene(surface, scene, view, LIGHT);
  paintGuides(surface, scene, view, LIGHT);
  return tag("svg", SLIDE_MAP, ...surface.marks);
}

function describeProof(sheet: Sheet, subject: Subject, run: SolvedRun): void {
  const aims = aimsOf(subject, run);
  if (aims.length > 0) sheet.heading("What is proved");
  for (const { claim } of aims) sheet.text(claim);
  sheet.text(radiusAside(subject, run));
  const found = cause(subject, run);
  if (found) {
    sheet.heading(found.title);
    const names = found.points.slice(0, 4).map((point) => rowName(subject, point));
    sheet.text(`${capitalize(names.join(", "))}${found.points.length > 4 ? " and more" : ""}. ${found.text}`);
  }
  if (run.gains.length > 0) sheet.heading("What leaving rows out would gain");
  for (const [flag, outcome] of gains(subject, run)) sheet.text(`${flag}: ${outcome}`, { gap: 2 });
}

function compareRuns(sheet: Sheet, report: Report, varies: Varied, shown: SolvedRun): void {
  const columns = runColumns(report, varies);
  const rows = report.runs.map((run) => ({
    cells: isSolved(run) ? columns.map(({ text }) => text(run)) : [run.name, "none"],
    isBold: run === shown,
  }));
  const headings = columns.map(({ heading }) => heading);
  sheet.table(headings, rows, 60);
}

/** It shows the first run that has a result. */
export function renderSvg(report: Report, atlas?: Atlas): string {
  const { subject, varies } = report;
  const [run] = report.runs.filter(isSolved);
  const scene = subject.axes.length > 0 ? buildScene(subject, run, [0, 1], atlas) : undefined;
  const { width, height, margin } = SLIDE;
  const proof = new Sheet(margin, height, SLIDE_MAP.x - 2 * margin);
  const charts = new Sheet(SLIDE_MAP.x, height, 320);
  const runs = new Sheet(750, height, width - margin - 750);
  describeProof(proof, subject, run);
  for (const chart of histogramCharts(subject, run, LIGHT)) charts.chart(chart);
  if (varies) compareRuns(runs, report, varies, run);
  const sheets = [proof, charts, runs];
  const marks = [
    ...slideMarks(report, run, scene?.colours),
    ...(scene ? [drawMap(scene)] : []),
    tag("line", { x2: width, y1: height, y2: height, stroke: LIGHT.rule }),
    ...sheets.flatMap((sheet) => sheet.marks),
  ];
  const foot = Math.ceil(Math.max(...sheets.map(({ bottom }) => bottom)) + margin);
  return `${serialize(picture(subject, run, marks, foot))}\n`;
}
