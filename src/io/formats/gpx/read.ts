// GPX 1.0 and 1.1: a row for each point. Waypoints, the points of routes and those of tracks are its layers.
import { InputError } from "../../../errors.js";
import { walkXml, type XmlElement, type XmlVisitor } from "../../files/xml.js";
import { checkSize, checkXmlRows, LIMITS } from "../../limits.js";
import { numberOrText, plainNumber } from "../../numbers/written.js";
import { featureTable, type Members } from "../../table/features.js";
import { chooseLayer } from "../../table/layers.js";
import { distinctRecord } from "../../table/records.js";
import type { Cell, InputFormat, ReadOptions, Table } from "../../types.js";
import type { Source } from "../format.js";

interface Layer {
  name: string;
  features: Members[];
  lines: number[];
}

const NUMERIC = new Set("ele magvar geoidheight sat hdop vdop pdop ageofdgpsdata dgpsid speed course".split(" "));
/** The columns that say which line a point belongs to, by that line's element. */
const LINES = new Map([
  ["rte", "route"],
  ["trk", "track"],
  ["trkseg", "segment"],
]);

export function readGpx({ name, bytes }: Source, options: ReadOptions & { format: InputFormat }): Table {
  checkSize(name, bytes.length, LIMITS.stringBytes, "GPX");
  const layers = ["waypoints", "route_points", "track_points"].map(
    (layer): Layer => ({ name: layer, features: [], lines: [] }),
  );
  // A line goes by its name, or else by its number among those of its kind that have points.
  const labels = new Map<XmlElement | undefined, string>();
  const counts = new Map<string, number>();
  const labelOf = (line: XmlElement): string => {
    if (!labels.has(line)) {
      counts.set(line.name, (counts.get(line.name) ?? 0) + 1);
      labels.set(line, String(counts.get(line.name)));
    }
    return labels.get(line) ?? "";
  };
  let rowCount = 0;
  const into =
    ({ features, lines }: Layer): XmlVisitor =>
    (point, ancestors) => {
      const within = ancestors.flatMap((outer): [string, Cell][] => {
        const column = LINES.get(outer.name);
        return column ? [[column, labelOf(outer)]] : [];
      });
      const coordinates = [point.attributes.lon, point.attributes.lat].map((text = "") => plainNumber(text.trim()));
      const geometry = coordinates.some(Number.isNaN) ? null : { type: "Point", coordinates };
      features.push({ geometry, properties: distinctRecord([...within, ...point.children.flatMap(valuesOf)]) });
      lines.push(point.line);
      checkXmlRows(name, ++rowCount);
    };
  const [wpt, rtept, trkpt] = layers.map(into);
  walkXml(bytes, name, { wpt, rtept, trkpt, name: ({ text }, ancestors) => labels.set(ancestors.at(-1), text.trim()) });

  const all = layers.filter(({ features }) => features.length > 0);
  if (all.length === 0) throw new InputError(`${name} has no waypoints, routes or tracks.`);
  const { features, lines } = chooseLayer({ name, all }, options);
  return featureTable(features, {}, { ...options, name, lines, lineNoun: "line" });
}

/** Devices nest their own values, such as a heart rate, in extensions. Each gets a column. */
function valuesOf({ name, attributes, children, text }: XmlElement): [string, Cell][] {
  if (name === "link") return [[name, attributes.href]];
  if (children.length > 0 || name === "extensions") return children.flatMap(valuesOf);
  return [[name, NUMERIC.has(name) ? numberOrText(text) : text]];
}
