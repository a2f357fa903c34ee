import { createTable, tableNeighbours, tablePoints } from "quorate/io";

/** A ring from its x and y in turn. */
export const ring = (...numbers) => {
  const positions = numbers.flatMap((x, i) => (i % 2 === 0 ? [[x, numbers[i + 1]]] : []));
  return [...positions, positions[0]];
};
export const polygon = (...rings) => ({ type: "Polygon", coordinates: rings });
export const box = (x, y, width = 1, height = 1) =>
  polygon(ring(x, y, x + width, y, x + width, y + height, x, y + height));
export const multi = (...polygons) => ({
  type: "MultiPolygon",
  coordinates: polygons.map(({ coordinates }) => coordinates),
});
export const grid = (width, height) =>
  Array.from({ length: width * height }, (_, i) => box(i % width, Math.floor(i / width)));

export function collection(shapes, propertiesOf = () => ({})) {
  const features = shapes.map((geometry, i) => ({ type: "Feature", properties: propertiesOf(i), geometry }));
  return JSON.stringify({ type: "FeatureCollection", features });
}

export function tableOf(shapes, geographic = false) {
  const table = createTable([{ name: "geometry", values: shapes }], { columns: [0], geographic });
  return { table, points: tablePoints(table, { centroids: true }) };
}

/** The pairs of rows that are neighbours, such as "0-1 1-2". */
export async function pairsOf(shapes, { geographic, ...options } = {}) {
  const { table, points } = tableOf(shapes, geographic);
  const adjacency = await tableNeighbours(table, points, options);
  const pairs = adjacency.flatMap((list, a) => list.filter((b) => b > a).map((b) => [points.rows[a], points.rows[b]]));
  return pairs
    .sort((one, other) => one[0] - other[0] || one[1] - other[1])
    .map((pair) => pair.join("-"))
    .join(" ");
}

/** Into how many connected pieces these members fall. */
export function countPieces(members, neighboursOf) {
  const unseen = new Set(members);
  let count = 0;
  for (const start of unseen) {
    const piece = [start];
    for (const member of piece) if (unseen.delete(member)) piece.push(...neighboursOf(member));
    count++;
  }
  return count;
}

const ringArea = (positions) =>
  positions.slice(1).reduce((sum, [x, y], i) => sum + (positions[i][0] * y - x * positions[i][1]) / 2, 0);

/** The signed area of each ring of each polygon. */
export const ringAreas = ({ type, coordinates }) =>
  (type === "Polygon" ? [coordinates] : coordinates).map((rings) => rings.map(ringArea));

export const areaOf = (geometry) =>
  ringAreas(geometry)
    .flat()
    .reduce((sum, area) => sum + area, 0);
