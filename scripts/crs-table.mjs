// Makes the table of coordinate systems that src/io/crs/registry.ts reads, from the EPSG dataset as two packages hold it.
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const TABLE = "dist/io/crs/systems.tsv.gz";
const CREDIT = `systems.tsv.gz is derived from the EPSG Geodetic Parameter Dataset, which IOGP owns (https://epsg.org/terms-of-use.html),
through epsg-index (ISC licence); from @esri/proj-codes (copyright Esri, Apache License 2.0); and from proj4 (MIT licence).
`;
/** Esri gives the Levant Zone, a Lambert grid, the parameters of the stereographic one beside it. */
const MISDESCRIBED_BY_ESRI = [22700];
/** The two grids of the Austrian cadastre count south and west, which the packages leave out. */
const SOUTH_WEST = ["8044", "8045"];
const require = createRequire(import.meta.url);

/** proj4 has a shift to WGS 84 for each datum, as a module that Node cannot import by its name. */
async function datumShifts() {
  const source = readFileSync(require.resolve("proj4/lib/constants/Datum.js"), "utf8");
  return (await import(`data:text/javascript,${encodeURIComponent(source)}`)).default;
}

/** Grids of shifts are files that we do not ship, so the datum's average shift stands in for them. */
function withoutGrids(proj, shift) {
  const own = proj.replace(
    / \+(?:nadgrids=(?!@null)(?:"[^"]*"|\S*)|geoidgrids=\S*|vunits=\S*|no_defs|type=crs|wktext)/g,
    "",
  );
  if (!shift) return own;
  const ellipsoid = own.replace(/ \+towgs84=\S*/, "").replace("+datum=NAD27", "+ellps=clrk66");
  return /\+datum=|@null/.test(ellipsoid) ? ellipsoid : `${ellipsoid} +towgs84=${shift}`;
}

/** Esri's text renames the datum and leaves out the axes. Of systems with northing first, OGC's text does too. */
function datumAndAxes(wkt, baseWkt) {
  const datum = /DATUM\["([^"]*)"/.exec(wkt ?? baseWkt)?.[1].replaceAll("_", " ") ?? "";
  const ways = [...(wkt ?? "").matchAll(/AXIS\["[^"]*",(NORTH|SOUTH|EAST|WEST)\]/g)].map(([, way]) => way).join();
  return [datum, wkt && (ways === "" || ways === "NORTH,EAST") ? "north east" : ""];
}

export async function writeCrsTable() {
  const madeAt = statSync(TABLE, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (madeAt > statSync(fileURLToPath(import.meta.url)).mtimeMs) return;
  const shifts = await datumShifts();
  const epsg = require("epsg-index/all.json");
  const esri = [
    ...require("@esri/proj-codes/pe_list_geogcs.json").GeographicCoordinateSystems,
    ...require("@esri/proj-codes/pe_list_projcs.json").ProjectedCoordinateSystems,
  ];

  // A datum has one shift, whichever meridian its longitudes count from.
  const datumOf = (wkt) => /DATUM\["([^"]*)"/.exec(wkt)[1];
  const onGreenwich = esri.filter(({ wkid, wkt }) => /^GEOGCS.*"Greenwich"/.test(wkt) && shifts[`EPSG_${wkid}`]);
  const shiftOf = (gcsWkid, wkt) => {
    const twin = wkt.includes('"Greenwich"') ? undefined : onGreenwich.find((gcs) => datumOf(gcs.wkt) === datumOf(wkt));
    return shifts[`EPSG_${twin?.wkid ?? gcsWkid}`]?.towgs84;
  };

  const rows = new Map();
  // Esri's wording comes first: it is what a .prj holds, and it covers more systems.
  for (const { wkid, latestWkid, gcsWkid = wkid, authority, description, wkt } of esri) {
    // Esri once gave out numbers that EPSG has since used for other systems.
    if (wkid < 32768 && wkid in epsg && (wkid !== latestWkid || authority !== "EPSG")) continue;
    if (MISDESCRIBED_BY_ESRI.includes(wkid)) continue;
    if (wkid !== latestWkid) rows.set(wkid, [latestWkid]);
    else {
      const { name = description, proj4 } = epsg[wkid] ?? {};
      const proj = proj4 ? withoutGrids(proj4, shiftOf(gcsWkid, wkt)) : "";
      rows.set(wkid, [
        authority.toUpperCase(),
        name,
        wkt,
        proj,
        ...datumAndAxes(epsg[wkid]?.wkt, epsg[gcsWkid]?.wkt),
        gcsWkid === wkid ? "" : gcsWkid,
      ]);
    }
  }
  for (const { code, kind, name, wkt, proj4 } of Object.values(epsg)) {
    if (rows.has(Number(code)) || !wkt || kind === "CRS-VERTCRS") continue;
    const base = /AUTHORITY\["EPSG","(\d+)"\]\],(?:PROJECTION|VERT_CS)/.exec(wkt)?.[1] ?? code;
    const proj = proj4 ? withoutGrids(proj4, shifts[`EPSG_${base}`]?.towgs84) : "";
    const axis = SOUTH_WEST.includes(String(code)) ? " +axis=swu" : "";
    rows.set(Number(code), ["EPSG", name, wkt, proj + axis, ...datumAndAxes(wkt), ""]);
  }
  // Web Mercator's name before it had a code.
  rows.set(900913, [3857]);

  const lines = [...rows].sort(([a], [b]) => a - b).map(([code, fields]) => [code, ...fields].join("\t"));
  mkdirSync(dirname(TABLE), { recursive: true });
  writeFileSync(`${dirname(TABLE)}/NOTICE`, CREDIT);
  writeFileSync(TABLE, gzipSync(`\n${lines.join("\n")}\n`, { level: 9 }));
}
