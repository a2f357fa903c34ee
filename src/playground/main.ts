/** The playground: a file and a few controls in front of the report's viewer. */

import { LIMITS } from "../api/limits.js";
import { CHECKS } from "../api/options.js";
import { Refusal } from "../errors.js";
import type { Contiguity } from "../io/areas/contacts.js";
import type { Table } from "../io/types.js";
import { counted, reasonOf } from "../io/wording.js";
import { withUnit } from "../report/format.js";
import type { Atlas } from "../report/map/land.js";
import { isSolved, type Run, type SolvedRun } from "../report/model.js";
import { drawnRun, settingsOf } from "../report/subject.js";
import { download, element, stem } from "../report/viewer/dom.js";
import { clearReport, showReport } from "../report/viewer/viewer.js";
import type { Method } from "../types.js";
import type { Phrase } from "../wording/phrase.js";
import { type Dataset, makeDataset, readFile, writeResult } from "./dataset.js";
import { byId, followSlider, placeSlider, readLimits, showWhatApplies } from "./limits.js";
import { adjacencyFor } from "./regions.js";
import { SAMPLE_MINIMUM, sampleFile } from "./sample.js";
import { withSites } from "./sites.js";
import { Solver } from "./solver.js";
import { inPageWords } from "./wording.js";

// The bundler fills these in, so that the page asks for nothing once it has loaded.
declare const ATLAS: Atlas;
declare const WORKER_SOURCE: string;

const METHODS: Method[] = ["auto", "fast", "flow", "net", "net-select", "net-prune"];
const INVITATION = "Drop a CSV or GeoJSON file anywhere. Your data never leaves this page.";
const NO_PLAN = "There is no plan to download. ";
const QUESTION = "Say what clusters you want: give a “Minimum”, a “Maximum”, a number of “Clusters” or a “Reach”.";

const [picker, sitePicker, columns] = ["file", "sites-file", "columns"].map(byId<HTMLInputElement>);
const [weight, connected, method] = ["weight", "connected", "method"].map(byId<HTMLSelectElement>);
const [siteMinimum, siteMaximum] = ["site-minimum", "site-maximum"].map(byId<HTMLSelectElement>);
const [status, app] = ["status", "app"].map(byId);

const solver = new Solver(URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })));
let source: { table: Table; notices: string[]; isSample: boolean } | undefined;
let siteTable: Table | undefined;
let dataset: Dataset | undefined;
let shownRun: SolvedRun | undefined;
/** The work that the last change set off. */
let work: Promise<void> = Promise.resolve();

/** What is on show answers the controls only in the state "done", so only then can it be downloaded. */
function setStatus(state: "busy" | "done" | "waiting" | "failed", message: string): void {
  status.textContent = message;
  status.className = state;
  app.inert = state === "failed";
}

function word(message: string | Phrase): string {
  const points = dataset && { table: dataset.table, rows: dataset.points.rows };
  return inPageWords(message, { points, sites: dataset?.sites, unit: dataset?.subject.unit });
}

/** Runs what a control asks for, and shows why if it cannot be done. */
function on(target: EventTarget, type: string, action: (event: Event) => unknown): void {
  const attempt = async (event: Event) => {
    try {
      await action(event);
    } catch (error) {
      setStatus("failed", word(error instanceof Refusal ? error.phrase : reasonOf(error)));
    }
  };
  target.addEventListener(type, (event) => {
    work = attempt(event);
  });
}

async function solve(methods: Method[]): Promise<void> {
  // Without data, the controls may have been the cause, and may have been put right.
  const data = dataset ?? readColumns();
  if (!data) return;
  solver.abandon();
  const limits = { ...data.options, ...readLimits() };
  const isUnasked = limits.minSize === undefined && LIMITS.every((limit) => limits[limit] === undefined);
  if (isUnasked && !source?.isSample) {
    clearReport(app);
    return setStatus("waiting", `${data.subject.title} has ${counted(data.points.rows.length, "point")}. ${QUESTION}`);
  }
  if (isUnasked) limits.minSize = SAMPLE_MINIMUM;
  const { coords, dims } = data.points;
  const options = { ...limits, adjacency: adjacencyFor(data, limits) };
  let runs: Run[] = [];
  for (const name of methods) {
    setStatus("busy", `Clustering with the method ${name}…`);
    const outcome = await solver.solve({ points: { coords, dims }, options: { ...options, method: name } });
    if (!outcome) return;
    const asked = { name, settings: settingsOf(options), gains: [] };
    const run =
      "result" in outcome
        ? drawnRun({ ...asked, ...outcome }, data.subject, data.table, data.points)
        : { ...asked, failure: word(outcome.failure) };
    runs = [...runs, run];
    const report = { subject: data.subject, runs, varies: methods.length > 1 ? ("method" as const) : undefined };
    if (runs.some(isSolved)) showReport(app, { report, rows: data.rows, atlas: ATLAS, onShow });
  }
  const [first] = runs;
  if (runs.some(isSolved)) setStatus("done", isUnasked ? `This is an example. ${INVITATION}` : INVITATION);
  else if (!isSolved(first)) setStatus("failed", first.failure);
}

function onShow(run: SolvedRun): void {
  shownRun = run;
}

const solveChosen = () => solve([method.value as Method]);

function forgetData(): void {
  solver.abandon();
  dataset = undefined;
}

/** Reads the files as the controls now say. */
function readColumns(): Dataset | undefined {
  if (!source) return undefined;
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
  byId("reach-label").textContent = withUnit("Reach", points.subject.unit);
  placeSlider(points);
  const limits = { least: siteMinimum.selectedIndex - 1, greatest: siteMaximum.selectedIndex - 1 };
  dataset = siteTable ? withSites(points, siteTable, limits) : points;
  return dataset;
}

function readAgain(): Promise<void> {
  forgetData();
  return solveChosen();
}

/** What was chosen stays chosen, if it is still on offer. */
function offer(select: HTMLSelectElement, names: readonly string[]): void {
  const chosen = names.indexOf(select.value);
  select.replaceChildren(...names.map((name) => element("option", { value: name }, name)));
  select.selectedIndex = Math.max(0, chosen);
}

async function open(file: File | undefined, isSample = false): Promise<void> {
  if (!file) return;
  source = undefined;
  forgetData();
  setStatus("busy", `Reading ${file.name}…`);
  const notices: string[] = [];
  source = { table: await readFile(file, (message) => notices.push(message)), notices, isSample };
  Object.assign(columns, { value: "", placeholder: "detected" });
  offer(weight, ["a count", ...source.table.columns]);
  await readAgain();
}

async function openSites(file: File | undefined): Promise<void> {
  siteTable = file && (await readFile(file, (message) => source?.notices.push(message)));
  byId("sites").textContent = siteTable ? "Remove sites" : "Add sites";
  byId("site-limits").hidden = !siteTable;
  for (const select of [siteMinimum, siteMaximum]) offer(select, ["none", ...(siteTable?.columns ?? [])]);
  await readAgain();
}

/** A click on the button also ends the typing in a field, so it waits for the plan that the field asks for. */
async function save(format: "csv" | "geojson"): Promise<void> {
  for (let awaited: unknown; awaited !== work; await awaited) awaited = work;
  if (!dataset || !shownRun || status.className !== "done") {
    status.textContent = NO_PLAN + status.textContent?.replace(NO_PLAN, "");
    return;
  }
  download(`${stem(dataset.subject.title)}-clustered.${format}`, writeResult(dataset, shownRun.result, format));
}

/** Emptying the picker lets the same file be chosen again. */
function onPick(input: HTMLInputElement, action: (file: File | undefined) => Promise<void>): void {
  on(input, "change", () => action(input.files?.[0]).finally(() => Object.assign(input, { value: "" })));
}

offer(method, METHODS);
offer(byId("objective"), CHECKS.objective.choices);
byId("controls").addEventListener("submit", (event) => event.preventDefault());
// A control that appeared only when a field is left would move the button that is being clicked.
byId("controls").addEventListener("input", showWhatApplies);
byId("open").addEventListener("click", () => picker.click());
onPick(picker, open);
on(byId("sites"), "click", () => (siteTable ? openSites(undefined) : sitePicker.click()));
onPick(sitePicker, openSites);
for (const control of [columns, weight, connected, siteMinimum, siteMaximum]) on(control, "change", readAgain);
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
  byId(format).addEventListener("click", () =>
    save(format).catch((error) => setStatus("failed", word(reasonOf(error)))),
  );
}
for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
  });
}
on(window, "drop", (event) => open((event as DragEvent).dataTransfer?.files[0]));
on(window, "load", () => open(sampleFile(), true));
