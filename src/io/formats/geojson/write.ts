import { isSameCrs } from "../../crs/crs.js";
import { crsOfMember, memberOfCrs, PLANE } from "../../crs/members.js";
import { planeNotice, rowGeometries } from "../../output/geometries.js";
import type { Output } from "../../output/plan.js";
import { cellJson } from "../../table/cells.js";
import { FeatureTable, type Members } from "../../table/features.js";
import { wholeOf } from "../../table/subset.js";
import { joined, membersWriter } from "../json/write.js";

/** A FeatureCollection with one feature on each line. Our columns are absent where they are empty, as in Turf. */
export function writeGeoJson(output: Output): Iterable<string> {
  const { table, edited, onNotice } = output;
  const whole = wholeOf(table);
  const source = whole instanceof FeatureTable ? whole : undefined;
  const geometries = rowGeometries(output);
  const id = output.columns.find(({ place }) => place !== undefined && place === source?.idColumn);
  const properties = membersWriter(
    output.columns.filter((column) => column !== id && !geometries?.columns.includes(column)),
    true,
  );
  // A bounding box, or a member that we know nothing about, could give away a replaced value.
  const { crs, ...others } = source?.extras.collection ?? {};
  const named = table.format === "geojson" ? crsOfMember(crs) : undefined;
  const isKept = !geometries || (named && isSameCrs(named, geometries.crs));
  const collection: Members = { crs: isKept ? crs : memberOfCrs(geometries.crs), ...(edited ? {} : others) };
  if (!geometries) onNotice?.("There are no coordinates to write, so the features have no geometry.");
  else if (geometries.crs === PLANE && !isKept) onNotice?.(planeNotice("GeoJSON"));

  const feature = (row: number): string => {
    const extras = {
      id: id?.value(row) ?? undefined,
      ...(edited || whole !== table ? {} : source?.extras.features[row]),
    };
    const geometry = cellJson(geometries?.at(row));
    return `{"type":"Feature",${leadingMembers(extras)}"geometry":${geometry},"properties":{${properties(row)}}}`;
  };
  const opening = `{"type":"FeatureCollection",${leadingMembers(collection)}"features":[\n`;
  return joined(opening, table.rowCount, feature, ",\n", "\n]}\n");
}

function leadingMembers(members: Members): string {
  const text = cellJson(members).slice(1, -1);
  return text && `${text},`;
}
