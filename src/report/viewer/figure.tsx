import { type ComponentChild, h } from "preact";
import { type Chart, chartMarkup } from "../charts.js";
import type { Child } from "../markup.js";

function toNode(markup: Child): ComponentChild {
  return typeof markup === "string" ? markup : h(markup.tag, markup.attributes, ...markup.children.map(toNode));
}

/** A chart under its title. `children` are laid over it. */
export function Figure({ chart, children }: { chart: Chart; children?: ComponentChild }) {
  return (
    <section>
      <h2>{chart.title}</h2>
      <div class="chart">
        {toNode(chartMarkup(chart))}
        {children}
      </div>
    </section>
  );
}
