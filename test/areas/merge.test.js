import { expect, test } from "vitest";
import { readAreas } from "../../dist/io/areas/areas.js";
import { mergeAreas } from "../../dist/io/areas/merge.js";
import { seeded } from "../support/inputs.js";
import { areaOf, box, countPieces, grid, polygon, ring, ringAreas, tableOf } from "./shapes.js";

function merged(shapes, { geographic, ...options } = {}) {
  const { table, points } = tableOf(shapes, geographic);
  return mergeAreas(readAreas(table, points, options).mesh, [...shapes.keys()]);
}

const without = (shapes, ...rows) => shapes.filter((_, row) => !rows.includes(row));

test.each([
  ["a block", grid(3, 3), [[9]]],
  ["a ring around a hole", without(grid(3, 3), 4), [[9, -1]]],
  ["a hole that touches the shell", without(grid(3, 3), 0, 4), [[8, -1]]],
  ["parts that touch at a corner", [box(0, 0), box(1, 1, 2)], [[2], [1]]],
  ["an island in a hole", [...without(grid(3, 3), 4), box(1.25, 1.25, 0.5, 0.5)], [[9, -1], [0.25]]],
  ["bricks", [box(0, 0, 2), box(1, 1, 2)], [[4]]],
  ["a repeated area", [box(0, 0), box(0, 0), box(1, 0)], [[2]]],
  ["a clockwise ring", [polygon(box(0, 0).coordinates[0].toReversed()), box(1, 0)], [[2]]],
])("%s", (_, shapes, areas) => {
  expect(ringAreas(merged(shapes))).toEqual(areas);
});

test("a gap within the tolerance closes", () => {
  const outline = merged([box(0, 0), box(1.01, 0.3)], { tolerance: 0.02 });
  expect(ringAreas(outline)).toEqual([[expect.closeTo(2, 1)]]);
});

test("areas that leap the date line merge", () => {
  const outline = merged([polygon(ring(179, 0, -179, 0, -179, 1, 179, 1)), box(178, 0)], { geographic: true });
  expect(outline.coordinates.map((positions) => positions.length)).toEqual([7]);
});

test("areas that enclose nothing have no outline", () => {
  expect(merged([polygon(ring(0, 0, 1, 1))])).toBe(null);
});

test("random cells give one polygon for each piece, with simple rings and the cells' area", () => {
  const random = seeded(1);
  for (let round = 0; round < 100; round++) {
    const cells = [...Array(64).keys()].filter(() => random() < 0.65);
    const outline = merged(cells.map((cell) => box(cell % 8, cell >> 3)));
    const beside = (cell) => [cell - 8, cell + 8, ...[cell - 1, cell + 1].filter((other) => other >> 3 === cell >> 3)];
    expect([areaOf(outline), ringAreas(outline).length]).toEqual([cells.length, countPieces(cells, beside)]);
    for (const positions of outline.coordinates.flat(outline.type === "Polygon" ? 0 : 1)) {
      expect(new Set(positions.map(String)).size).toBe(positions.length - 1);
    }
  }
});
