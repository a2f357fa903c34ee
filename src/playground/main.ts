/** The playground: a file and a few controls in front of the report's viewer. */
import type { Table } from "../io/types.js";
import type { Atlas } from "../report/map/land.js";
import { isSolved, type Run } from "../report/model.js";
import { download, element, fill, stem } from "../report/viewer/dom.js";
import { Viewer } from "../report/viewer/viewer.js";
import type { Method } from "../types.js";
import { type Dataset, makeDataset, readFile, writeResult } from "./dataset.js";
import { sampleFile } from "./sample.js";
import { Solver } from "./solver.js";

// The bundler fills these in, so that the page asks for nothing once it has loaded.
declare const ATLAS: Atlas;
declare const WORKER_SOURCE: string;

const METHODS: Method[] = ["auto", "fast", "flow", "net", "net-select", "net-prune"];
const INVITATION = "Drop a CSV or GeoJSON file anywhere. Your data never leaves this page.";

const byId = <Node extends HTMLElement>(id: string) => document.getElementById(id) as Node;
const [picker, columns, slider, minimum] = ["file", "columns", "slider", "minimum"].map(byId<HTMLInputElement>);
const [weight, method] = ["weight", "method"].map(byId<HTMLSelectElement>);
const [csv, geojson] = ["csv", "geojson"].map(byId<HTMLButtonElement>);
const [status, app] = ["status", "app"].map(byId);

const viewer = new Viewer(app, ATLAS);
const solver = new Solver(URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" })));
let source: { table: Table; notices: string[] } | undefined;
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

/** The slider is logarithmic. It runs from two average points to a quarter of all, or to a thousand of them. */
function sliderRange({ total, points }: Dataset): [low: number, ratio: number] {
  const count = points.rows.length;
  return [(2 * total) / count, Math.max(2, Math.min(count / 8, 500))];
}

function sizeAt(data: Dataset, share: number): number {
  const [low, ratio] = sliderRange(data);
  const size = Number((low * ratio ** share).toPrecision(2));
  return data.points.weights ? size : Math.min(data.total, Math.round(size));
}

function placeSlider(data: Dataset): void {
  const [low, ratio] = sliderRange(data);
  slider.valueAsNumber = (Number(slider.max) * Math.log(minimum.valueAsNumber / low)) / Math.log(ratio) || 0;
}

async function solve(methods: Method[]): Promise<void> {
  const data = dataset;
  if (!data) return;
  const { coords, dims, metric, weights } = data.points;
  const minSize = minimum.valueAsNumber;
  const runs: Run[] = [];
  for (const name of methods) {
    setStatus("busy", `Clustering with the method ${name}…`);
    const outcome = await solver.solve({
      points: { coords, dims },
      options: { minSize, metric, weights, method: name },
    });
    if (!outcome || data !== dataset) return;
    runs.push({ name, settings: { minSize }, gains: [], ...outcome });
    const report = { subject: data.subject, runs, varies: methods.length > 1 ? ("method" as const) : undefined };
    if (runs.some(isSolved)) viewer.show(report, data.rows);
  }
  const [first] = runs;
  if (runs.some(isSolved)) setStatus("done", INVITATION);
  else if (!isSolved(first)) setStatus("failed", first.failure);
}

const solveChosen = () => solve([method.value as Method]);

function readColumns(): Promise<void> | undefined {
  if (!source) return undefined;
  dataset = undefined;
  const names = columns.value.trim() === "" ? undefined : columns.value.split(",").map((name) => name.trim());
  dataset = makeDataset(
    source.table,
    { columns: names, weight: weight.selectedIndex > 0 ? weight.value : undefined },
    source.notices,
  );
  columns.placeholder = dataset.points.columns.join(", ");
  minimum.valueAsNumber = sizeAt(dataset, 0.4);
  placeSlider(dataset);
  return solveChosen();
}

async function open(file: File | undefined): Promise<void> {
  if (!file) return;
  source = dataset = undefined;
  setStatus("busy", `Reading ${file.name}…`);
  const notices: string[] = [];
  source = { table: await readFile(file, (message) => notices.push(message)), notices };
  Object.assign(columns, { value: "", placeholder: "detected" });
  fill(weight, ...["a count", ...source.table.columns].map((name) => element("option", { value: name }, name)));
  await readColumns();
}

fill(method, ...METHODS.map((name) => element("option", {}, name)));
on(byId("controls"), "submit", (event) => event.preventDefault());
on(byId("open"), "click", () => picker.click());
on(picker, "change", () => open(picker.files?.[0]).finally(() => Object.assign(picker, { value: "" })));
on(columns, "change", readColumns);
on(weight, "change", readColumns);
on(method, "change", solveChosen);
on(byId("compare"), "click", () => solve(METHODS));
on(slider, "input", () => {
  if (dataset) minimum.valueAsNumber = sizeAt(dataset, slider.valueAsNumber / Number(slider.max));
  return solveChosen();
});
on(minimum, "change", () => {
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
