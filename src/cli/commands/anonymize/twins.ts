// Whether one column can be read off another, whatever either is called or however it is coded.
import { groupBy, sumOf } from "../../../arrays.js";

/** A sample of a column, with undefined for a missing value. */
export type Values = readonly (string | undefined)[];

/** The share of the doubt about a value that may be left once its key is known, as typing errors leave it. */
const MOST_DOUBT = 0.1;
/** Unrelated columns may agree as well only this often. */
const CHANCE = 1e-3;

function rowsWithBoth(a: Values, b: Values): number[] {
  return [...a.keys()].filter((row) => a[row] !== undefined && b[row] !== undefined);
}

/**
 * Whether rows with the same key nearly always have the same value, as with a category and its code, or a town and its
 * postcodes. A key that occurs once, such as an id, shows nothing either way.
 */
export function determines(keys: Values, values: Values): boolean {
  const placed = rowsWithBoth(keys, values);
  const all = [...groupBy(placed, (row) => keys[row]).values()];
  const groups = all.filter(({ length }) => length > 1);
  const rows = groups.flat();
  const byValue = (some: readonly number[]) => groupBy(some, (row) => values[row]);
  // How many of these rows would differ in value from another of them that is drawn at random.
  const doubtIn = (some: readonly number[]): number =>
    some.length - sumOf(Array.from(byValue(some).values(), ({ length }) => length * (length - 1))) / (some.length - 1);
  const doubtLeft = sumOf(groups.map(doubtIn));
  if (groups.length < 2 || doubtLeft >= MOST_DOUBT * doubtIn(rows)) return false;
  const overall = byValue(placed);
  // Few rows prove nothing, but if two columns match one to one, the one does give the other back.
  if (doubtLeft === 0 && overall.size === all.length && 2 * rows.length > placed.length) return true;
  let logChance = 0;
  for (const group of groups) {
    for (const [value, { length }] of byValue(group)) {
      logChance += (length - 1) * Math.log((overall.get(value)?.length ?? 0) / placed.length);
    }
  }
  return logChance < Math.log(CHANCE);
}

/** Whether most texts hold their own row's value, as an address holds its postcode, and few hold another row's. */
export function quotes(texts: Values, values: Values): boolean {
  const rows = rowsWithBoth(texts, values);
  const inWords = (text = "") => ` ${text.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ")} `;
  const holds = (row: number, owner: number) => inWords(texts[row]).includes(inWords(values[owner]));
  // Half the sample further on, since neighbouring rows of a sorted table are alike.
  const pairs = rows
    .map((row, i) => [row, rows[(i + (rows.length >> 1)) % rows.length]])
    .filter(([row, other]) => values[row] !== values[other])
    .slice(0, 200);
  return pairs.filter(([row, other]) => holds(row, row) && !holds(row, other)).length > Math.max(2, pairs.length / 2);
}
