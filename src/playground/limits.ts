/** The controls that say what clusters are wanted. An empty field sets no limit. */
import type { Objective, Options } from "../types.js";
import type { Dataset } from "./dataset.js";

export const byId = <Node extends HTMLElement>(id: string) => document.getElementById(id) as Node;

const [slider, minimum, maximum] = ["slider", "minimum", "maximum"].map(byId<HTMLInputElement>);
const [count, balance, reach] = ["count", "balance", "reach"].map(byId<HTMLInputElement>);
const [goal, serve, objective] = ["goal", "serve", "objective"].map(byId<HTMLSelectElement>);

/** A control that does not apply is hidden, and then has no value. */
function show(control: HTMLElement, isShown: boolean): void {
  (control.closest("label") ?? control).hidden = !isShown;
}

const isHidden = (control: HTMLElement) => control.closest("[hidden]") !== null;

function numberIn(field: HTMLInputElement): number | undefined {
  // Text that is no number reads as empty, and must be refused instead.
  if (isHidden(field) || (field.value === "" && !field.validity.badInput)) return undefined;
  return field.valueAsNumber;
}

export function readLimits({ points }: Dataset): Options {
  show(count, goal.value === "exactly" || goal.value === "at most");
  show(balance, goal.value === "exactly");
  show(serve, points.weights !== undefined && reach.value !== "" && goal.value !== "fewest");
  const percent = numberIn(balance);
  const asked = { exactly: count.valueAsNumber, fewest: "fewest", most: "most" } as const;
  return {
    minSize: numberIn(minimum),
    maxSize: numberIn(maximum),
    clusters: asked[goal.value as keyof typeof asked],
    maxClusters: goal.value === "at most" ? count.valueAsNumber : undefined,
    balance: percent === undefined ? undefined : percent / 100,
    maxRadius: numberIn(reach),
    serve: isHidden(serve) ? undefined : (serve.value as Options["serve"]),
    objective: objective.value as Objective,
  };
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

export function followSlider(data: Dataset): void {
  minimum.valueAsNumber = sizeAt(data, slider.valueAsNumber / Number(slider.max));
}

export function placeSlider(data: Dataset): void {
  const [low, ratio] = sliderRange(data);
  slider.valueAsNumber = (Number(slider.max) * Math.log(minimum.valueAsNumber / low)) / Math.log(ratio) || 0;
}

/** Sizes and lengths that were meant for other data make way for a minimum that suits this. */
export function resetLimits(data: Dataset): void {
  maximum.value = reach.value = "";
  const needsMinimum = goal.value !== "exactly" && goal.value !== "at most";
  minimum.value = needsMinimum ? String(sizeAt(data, 0.4)) : "";
  placeSlider(data);
}
