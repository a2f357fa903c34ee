/** The controls that say what clusters are wanted. Only the user fills them in, and an empty field sets no limit. */
import { InputError } from "../errors.js";
import type { Objective, Options } from "../types.js";
import type { Dataset } from "./dataset.js";

export const byId = <Node extends HTMLElement>(id: string) => document.getElementById(id) as Node;

const [slider, minimum, maximum] = ["slider", "minimum", "maximum"].map(byId<HTMLInputElement>);
const [count, balance, reach] = ["count", "balance", "reach"].map(byId<HTMLInputElement>);
const [goal, serve, objective, weight] = ["goal", "serve", "objective", "weight"].map(byId<HTMLSelectElement>);

/** A control that does not apply is hidden, and then has no value. */
export function showWhatApplies(): void {
  const show = (control: HTMLElement, isShown: boolean) => {
    (control.closest("label") ?? control).hidden = !isShown;
  };
  show(count, goal.value === "exactly" || goal.value === "at most");
  show(balance, goal.value === "exactly");
  show(serve, weight.selectedIndex > 0 && reach.value !== "" && goal.value !== "fewest");
}

const isHidden = (control: HTMLElement) => control.closest("[hidden]") !== null;

type Need = [words: string, test: (value: number) => boolean];

const ABOVE_ZERO: Need = ["a number above 0, or empty for no limit", (value) => value > 0];
const FROM_ZERO: Need = ["a number from 0, or empty for no limit", (value) => value >= 0];
const WHOLE: Need = ["a whole number from 1", (value) => Number.isInteger(value) && value >= 1];

function numberIn(field: HTMLInputElement, name: string, [words, test]: Need): number | undefined {
  // Text that is no number reads as empty, and must be refused instead.
  if (isHidden(field) || (field.value === "" && !field.validity.badInput && !field.required)) return undefined;
  if (test(field.valueAsNumber)) return field.valueAsNumber;
  throw new InputError(`${name} must be ${words}.`);
}

export function readLimits(): Options {
  showWhatApplies();
  const percent = numberIn(balance, "“Balance”", FROM_ZERO);
  const number = numberIn(count, "The number of clusters", WHOLE);
  const asked = { exactly: number, fewest: "fewest", most: "most" } as const;
  return {
    minSize: numberIn(minimum, "“Minimum”", ABOVE_ZERO),
    maxSize: numberIn(maximum, "“Maximum”", ABOVE_ZERO),
    clusters: asked[goal.value as keyof typeof asked],
    maxClusters: goal.value === "at most" ? number : undefined,
    balance: percent === undefined ? undefined : percent / 100,
    maxRadius: numberIn(reach, "“Reach”", FROM_ZERO),
    serve: isHidden(serve) ? undefined : (serve.value as Options["serve"]),
    objective: objective.value as Objective,
  };
}

/** The slider is logarithmic. It runs from two average points to a quarter of all, or to a thousand of them. */
function sliderRange({ total, points }: Dataset): [low: number, ratio: number] {
  const count = points.rows.length;
  return [(2 * total) / count, Math.max(2, Math.min(count / 8, 500))];
}

export function followSlider(data: Dataset): void {
  const [low, ratio] = sliderRange(data);
  const size = Number((low * ratio ** (slider.valueAsNumber / Number(slider.max))).toPrecision(2));
  minimum.valueAsNumber = data.points.weights ? size : Math.min(data.total, Math.round(size));
}

export function placeSlider(data: Dataset): void {
  const [low, ratio] = sliderRange(data);
  const share = Math.log(minimum.valueAsNumber / low) / Math.log(ratio);
  slider.valueAsNumber = Number.isFinite(share) ? share * Number(slider.max) : 0;
}
