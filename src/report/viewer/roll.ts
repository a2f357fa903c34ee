/** Few clusters are each someone's plan, so they are listed one by one. */
import { formatNumber } from "../format.js";
import type { Theme } from "../theme.js";
import { type Context, rowSummary } from "./details.js";
import { element } from "./dom.js";

export const MOST_IN_ROLL = 24;

function centerName(context: Context, cluster: number): Promise<string> | string {
  const { subject, run } = context;
  const center = run.result.centers[cluster];
  if (subject.sites) return `site ${subject.sites.names?.[center] ?? center}`;
  return center < 0 ? "" : rowSummary(context, center, 1);
}

/** A row for each cluster, with its center, size and radius. `colours` are those of the map, if there is one. */
export function rollTable(
  context: Context,
  colours: Uint8Array | undefined,
  theme: Theme,
  choose: (cluster: number) => void,
): HTMLElement {
  const { subject, run } = context;
  const { labels, distances, sizes } = run.result;
  const radii = new Float64Array(sizes.length);
  labels.forEach((label, point) => {
    if (label >= 0) radii[label] = Math.max(radii[label], distances[point]);
  });
  const rows = Array.from(sizes, (size, cluster) => {
    const swatch = element("span", { class: "swatch" });
    swatch.style.background = colours ? theme.clusters[colours[cluster]] : theme.muted;
    const name = element("span", { class: "muted" });
    Promise.resolve(centerName(context, cluster)).then((words) => name.append(words));
    // The button lets a keyboard in; its click reaches the row.
    const first = element(
      "td",
      { class: "center" },
      swatch,
      element("button", { type: "button" }, String(cluster)),
      " ",
      name,
    );
    const figures = [formatNumber(size, 7), formatNumber(radii[cluster])].map((text) => element("td", {}, text));
    const row = element("tr", {}, first, ...figures);
    row.addEventListener("click", () => choose(cluster));
    return row;
  });
  const names = ["Cluster and center", subject.weightName ?? "Rows", `Radius${subject.unit && ` (${subject.unit})`}`];
  const head = element("thead", {}, element("tr", {}, ...names.map((name) => element("th", {}, name))));
  return element("table", { class: "roll" }, head, element("tbody", {}, ...rows));
}
