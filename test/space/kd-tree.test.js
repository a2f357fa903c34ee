import { expect, test } from "vitest";
import { runSync } from "../../dist/parallel/steps.js";
import { buildTree, buildTreeInSteps } from "../../dist/space/kd-build.js";
import { KdTree } from "../../dist/space/kd-tree.js";
import { Neighbours } from "../../dist/space/neighbours.js";
import { selectByKey, sortByKey } from "../../dist/space/select.js";
import { seeded } from "../support/inputs.js";

const COORDINATES = {
  uniform: (random) => random(),
  ties: (random) => random.between(0, 3),
  mostlyOnePlace: (random) => (random() < 0.98 ? 0.1 : random()),
  spread: (random) => 2 ** (400 * random() - 200),
};

const rising = (values) => Array.from(values).sort((a, b) => a - b);

test.each(Object.keys(COORDINATES))("queries equal a scan on %s coordinates", (shape) => {
  const random = seeded(1);
  const found = new Neighbours();
  for (const [dims, manhattan] of [1, 2, 3, 7].flatMap((d) => [false, true].map((is) => [d, is]))) {
    const rows = random.list(400, () => random.list(dims, () => COORDINATES[shape](random)));
    const tree = new KdTree(buildTree(Float64Array.from(rows.flat()), dims), manhattan);
    for (let query = 0; query < 30; query++) {
      const own = random.between(0, rows.length - 1);
      const from = rows[tree.data.order[own]];
      const total = (row, term) => row.reduce((sum, x, axis) => sum + term(x - from[axis]), 0);
      const all = rows.map((row) => (manhattan ? total(row, Math.abs) : Math.sqrt(total(row, (gap) => gap * gap))));
      const limit = query % 4 ? random.pick(all) : Infinity;
      const count = random.pick([1, 5, 60, Infinity]);
      const inside = rising(all.filter((distance) => distance <= limit));
      const distancesOfFound = () => Array.from(found.ids.subarray(0, found.length), (id) => all[tree.data.order[id]]);

      // A query from one of the tree's own points finds its leaf in another way.
      if (query % 3 === 0) tree.aim(tree.data.coords, own);
      else tree.aim(Float64Array.from(from), 0);
      tree.nearest(limit, count, found);
      expect(rising(distancesOfFound())).toEqual(inside.slice(0, count));
      expect([...found.distances.subarray(0, found.length)]).toEqual(distancesOfFound());
      tree.within(limit, count, found);
      expect(new Set(found.ids.subarray(0, found.length)).size).toBe(Math.min(count, inside.length));
      expect(distancesOfFound().every((distance) => distance <= limit)).toBe(true);
    }
  }
});

test("a tree built in steps is the tree built at once", () => {
  const random = seeded(2);
  const coords = Float64Array.from({ length: 200_000 }, (_, i) => (i < 80_000 ? 0.5 : random()));
  const [inSteps, atOnce] = [runSync(buildTreeInSteps(coords.slice(), 2)), buildTree(coords.slice(), 2)];
  for (const key of ["order", "nodes", "boxes"]) {
    expect(inSteps[key].length === atOnce[key].length && inSteps[key].every((x, i) => x === atOnce[key][i])).toBe(true);
  }
});

test("selection and sorting agree with Array.sort, and keep ids with their keys", () => {
  const random = seeded(3);
  for (let trial = 0; trial < 200; trial++) {
    const values = random.list(random.between(1, 120), () => COORDINATES[random.pick(["uniform", "ties"])](random));
    const [keys, ids] = [Float64Array.from(values), Int32Array.from(values.keys())];
    const rank = random.between(0, values.length - 1);
    selectByKey(keys, ids, 0, keys.length, rank);
    expect(rising(keys.subarray(0, rank + 1))).toEqual(rising(values).slice(0, rank + 1));
    expect(keys[rank]).toBe(rising(values)[rank]);
    sortByKey(keys, ids, 0, keys.length);
    expect(Array.from(ids, (id) => values[id])).toEqual(rising(values));
  }
});
