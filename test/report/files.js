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

/** Homes around Warsaw, with the number of people in each. */
export const HOMES_CSV = csv(
  "lon,lat,street,people,name",
  scatter(200, [
    [20.8, 21.2],
    [52.1, 52.35],
  ]).map((place, i) => [
    ...place,
    i % 2 ? "High Street" : "Mill Lane",
    1 + (i % 7),
    i === 123 ? "Łódź Café" : `Home ${i}`,
  ]),
);

/** The numbers in the names are not those of the rows. */
export const STORES_CSV = csv(
  "object,NAME,lon,lat,room",
  [20.85, 20.95, 21.05, 21.15]
    .flatMap((lon) => [52.13, 52.22, 52.32].map((lat) => [lon, lat]))
    .map((place, i) => [i + 1, `Store_${i + 11}`, ...place, 150 + 10 * i]),
);

export const STORE_FILES = { "homes.csv": HOMES_CSV, "stores.csv": STORES_CSV };
export const STORE_FLAGS = "--sites stores.csv --site-max-size room -k 8 --weight people --objective weighted-mean";

const PLACES = [0, 1, 3, 20, 21, 27, 90];

/** Own distances, and no coordinates. The last place is far from the others. */
export const MAPLESS_FILES = {
  "places.csv": csv(
    "id",
    PLACES.map((place) => [`p${place}`]),
  ),
  "pairs.csv": csv(
    "from,to,minutes",
    PLACES.flatMap((a) => PLACES.map((b) => [`p${a}`, `p${b}`, Math.abs(a - b)])),
  ),
};
export const MAPLESS_FLAGS =
  "-m 3 --outliers 1 --header --id id --distances pairs.csv --distance-columns from,to,minutes";
