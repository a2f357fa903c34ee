/** A plan on one slide: its title, aims and key beside the map. The PNG, the printed page and the SVG all show it. */
import { counted } from "../io/wording.js";
import { aimsOf, asked, planTitle } from "./aims.js";
import { histogramCharts } from "./charts.js";
import { clusterColumns, clusterName } from "./clusters.js";
import { figuresLine, omissions } from "./findings.js";
import { type Markup, tag } from "./markup.js";
import type { Report, SolvedRun, Subject } from "./model.js";
import { Sheet, TABLE_LINE } from "./sheet.js";
import { sweepCharts } from "./sweep.js";
import { FONT, LIGHT } from "./theme.js";

export const SLIDE = { width: 1280, height: 720, margin: 28 };
export const SLIDE_MAP = { x: 400, width: 880, height: SLIDE.height };

const FOOT = SLIDE.height - SLIDE.margin;
const TABLE_HEAD = 56;
const CHART_ROOM = 190;

function rowsThatFit({ bottom }: Sheet): number {
  return Math.floor((FOOT - bottom - TABLE_HEAD) / TABLE_LINE);
}

/** Lists as many clusters as fit. */
function listClusters(sheet: Sheet, subject: Subject, run: SolvedRun, colours?: Uint8Array): void {
  const count = run.result.sizes.length;
  const shown = count <= rowsThatFit(sheet) ? count : rowsThatFit(sheet) - 1;
  if (shown <= 0) return;
  const columns = clusterColumns(subject, run);
  const rows = Array.from({ length: shown }, (_, cluster) => ({
    cells: [`${cluster} ${clusterName(subject, run, cluster)}`.trim(), ...columns.map(({ text }) => text(cluster))],
    colour: colours && LIGHT.clusters[colours[cluster]],
  }));
  sheet.table(["Cluster", ...columns.map(({ heading }) => heading)], rows);
  if (shown < count)
    sheet.text(`and ${counted(count - shown, "more cluster")}`, { size: 12, fill: LIGHT.muted, gap: 2 });
}

/** All of the slide but its map. `colours` are the map's; without a map, the table of clusters takes its place. */
export function slideMarks(report: Report, run: SolvedRun, colours?: Uint8Array): Markup[] {
  const { subject } = report;
  const { margin } = SLIDE;
  const { muted } = LIGHT;
  const side = new Sheet(margin, margin - 8, SLIDE_MAP.x - 2 * margin);
  side.text(subject.title, { fill: muted, gap: 0, mostLines: 1 });
  side.text(planTitle(run), { size: 21, bold: true, gap: 2 });
  side.text(asked(subject, run.settings), { mostLines: 8 });
  for (const { title, value, standing, isProved } of aimsOf(subject, run)) {
    side.text(title, { size: 12, fill: muted, gap: 10 });
    side.text(value, { size: 20, bold: true, gap: -2 });
    side.text(standing, { size: 12, bold: true, fill: isProved ? LIGHT.good : muted, gap: 2 });
  }
  side.text(figuresLine(subject, run), { size: 12, fill: muted, gap: 8 });
  side.text(omissions(subject, run), { size: 12, fill: muted });
  side.text(subject.remarks.join(" "), { size: 12, fill: muted, mostLines: 3 });

  const hasRoom = () => side.bottom + CHART_ROOM <= FOOT;
  const [trend] = sweepCharts(report, LIGHT);
  if (trend && hasRoom()) side.chart(trend);
  const count = run.result.sizes.length;
  const main = new Sheet(SLIDE_MAP.x + margin, margin - 12, SLIDE_MAP.width - 2 * margin);
  // The first few of very many clusters would say less than how their sizes are spread.
  if (colours && count <= 2 * rowsThatFit(side)) listClusters(side, subject, run, colours);
  else {
    if (colours) side.text("Colours only tell neighbours apart.", { size: 12, fill: muted });
    for (const chart of histogramCharts(subject, run, LIGHT).reverse()) if (hasRoom()) side.chart(chart);
  }
  if (!colours) listClusters(main, subject, run);
  const rule = tag("line", { x1: SLIDE_MAP.x - 0.5, x2: SLIDE_MAP.x - 0.5, y2: SLIDE.height, stroke: LIGHT.rule });
  return [...side.marks, ...main.marks, rule];
}

/** A whole picture, as wide as a slide. */
export function picture(subject: Subject, run: SolvedRun, marks: Markup[], height = SLIDE.height): Markup {
  const { width } = SLIDE;
  return tag(
    "svg",
    { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT },
    tag("title", {}, `${subject.title}: ${planTitle(run)}`),
    tag("rect", { width, height, fill: LIGHT.paper }),
    // Otherwise letters are spaced for the pixels of one size, and a slide is shown at many.
    tag("g", { "text-rendering": "geometricPrecision" }, ...marks),
  );
}
