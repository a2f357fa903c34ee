/** The figures, sentences and charts beside the map. */

import { counted } from "../../io/wording.js";
import { type Chart, chartMarkup, histogramCharts, sweepChart } from "../charts.js";
import {
  boundText,
  type Cause,
  comparisonCells,
  comparisonHeader,
  gains,
  radiusIsOptimal,
  rowName,
  sideNotes,
  verdict,
} from "../findings.js";
import { capitalize, formatLength, formatNumber } from "../format.js";
import { extent } from "../map/projection.js";
import { isSolved, type Report, type SolvedRun, type Varied } from "../model.js";
import type { Theme } from "../theme.js";
import { type Context, rowSummary } from "./details.js";
import { button, element, svgElement } from "./dom.js";
import { MOST_IN_ROLL, rollTable } from "./roll.js";

const MOST_LISTED_CAUSES = 4;

export interface PanelListener {
  chooseRun(run: SolvedRun): void;
  findPoint(point: number): void;
  chooseCluster(cluster: number): void;
}

function section(title: string, ...content: (Node | false)[]): HTMLElement {
  return element("section", {}, element("h2", {}, title), ...content);
}

function figures({ subject, run }: Context): HTMLElement {
  const { radius, lowerBound, meanDistance, sizes } = run.result;
  const sentence = element("p", { id: "verdict" }, verdict(subject, run));
  if (sizes.length === 0) return element("section", {}, sentence);
  const figure = (name: string, value: string) => element("div", {}, element("dt", {}, name), element("dd", {}, value));
  const isOptimal = radiusIsOptimal(run);
  const proved = element("div");
  proved.style.width = `${isOptimal ? 100 : (100 * lowerBound) / radius}%`;
  const [smallest, largest] = extent(sizes).map((size) => formatNumber(size, 7));
  const range =
    smallest === largest ? `Every cluster has size ${smallest}` : `Sizes run from ${smallest} to ${largest}`;
  return element(
    "section",
    {},
    element(
      "dl",
      { class: "figures" },
      figure(isOptimal ? "Radius, optimal" : "Radius", formatLength(radius, subject.unit)),
      figure("Lower bound", boundText(run, subject.unit)),
      figure("Mean distance", formatLength(meanDistance, subject.unit)),
    ),
    element("div", { class: "gauge", title: "The lower bound as a share of the radius" }, proved),
    sentence,
    ...sideNotes(subject, run).map((note) => element("p", { class: "note" }, note)),
    element("p", { class: "muted" }, `${range}.`),
  );
}

function causeSection(context: Context, { title, text, points }: Cause, listener: PanelListener): HTMLElement {
  const links = points.slice(0, MOST_LISTED_CAUSES).map((point) => {
    const summary = element("span");
    rowSummary(context, point).then((words) => summary.append(words));
    const link = button(
      element("b", {}, capitalize(rowName(context.subject, point))),
      () => listener.findPoint(point),
      { class: "cause" },
    );
    link.append(" ", summary);
    return link;
  });
  const rest = points.length - links.length;
  return section(
    title,
    ...links,
    rest > 0 && element("p", { class: "muted" }, `and ${counted(rest, "other")}`),
    element("p", {}, text),
  );
}

function gainSection({ subject, run }: Context): HTMLElement {
  const entries = gains(subject, run).flatMap(([flag, outcome]) => [
    element("dt", {}, element("code", {}, flag)),
    element("dd", {}, outcome),
  ]);
  return section("What leaving rows out would gain", element("dl", { class: "gains" }, ...entries));
}

function comparison(
  { subject, runs }: Report,
  varies: Varied,
  current: SolvedRun,
  theme: Theme,
  listener: PanelListener,
) {
  const tableRows = runs.map((run) => {
    if (!isSolved(run)) {
      return element(
        "tr",
        {},
        element("td", {}, run.name),
        element("td", { colspan: 4, class: "failure" }, run.failure),
      );
    }
    const [name, ...cells] = comparisonCells(run, varies);
    // The button lets a keyboard in; its click reaches the row.
    const first = element("td", {}, element("button", { type: "button" }, name));
    const row = element(
      "tr",
      { "aria-current": String(run === current) },
      first,
      ...cells.map((cell) => element("td", {}, cell)),
    );
    row.addEventListener("click", () => listener.chooseRun(run));
    return row;
  });
  const head = element(
    "thead",
    {},
    element("tr", {}, ...comparisonHeader(varies).map((name) => element("th", {}, name))),
  );
  const table = element("table", { class: "runs" }, head, element("tbody", {}, ...tableRows));
  if (varies === "method") return section(`Methods compared${subject.unit && ` (${subject.unit})`}`, table);
  const chart = sweepChart(subject, runs, varies, theme);
  return section(chart.title, svgElement(chartMarkup(chart)), table);
}

export function panelContent(
  report: Report,
  context: Context,
  found: Cause | undefined,
  theme: Theme,
  listener: PanelListener,
  colours?: Uint8Array,
) {
  const { subject, run } = context;
  const { length } = run.result.sizes;
  const isFew = length > 0 && length <= MOST_IN_ROLL;
  const chartSection = (chart: Chart) => section(chart.title, svgElement(chartMarkup(chart)));
  return [
    figures(context),
    report.varies && comparison(report, report.varies, run, theme, listener),
    isFew && element("section", {}, rollTable(context, colours, theme, listener.chooseCluster)),
    found && causeSection(context, found, listener),
    run.gains.length > 0 && gainSection(context),
    ...histogramCharts(subject, run, theme).map(chartSection),
    subject.remarks.length > 0 &&
      section("Notes", ...subject.remarks.map((text) => element("p", { class: "muted" }, text))),
  ];
}
