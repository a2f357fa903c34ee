// Compares our reading of coordinate systems with GDAL's.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { findCrs, WGS84 } from "../../dist/io/crs/crs.js";
import { loadTable } from "../../dist/io/crs/load.js";
import { findTransform } from "../../dist/io/crs/transform.js";
import { createTable, tablePoints } from "../../dist/io/index.js";

const require = createRequire(import.meta.url);
const WORLD = [-180, -90, 180, 90];
/** Across and up a system's area of use: its middle, and near its corners. */
const SHARES = [
  [0.52, 0.53],
  [0.1, 0.1],
  [0.1, 0.9],
  [0.9, 0.1],
  [0.9, 0.9],
];

/** West, south, east and north, by the number of each system. */
function areasOfUse() {
  const areas = new Map();
  for (const list of ["geogcs", "projcs"]) {
    const systems = Object.values(require(`@esri/proj-codes/pe_list_${list}.json`)).find(Array.isArray);
    for (const { wkid, latestWkid, extent } of systems) {
      if (wkid === latestWkid) areas.set(wkid, [extent[0].llon, extent[0].slat, extent[0].rlon, extent[0].nlat]);
    }
  }
  for (const { code, bbox } of Object.values(require("epsg-index/all.json"))) {
    if (bbox && !areas.has(Number(code))) areas.set(Number(code), [bbox[1], bbox[2], bbox[3], bbox[0]]);
  }
  return areas;
}

/** Every system that we ship, with places where it is used. */
export function shippedSystems() {
  const areas = areasOfUse();
  const rows = loadTable()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows
    .filter(([, , , wkt]) => wkt)
    .map(([number, authority, , wkt]) => {
      const [west, south, east, north] = areas.get(Number(number)) ?? WORLD;
      const width = east - west + (east < west ? 360 : 0);
      const places = SHARES.map(([across, up]) => [
        ((west + across * width + 180) % 360) - 180,
        south + up * (north - south),
      ]);
      return { code: `${authority}:${number}`, wkt, places };
    });
}

export function askGdal(systems) {
  const output = execFileSync("/usr/bin/python3", [fileURLToPath(new URL("crs-judge.py", import.meta.url))], {
    input: systems.map((system) => JSON.stringify(system)).join("\n"),
    maxBuffer: 2 ** 29,
    encoding: "utf8",
  });
  return output.trim().split("\n").map(JSON.parse);
}

export const TOLERATED_METRES = 25;
const METRES_PER_DEGREE = 111_320;

/** A system whose name is one of the table's is known by that name, so each text is also tried under another. */
export function renamed(text) {
  return text.replace(/((?:^|[[,])(?:PROJC|GEOGC|GEODC|COMP)\w+\[")[^"]*/g, "$1nameless");
}

/**
 * What becomes of a file in this system: "within" the tolerance of GDAL in both directions, "refused", given a "notice"
 * that it cannot be placed, or "wrong". It is "unjudged" if we place it, and GDAL does not.
 */
export function outcomeOf(text, places, coordinates) {
  const crs = findCrs(text);
  const [toDegrees, toMap] = [
    findTransform(crs, WGS84, { shiftsDatum: false }),
    findTransform(WGS84, crs, { shiftsDatum: false }),
  ];
  if (!toDegrees || !toMap) return { outcome: unplacedOutcome(crs) };
  const gap = ([x, y], [longitude, latitude]) => {
    const east = Math.abs(((x - longitude + 540) % 360) - 180) * Math.cos((latitude * Math.PI) / 180);
    return METRES_PER_DEGREE * Math.hypot(east, y - latitude);
  };
  const gaps = places.flatMap((place, i) =>
    coordinates[i] ? [gap(toDegrees(...coordinates[i]), place), gap(toDegrees(...toMap(...place)), place)] : [],
  );
  if (gaps.length === 0) return { outcome: "unjudged" };
  const metres = Math.max(0, ...gaps.filter((own) => !Number.isNaN(own)));
  if (metres > TOLERATED_METRES) return { outcome: "wrong", metres };
  // A position that comes out as NaN is refused, or skipped with a notice.
  return { outcome: gaps.some(Number.isNaN) ? "refused" : "within", metres };
}

function unplacedOutcome(crs) {
  const columns = ["x", "y"].map((name) => ({ name, values: [500, 600] }));
  const table = createTable(columns, { columns: [0, 1], crs, geographic: crs.geographic, isGeometry: true });
  const notices = [];
  try {
    tablePoints(table, { onNotice: (notice) => notices.push(notice) });
    if (notices.length > 0) return "notice";
    tablePoints(table, { metric: "haversine" });
  } catch (error) {
    if (error.name === "InputError") return "refused";
    throw error;
  }
  return "wrong";
}

/** One row for each of the systems in each form, with its `code`, `form` and `outcome`. */
export function survey(systems) {
  return askGdal(systems).flatMap(({ code, places, forms }) =>
    forms.flatMap(({ form, text, coordinates }) => {
      const texts = form === "code" ? { [form]: text } : { [form]: text, [`${form}, renamed`]: renamed(text) };
      return Object.entries(texts).map(([name, own]) => ({ code, form: name, ...outcomeOf(own, places, coordinates) }));
    }),
  );
}
