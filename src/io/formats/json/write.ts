import { distinctNames, type Output, type OutputColumn } from "../../output/plan.js";
import { cellJson } from "../../table/cells.js";
import { holdsRareMembers } from "../../table/records.js";

const CHUNK = 2 ** 18;

/** An array of objects, or one object on each line. */
export function writeJson(output: Output): Iterable<string> {
  const members = membersWriter(output.columns, false);
  const object = (row: number): string => `{${members(row)}}`;
  const { rowCount } = output.table;
  if (output.format === "json") return joined("[\n", rowCount, object, ",\n", "\n]\n");
  return joined("", rowCount, (row) => `${object(row)}\n`, "", "");
}

export function membersWriter(columns: readonly OutputColumn[], omitsEmptyAdded: boolean): (row: number) => string {
  const names = new Set(distinctNames(columns, true));
  const keys = [...names].map((name) => `${JSON.stringify(name)}:`);
  return (row) => {
    let text = "";
    for (let i = 0; i < columns.length; i++) {
      const cell = columns[i].value(row);
      if (cell === undefined || (cell === null && omitsEmptyAdded && columns[i].place === undefined)) continue;
      const isSpread = holdsRareMembers(cell) && !Object.keys(cell).some((key) => names.has(key));
      text += `${text && ","}${isSpread ? cellJson(cell).slice(1, -1) : keys[i] + cellJson(cell)}`;
    }
    return text;
  };
}

export function* joined(
  opening: string,
  count: number,
  item: (row: number) => string,
  separator: string,
  closing: string,
): Generator<string> {
  let chunk = opening;
  for (let row = 0; row < count; row++) {
    chunk += row === 0 ? item(row) : separator + item(row);
    if (chunk.length < CHUNK) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk + closing;
}
