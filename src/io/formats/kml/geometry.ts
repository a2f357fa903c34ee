// KML's geometries (OGC 12-007r2, section 10), with Google's tracks, as GeoJSON's.
import { childNamed, childrenNamed, type XmlElement } from "../../files/xml.js";
import type { Geometry } from "../../geo/types.js";
import { plainNumber } from "../../numbers/written.js";

/** What a text that is no position becomes. */
export type OnFault = (text: string, line: number) => never;

/** The geometries among an element's children. */
export function geometriesOf({ children }: XmlElement, onFault: OnFault): Geometry[] {
  return children.flatMap((child) => geometryOf(child, onFault) ?? []);
}

function geometryOf(element: XmlElement, onFault: OnFault): Geometry | undefined {
  const position = (numbers: string[]): number[] => {
    const values = numbers.map(plainNumber);
    const isSound = values.length > 1 && values.length < 4 && !values.some(Number.isNaN);
    return isSound ? values : onFault(numbers.join(","), element.line);
  };
  // Spaces belong between positions, but people put them after commas too.
  const path = (holder: XmlElement | undefined): number[][] =>
    (childNamed(holder, "coordinates")?.text.replace(/\s+/g, " ").replace(/ ?, ?/g, ",").match(/\S+/g) ?? []).map(
      (tuple) => position(tuple.replace(/,$/, "").split(",")),
    );
  const shape = (type: string, coordinates: Geometry["coordinates"] = []): Geometry | undefined =>
    coordinates.length > 0 ? { type, coordinates } : undefined;

  switch (element.name) {
    case "Point":
      return shape("Point", path(element)[0]);
    case "LineString":
    case "LinearRing":
      return shape("LineString", path(element));
    case "Polygon": {
      const borders = [...childrenNamed(element, "outerBoundaryIs"), ...childrenNamed(element, "innerBoundaryIs")];
      const rings = borders.flatMap((border) => childrenNamed(border, "LinearRing")).map(path);
      return shape("Polygon", rings.filter((ring) => ring.length > 0).map(closed));
    }
    case "Track":
      return shape(
        "LineString",
        childrenNamed(element, "coord").flatMap(({ text }) =>
          text.trim() ? [position(text.trim().split(/\s+/))] : [],
        ),
      );
    case "Model": {
      const location = childNamed(element, "Location");
      const numbers = ["longitude", "latitude"].map((axis) => childNamed(location, axis)?.text.trim() ?? "");
      return location && shape("Point", position(numbers));
    }
    case "MultiGeometry":
    case "MultiTrack":
      return joined(geometriesOf(element, onFault));
    default:
      return undefined;
  }
}

function closed(ring: number[][]): number[][] {
  return String(ring[0]) === String(ring.at(-1)) ? ring : [...ring, ring[0]];
}

/** Several geometries as one. */
export function joined(parts: Geometry[]): Geometry | undefined {
  if (parts.length < 2) return parts[0];
  const [{ type }] = parts;
  if (!/^(?:Point|LineString|Polygon)$/.test(type) || parts.some((part) => part.type !== type)) {
    return { type: "GeometryCollection", geometries: parts };
  }
  return { type: `Multi${type}`, coordinates: parts.map(({ coordinates = [] }) => coordinates) };
}
