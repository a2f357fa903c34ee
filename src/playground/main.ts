/** The playground: a file and a few controls in front of the report's viewer. */

import { CHECKS } from "../api/options.js";
import { findAreaColumn } from "../io/areas/areas.js";
import type { Contiguity } from "../io/areas/contacts.js";
import type { Table } from "../io/types.js";
import type { Atlas } from "../report/map/land.js";
import { isSolved, type Run } from "../report/model.js";
import { drawnResult, settingsOf } from "../report/subject.js";
import { download, element, fill, stem } from "../report/viewer/dom.js";
import { Viewer } from "../report/viewer/viewer.js";
import type { Method } from "../types.js";
import { type Dataset, makeDataset, readFile, writeResult } from "./dataset.js";
import { byId, followSlider, placeSlider, readLimits, resetLimits } from "./limits.js";
import { adjacencyFor } from "./regions.js";
import { sampleFile } from "./sample.js";
import { withSites } from "./sites.js";
import { Solver } from "./solver.js";

// The bundler fills these in, so that the page asks for nothing once it has loaded.
declare const ATLAS: Atlas;
declare const WORKER_SOURCE: string;

const METHODS: Method[] = ["auto", "fast", "flow", "net", "net-select", "net-prune"];
const INVITATION = "Drop a CSV or GeoJSON file anywhere. Your data never leaves this page.";

const [picker, sitePicker, columns] = ["file", "sites-file", "columns"].map(byId<HTMLInputElement>);
const [weight, connected, method] = ["weight", "connected", "method"].map(byId<HTMLSelectElement>);
const [siteMinimum, siteMaximum] = ["site-minimum", "site-maximum"].map(byId<HTMLSelectElement>);
const [csv, geojson] = ["csv", "geojson"].map(byId<HTMLButtonElement>);
const [status, app] = ["status", "app"].map(byId);

const viewer = new Viewer(app, ATLAS);
const solver = new Solver(URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })));
let source: { table: Table; notices: string[] } | undefined;
let siteTable: Table | undefined;
let dataset: Dataset | undefined;

/** What is on show answers the controls only in the state "done", so only then can it be downloaded. */
function setStatus(state: "busy" | "done" | "failed", message: string): void {
  status.textContent = message;
  status.className = state;
  app.classList.toggle("stale", state === "failed");
  csv.disabled = geojson.disabled = state !== "done";
}

/** Runs what a control asks for, and shows why if it cannot be done. */
function on(target: EventTarget, type: string, action: (event: Event) => unknown): void {
  target.addEventListener(type, async (event) => {
    try {
      await action(event);
    } catch (error) {
      setStatus("failed", (error as Error).message);
    }
  });
}

async function solve(methods: Method[]): Promise<void> {
  const data = dataset;
  if (!data) return;
  const { coords, dims } = data.points;
  const limits = { ...data.options, ...readLimits(data) };
  const options = { ...limits, adjacency: adjacencyFor(data, limits) };
  const runs: Run[] = [];
  for (const name of methods) {
    setStatus("busy", `Clustering with the method ${name}…`);
    const outcome = await solver.solve({
      points: { coords, dims },
      options: { ...options, method: name },
    });
    if (!outcome || data !== dataset) return;
    const drawn = "result" in outcome ? { result: drawnResult(outcome.result, data.subject, data.points) } : outcome;
    runs.push({ name, settings: settingsOf(options), gains: [], ...drawn });
    const report = { subject: data.subject, runs, varies: methods.length > 1 ? ("method" as const) : undefined };
    if (runs.some(isSolved)) viewer.show(report, data.rows);
  }
  const [first] = runs;
  if (runs.some(isSolved)) setStatus("done", INVITATION);
  else if (!isSolved(first)) setStatus("failed", first.failure);
}

const solveChosen = () => solve([method.value as Method]);

/** Reads the files again as the controls now say. `keepLimits` is for changes that leave sizes and lengths alone. */
function readColumns(keepLimits = false): Promise<void> | undefined {
  if (!source) return undefined;
  dataset = undefined;
  const names = columns.value.trim() === "" ? undefined : columns.value.split(",").map((name) => name.trim());
  const points = makeDataset(
    source.table,
    {
      columns: names,
      weight: weight.selectedIndex > 0 ? weight.value : undefined,
      contiguity: (connected.value || undefined) as Contiguity | undefined,
    },
    source.notices,
  );
  columns.placeholder = points.points.columns.join(", ");
  if (!keepLimits) resetLimits(points);
  const limits = { least: siteMinimum.selectedIndex - 1, greatest: siteMaximum.selectedIndex - 1 };
  dataset = siteTable ? withSites(points, siteTable, limits) : points;
  return solveChosen();
}

function offer(select: HTMLSelectElement, names: readonly string[]): void {
  fill(select, ...names.map((name) => element("option", { value: name }, name)));
}

function setSites(table: Table | undefined): void {
  siteTable = table;
  byId("sites").textContent = table ? "Remove sites" : "Add sites";
  byId("site-limits").hidden = !table;
  for (const select of [siteMinimum, siteMaximum]) offer(select, ["none", ...(table?.columns ?? [])]);
}

async function open(file: File | undefined): Promise<void> {
  if (!file) return;
  source = dataset = undefined;
  setSites(undefined);
  setStatus("busy", `Reading ${file.name}…`);
  const notices: string[] = [];
  source = { table: await readFile(file, (message) => notices.push(message)), notices };
  Object.assign(columns, { value: "", placeholder: "detected" });
  offer(weight, ["a count", ...source.table.columns]);
  const hasPolygons = findAreaColumn(source.table) !== undefined;
  connected.value = hasPolygons ? "rook" : "";
  connected.options[2].hidden = !hasPolygons;
  await readColumns();
}

async function openSites(file: File | undefined): Promise<void> {
  setSites(file && (await readFile(file, (message) => source?.notices.push(message))));
  await readColumns(true);
}

/** Emptying the picker lets the same file be chosen again. */
function onPick(input: HTMLInputElement, action: (file: File | undefined) => Promise<void>): void {
  on(input, "change", () => action(input.files?.[0]).finally(() => Object.assign(input, { value: "" })));
}

offer(method, METHODS);
offer(byId("objective"), CHECKS.objective.choices);
on(byId("controls"), "submit", (event) => event.preventDefault());
on(byId("open"), "click", () => picker.click());
onPick(picker, open);
on(byId("sites"), "click", () => (siteTable ? openSites(undefined) : sitePicker.click()));
onPick(sitePicker, openSites);
for (const control of [columns, weight]) on(control, "change", () => readColumns());
for (const control of [connected, siteMinimum, siteMaximum]) on(control, "change", () => readColumns(true));
for (const id of ["maximum", "goal", "count", "balance", "reach", "serve", "objective", "method"]) {
  on(byId(id), "change", solveChosen);
}
on(byId("compare"), "click", () => solve(METHODS));
on(byId("slider"), "input", () => {
  if (dataset) followSlider(dataset);
  return solveChosen();
});
on(byId("minimum"), "change", () => {
  if (dataset) placeSlider(dataset);
  return solveChosen();
});
for (const format of ["csv", "geojson"] as const) {
  on(byId(format), "click", () => {
    if (dataset)
      download(`${stem(dataset.subject.title)}-clustered.${format}`, writeResult(dataset, viewer.run.result, format));
  });
}
for (const type of ["dragover", "dragleave", "drop"]) {
  on(window, type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    return type === "drop" && open((event as DragEvent).dataTransfer?.files[0]);
  });
}
on(window, "load", () => open(sampleFile()));
