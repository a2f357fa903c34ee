// A feature collection of ArcGIS Online holds a feature set for each of its layers.
import { chooseLayer } from "../../table/layers.js";
import { isRecord } from "../../table/records.js";
import type { Reading } from "../../types.js";
import { type JsonCursor, OPEN_ARRAY, OPEN_OBJECT } from "../json/cursor.js";
import type { Rows } from "../json/types.js";

/** Undefined if the object with these members is no feature collection. */
export function esriLayer(cursor: JsonCursor, members: Map<string, number>, options: Reading): Rows | undefined {
  const membersOf = (offset = -1) => (cursor.data[offset] === OPEN_OBJECT ? cursor.membersAt(offset) : undefined);
  const layersAt = (membersOf(members.get("featureCollection")) ?? members).get("layers");
  if (layersAt === undefined || cursor.firstItemIn(layersAt) !== OPEN_OBJECT) return undefined;
  const starts: number[] = [];
  cursor.at = layersAt;
  for (const _ of cursor.items()) {
    starts.push(cursor.at);
    cursor.skip();
  }
  const all = starts.flatMap((start, i) => {
    const layer = membersOf(start);
    const set = membersOf(layer?.get("featureSet"));
    const featuresAt = set?.get("features") ?? -1;
    if (!set || cursor.data[featuresAt] !== OPEN_ARRAY) return [];
    const described = cursor.valueAt(layer?.get("layerDefinition"));
    const definition = isRecord(described) ? described : {};
    return { name: typeof definition.name === "string" ? definition.name : String(i + 1), definition, set, featuresAt };
  });
  if (all.length === 0) return undefined;
  const likely = all.filter(({ featuresAt }) => cursor.firstItemIn(featuresAt) === OPEN_OBJECT);
  const { definition, set, featuresAt } = chooseLayer({ name: cursor.name, all, likely }, options);
  const own = [...set].filter(([key]) => key !== "features").map(([key, offset]) => [key, cursor.valueAt(offset)]);
  return {
    items: cursor.itemsAt(featuresAt),
    collection: { ...definition, ...Object.fromEntries(own) },
    isLayer: true,
  };
}
