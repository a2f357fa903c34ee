// What `--explain` prints.
import { EXPLAIN, type Explained, type StageReport } from "../../api/explain.js";
import type { Request } from "../input/request.js";
import { formatNumber, printLines } from "../terminal/print.js";
import { toUnit, unitFor } from "../terminal/units.js";

const HEADINGS = ["stage", "clusters", "left out", "value", "bound"];

/** Collects the stages of one run. `print` shows them as a table on standard error, whether the run succeeded or not. */
export function explanation(request: Request): { options: Explained; print(): void } {
  const unit = unitFor(request.options.objective, request.unit);
  const reports: StageReport[] = [];
  const figure = (value?: number): string => (value === undefined ? "none yet" : formatNumber(toUnit(value, unit)));
  return {
    options: { [EXPLAIN]: (report) => reports.push(report) },
    print() {
      const rows = reports.map(({ stage, group, clusters, leftOut, value, bound }) => [
        group === undefined ? stage : `${stage} (${group})`,
        ...[clusters, leftOut].map((count) => formatNumber(count)),
        ...[value, bound].map(figure),
      ]);
      const widths = HEADINGS.map((heading, i) =>
        rows.reduce((most, row) => Math.max(most, row[i].length), heading.length),
      );
      const align = (row: string[]) =>
        row.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join("  ");
      if (rows.length > 0) printLines([...[HEADINGS, ...rows].map(align), ""], process.stderr);
    },
  };
}
