import { Random } from "../../dist/random.js";

export function csv(header, rows) {
  const cell = (value) => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  return [header, ...rows.map((row) => row.map(String).map(cell).join(","))].join("\n");
}

/** Seeded points in a box, given as a range for each dimension. */
export function scatter(count, ranges, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () =>
    ranges.map(([low, high]) => Number((low + (high - low) * random.fraction()).toFixed(5))),
  );
}

/** Towns in central Europe, and on the last line one far to their north-east. */
export const TOWNS = [
  ...scatter(299, [
    [5, 15],
    [45, 50],
  ]),
  [25, 55],
];
export const TOWNS_CSV = csv(
  "name,lon,lat",
  TOWNS.map((town, i) => [i === 299 ? "Remote" : `Town ${i}`, ...town]),
);

export const MARKUP = `</script><img src=x onerror=alert(1)><!-- ]]> & "quoted"`;
