import { writeAtomically } from "../io/files/atomic.js";
import { readAsset } from "./assets.js";
import { renderHtml } from "./html.js";
import type { Report, Rows } from "./model.js";
import { renderSvg } from "./svg.js";

/** At least one of the report's runs must have a result. */
export async function writeReport(path: string, format: "html" | "svg", report: Report, rows: Rows): Promise<void> {
  if (format === "html") return writeAtomically(path, renderHtml(report, rows));
  const atlas = report.subject.geographic ? JSON.parse(await readAsset("atlas.json")) : undefined;
  return writeAtomically(path, renderSvg(report, atlas));
}
