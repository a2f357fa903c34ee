// TopoJSON: geometries that share their arcs. Each of a topology's objects is a layer.
import { feature } from "topojson-client";
import { InputError } from "../../../errors.js";
import { LIMITS } from "../../limits.js";
import type { Members } from "../../table/features.js";
import { chooseLayer } from "../../table/layers.js";
import { isRecord } from "../../table/records.js";
import type { Cell, ReadOptions } from "../../types.js";
import { counted } from "../../wording.js";
import { type JsonCursor, OPEN_ARRAY, OPEN_OBJECT } from "../json/cursor.js";

/** The objects of one layer as GeoJSON features. `members` are the offsets of the topology's own. */
export function topologyFeatures(cursor: JsonCursor, members: Map<string, number>, options: ReadOptions): Cell[] {
  const { name } = cursor;
  const offsetOf = (from: Map<string, number>, key: string, opening: number): number | undefined =>
    cursor.data[from.get(key) ?? -1] === opening ? from.get(key) : undefined;
  const objectsAt = offsetOf(members, "objects", OPEN_OBJECT);
  if (objectsAt === undefined) throw new InputError(`${name} is a topology with no "objects".`);
  const all = [...cursor.membersAt(objectsAt)].map(([key, offset]) => ({ name: key, offset }));
  const { offset } = chooseLayer({ name, all }, options);
  const isObject = cursor.data[offset] === OPEN_OBJECT;
  const geometriesAt = isObject ? offsetOf(cursor.membersAt(offset), "geometries", OPEN_ARRAY) : undefined;
  const objects = geometriesAt === undefined ? [cursor.valueAt(offset)] : [...cursor.itemsAt(geometriesAt)];
  const arcsAt = offsetOf(members, "arcs", OPEN_ARRAY);
  const arcs = arcsAt === undefined ? [] : [...cursor.itemsAt(arcsAt)];
  const transform = cursor.valueAt(members.get("transform"));

  // An arc may be used any number of times, so a small file could stand for more than memory holds.
  if (countPositions(objects, arcs) > LIMITS.positions) {
    throw new InputError(`${name} stands for more than the limit of ${counted(LIMITS.positions, "position")}.`);
  }
  return objects.map((object, i) => {
    try {
      // Within another collection the library takes it for one geometry, as the specification does.
      const collection = { type: "GeometryCollection", geometries: [object] };
      const { features } = feature({ arcs, transform } as never, collection as never) as unknown as {
        features: Members[];
      };
      return { ...features[0], geometry: features[0].geometry ?? unknownGeometry(object) };
    } catch {
      throw new InputError(`Geometry ${i + 1} of ${name} is damaged, or refers to an arc that is not there.`);
    }
  });
}

/** The library takes a type that it does not know for no geometry. Kept as written, it is named when its row is skipped. */
function unknownGeometry(object: Cell): Cell {
  if (!isRecord(object) || !object.type) return null;
  const { id: _id, properties: _properties, ...geometry } = object;
  return geometry;
}

function countPositions(part: Cell, arcs: readonly Cell[]): number {
  if (Array.isArray(part)) return part.reduce((sum, inner) => sum + countPositions(inner, arcs), 0);
  if (isRecord(part)) return countPositions([part.arcs, part.geometries], arcs);
  if (part === undefined) return 0;
  // A negative index is the complement of that of an arc to be reversed.
  const arc = arcs[Number(part) < 0 ? ~Number(part) : Number(part)];
  return Array.isArray(arc) ? arc.length : 0;
}
