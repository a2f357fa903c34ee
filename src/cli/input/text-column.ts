// A column of words among the coordinates is most often meant to sort the points into kinds.
import { accepts } from "../../api/support.js";
import { InputError, unlessRefused } from "../../errors.js";
import { sampleRows } from "../../io/columns/detect.js";
import { findColumn } from "../../io/columns/lookup.js";
import { isMissing } from "../../io/numbers/written.js";
import type { Table } from "../../io/types.js";
import { quoted, quotedList } from "../../io/wording.js";
import type { Options } from "../../types.js";
import type { RequestFlags } from "../flags/groups.js";

/** The error for the first of these columns that holds only words, if one does. */
export function textAsCoordinate(table: Table, names: readonly string[], flags: RequestFlags): InputError | undefined {
  for (const name of names) {
    const column = unlessRefused(() => findColumn(table, name));
    if (column === undefined) return undefined;
    const texts = sampleRows(table)
      .map((row) => table.text(row, column))
      .filter((text) => !isMissing(text));
    // A position may be written in many ways, but never without digits.
    if (texts.length === 0 || texts.some((text) => /\p{Nd}/u.test(text))) continue;
    return new InputError(
      `Column ${quoted(table.columns[column])} is text (${quotedList([...new Set(texts)], 3)}), so it cannot be a ` +
        `coordinate. Leave it out of --columns.${usesOfText(flags)}`,
    );
  }
  return undefined;
}

function usesOfText({
  minSize,
  maxSize,
  maxRadius,
  clusters,
  maxClusters,
  outliers,
  method,
  sites,
}: RequestFlags): string {
  const limits = { minSize, maxSize, maxRadius, clusters, maxClusters, outliers, method };
  const options: Options = { ...limits, weights: [], sites: sites === undefined ? undefined : [] };
  const uses: [change: Options, advice: string][] = [
    [{ groups: [] }, " --by COLUMN keeps its values in separate clusters."],
    [{ quotas: [{ members: [], min: 1 }] }, " --quota COLUMN=VALUE:N puts N rows with a value in each cluster."],
  ];
  return uses.map(([change, advice]) => (accepts({ ...options, ...change }) ? advice : "")).join("");
}
