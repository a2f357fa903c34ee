import { createRequire } from "node:module";
import { tableNeighbours } from "quorate/io";
import { feature, neighbors } from "topojson-client";
import { describe, expect, test } from "vitest";
import { seeded } from "../support/inputs.js";
import { box, countPieces, grid, multi, pairsOf, polygon, ring, tableOf } from "./shapes.js";

const QUEEN = { contiguity: "queen" };

describe("polygons", () => {
  const HOLED = polygon(ring(0, 0, 3, 0, 3, 3, 0, 3), ring(1, 1, 2, 1, 2, 2, 1, 2));
  test.each([
    ["a grid", grid(2, 2), "0-1 0-2 1-3 2-3", "0-1 0-2 0-3 1-2 1-3 2-3"],
    ["bricks that share no vertex", [box(0, 0, 2), box(1, 1, 2), box(3, 2)], "0-1", "0-1 1-2"],
    ["a corner on the middle of a side", [box(0, 0, 2), polygon(ring(1, 1, 2, 3, 0, 3))], "", "0-1"],
    ["an area that fills a hole", [HOLED, box(1, 1)], "0-1", "0-1"],
    ["an island in a lake", [HOLED, box(1.25, 1.25, 0.5, 0.5)], "", ""],
    ["an enclave with no hole cut for it", [box(0, 0, 3, 3), box(1, 1)], "0-1", "0-1"],
    ["overlaps", [box(0, 0, 2, 2), box(1, 1, 2, 2), box(9, 9)], "0-1", "0-1"],
    ["a repeated area", [box(0, 0), box(0, 0), box(1, 0)], "0-1 0-2 1-2", "0-1 0-2 1-2"],
    ["parts", [multi(box(0, 0), box(5, 0)), box(1, 0), box(6, 0)], "0-1 0-2", "0-1 0-2"],
    ["a collection", [{ type: "GeometryCollection", geometries: [box(0, 0)] }, box(1, 0)], "0-1", "0-1"],
    ["an open, clockwise ring", [polygon(ring(0, 0, 1, 0, 1, 1, 0, 1).slice(1).reverse()), box(-1, 0)], "0-1", "0-1"],
    ["a bow tie", [polygon(ring(0, 0, 1, 1, 1, 0, 0, 1)), box(1, 0), box(-1, 0)], "0-1 0-2", "0-1 0-2"],
    ["empty shapes", [box(0, 0), null, polygon(), polygon([]), box(1, 0)], "0-4", "0-4"],
  ])("%s", async (_, shapes, rook, queen) => {
    expect([await pairsOf(shapes), await pairsOf(shapes, QUEEN)]).toEqual([rook, queen]);
  });

  test("meet across the date line", async () => {
    const shapes = [box(179, 0), box(-180, 0.5), box(-180, 1), box(0, 0)];
    expect(await pairsOf(shapes, { geographic: true })).toBe("0-1 1-2");
    expect(await pairsOf(shapes, { geographic: true, ...QUEEN })).toBe("0-1 0-2 1-2");
  });

  test("bridge a gap of up to the tolerance, which is in metres on the globe", async () => {
    // At 60° north these are 55.6 m apart.
    const shapes = [box(0, 60, 0.1, 0.01), box(0.101, 60.001, 0.1, 0.008)];
    const found = [undefined, 50, 60].map((tolerance) => pairsOf(shapes, { geographic: true, tolerance }));
    expect(await Promise.all(found)).toEqual(["", "", "0-1"]);
  });

  test.each([
    [1e-6, undefined],
    [0.02, 0.1],
  ])("of random rectangles, turned and shaken by %d, are as before", async (shake, tolerance) => {
    const random = seeded(1);
    for (let round = 0; round < 20; round++) {
      const cells = [[0, 0, 30, 30]];
      for (let cuts = 0; cuts < 60; cuts++) {
        const [cell, axis] = [random.pick(cells), random.between(0, 1)];
        if (cell[axis + 2] - cell[axis] < 2) continue;
        const at = random.between(cell[axis] + 1, cell[axis + 2] - 1);
        cells.push(cell.with(axis, at));
        cell[axis + 2] = at;
      }
      const move = ([x, y]) =>
        [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y].map((value) => value + shake * (2 * random() - 1));
      const shapes = cells.map(([a, b, c, d]) => polygon(ring(a, b, c, b, c, d, a, d).slice(1).map(move)));
      for (const contiguity of ["rook", "queen"]) {
        const expected = cells.flatMap((one, i) =>
          cells.flatMap((other, j) => {
            const [across, up] = [0, 1].map((k) => Math.min(one[k + 2], other[k + 2]) - Math.max(one[k], other[k]));
            return i < j && across >= 0 && up >= 0 && (contiguity === "queen" || across + up > 0) ? `${i}-${j}` : [];
          }),
        );
        expect(await pairsOf(shapes, { contiguity, tolerance })).toBe(expected.join(" "));
      }
    }
  });

  test("of the states of the US are those that share an arc in their topology", async () => {
    const atlas = createRequire(import.meta.url)("us-atlas/states-10m.json");
    const shapes = feature(atlas, atlas.objects.states).features.map(({ geometry }) => geometry);
    const expected = neighbors(atlas.objects.states.geometries).flatMap((list, a) =>
      list.flatMap((b) => (b > a ? `${a}-${b}` : [])),
    );
    expect(await pairsOf(shapes, { geographic: true })).toBe(expected.join(" "));
  });
});

describe("points", () => {
  const at = (positions) => positions.map((coordinates) => ({ type: "Point", coordinates }));
  const neighboursOf = (positions, geographic) => {
    const { table, points } = tableOf(at(positions), geographic);
    return tableNeighbours(table, points);
  };
  const random = seeded(2);
  const onSphere = ([x, y]) => [Math.cos(y) * Math.cos(x), Math.cos(y) * Math.sin(x), Math.sin(y)];

  /** Three points are a triangle if all others lie beyond their plane: on a paraboloid, or on the sphere. */
  function trianglePairs(lifted, isAllowed) {
    const pairs = new Set();
    const minus = (p, q) => p.map((value, axis) => value - q[axis]);
    const dot = (p, q) => p.reduce((sum, value, axis) => sum + value * q[axis], 0);
    for (const [i, a] of lifted.entries()) {
      for (const [j, b] of lifted.entries()) {
        for (const [k, c] of lifted.entries()) {
          if (!(i < j && i < k && j !== k)) continue;
          const [u, v] = [minus(b, a), minus(c, a)];
          const normal = [0, 1, 2].map((n) => u[(n + 1) % 3] * v[(n + 2) % 3] - u[(n + 2) % 3] * v[(n + 1) % 3]);
          const isFace = lifted.every((p, n) => [i, j, k].includes(n) || dot(minus(p, a), normal) < 0);
          if (!isFace || !isAllowed(normal, (p) => dot(minus(p, a), normal) < 0)) continue;
          for (const pair of [`${i}-${j}`, `${i}-${k}`, `${Math.min(j, k)}-${Math.max(j, k)}`]) pairs.add(pair);
        }
      }
    }
    return [...pairs].sort();
  }
  const found = async (positions, geographic) => (await pairsOf(at(positions), { geographic })).split(" ").sort();

  test("in the plane have Delaunay's neighbours", async () => {
    const positions = random.list(25, () => [1e3 + random(), random()]);
    const lifted = positions.map(([x, y]) => [x - 1e3, y, (x - 1e3) ** 2 + y ** 2]);
    expect(await found(positions, false)).toEqual(trianglePairs(lifted, (normal) => normal[2] < 0));
  });

  test.each([
    ["all over the globe", () => [360 * random() - 180, 180 * random() - 90], false],
    ["around the date line", () => [random.pick([-1, 1]) * (180 - 5 * random()), 40 + 9 * random()], true],
    ["around a pole", () => [360 * random() - 180, 90 - 9 * random()], true],
  ])("%s have the sphere's", async (_, make, isRegional) => {
    const positions = random.list(25, make);
    const lifted = positions.map((position) => onSphere(position.map((degrees) => (degrees * Math.PI) / 180)));
    const sum = [0, 1, 2].map((axis) => lifted.reduce((total, vector) => total + vector[axis], 0));
    const behind = sum.map((value) => -value / Math.hypot(...sum));
    expect(await found(positions, true)).toEqual(
      trianglePairs(lifted, (_, isBeyond) => !isRegional || isBeyond(behind)),
    );
  });

  test("on a line are linked in its order", async () => {
    for (const place of [(t) => [t, 0], (t) => [0, t], (t) => [t, -t]]) {
      expect(await pairsOf(at([3, 0, 2, 1].map(place)))).toBe("0-2 1-3 2-3");
    }
  });

  test.each([
    ["one position", () => [5, 5]],
    ["few positions", () => [random.between(0, 2), random.between(0, 2)]],
    ["a meridian", () => [10, random.between(-80, 80)]],
    ["the equator", () => [random.between(-180, 180), 0]],
    ["a slanted line", (_, t = random()) => [0.1 * t, 0.3 * t]],
    ["the poles", () => [random.between(-180, 180), random.pick([-90, 90])]],
    ["all scales", () => [0, 1].map(() => 10 ** (1 - 20 * random()))],
  ])("on %s are all connected, by few links", async (_, make) => {
    for (const geographic of [false, true]) {
      for (const count of [1, 2, 3, 200]) {
        const adjacency = await neighboursOf(random.list(count, make), geographic);
        expect(countPieces(adjacency.keys(), (point) => adjacency[point])).toBe(1);
        expect(adjacency.flat().length).toBeLessThan(40 * count);
      }
    }
  });
});
