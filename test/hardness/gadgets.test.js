import { expect, test } from "vitest";
import { advance, Circuit, frameAt } from "../../dist/hardness/circuit.js";
import { addClause, addSplitter, addStarter, addWire } from "../../dist/hardness/gadgets.js";
import { FLIP, ROUNDING } from "./helpers.js";
import { solve } from "./solve.js";

const plane = frameAt([0, 0], 1, 1);

async function optimalRadius({ coords, weights }) {
  return (await solve({ points: { coords, dims: 2 }, weights })).radius;
}

/**
 * The states that can be clustered at radius 1/2, with a letter for each terminal: "k" for kept and "g" for given. A
 * terminal is forced to be given by a wire of one point, which has no other partner. All other states must cost √13/4.
 */
async function truthTable(addGadget) {
  const states = addGadget(new Circuit(), plane).reduce((starts) => starts.flatMap((s) => [`${s}k`, `${s}g`]), [""]);
  const allowed = [];
  for (const state of states) {
    const circuit = new Circuit();
    for (const [index, { point, port }] of addGadget(circuit, plane).entries()) {
      if (state[index] === "g") addWire(circuit, point, [port]);
    }
    const radius = await optimalRadius(circuit);
    if (Math.abs(radius - 0.5) < ROUNDING) allowed.push(state);
    else expect(radius, state).toBeGreaterThan(FLIP / 2 - ROUNDING);
  }
  return allowed;
}

/** Unit steps at these headings. The two ends are terminals. */
function wire(...headings) {
  return (circuit) => {
    const path = [[0, 0]];
    for (const heading of headings) path.push(advance(path.at(-1), heading, 1));
    const first = circuit.add(path[0], 2, "wire");
    return [
      { point: first, port: [-1, 0] },
      { point: addWire(circuit, first, path.slice(1)), port: advance(path.at(-1), headings.at(-1), 1) },
    ];
  };
}

test("a starter sends either signal", async () => {
  const starter = (circuit) => {
    const point = addWire(circuit, addStarter(circuit, [0, 0]), [
      [1, 0],
      [2, 0],
    ]);
    return [{ point, port: [3, 0] }];
  };
  expect(await truthTable(starter)).toEqual(["k", "g"]);
});

test("a wire of an even number of points copies, and one of an odd number inverts", async () => {
  expect(await truthTable(wire(0, 0, 0))).toEqual(["kk", "gg"]);
  expect(await truthTable(wire(0, 0, 0, 0))).toEqual(["kg", "gk"]);
  expect(await truthTable(wire(0, 30, 60, 90, 90))).toEqual(["kk", "gg"]);
});

test("a wire may bend by 51.3°, and no more", async () => {
  const radiusOfThree = (bend) =>
    optimalRadius({ coords: [-1, 0, 0, 0, ...advance([0, 0], bend, 1)], weights: [2, 2, 2] });
  expect(await radiusOfThree(51.3)).toBeGreaterThan(FLIP / 2);
  expect(await radiusOfThree(51.4)).toBeLessThan(FLIP / 2);
});

test("a splitter keeps all of its terminals or none", async () => {
  expect(await truthTable(addSplitter)).toEqual(["kkk", "ggg"]);
});

test("a clause takes exactly one true input", async () => {
  const inputsOf = ([left, middle, right]) => [left === "k", middle === "g", right === "k"].map(Number).join("");
  expect((await truthTable(addClause)).map(inputsOf).sort()).toEqual(["001", "010", "100"]);
});

test("the paper's corner, where three unit arms meet in a point, takes two signals at a factor of only √3", async () => {
  const arms = [
    [0, 1],
    [120, 1],
    [240, 1],
    [240, 2],
  ].flatMap(([heading, length]) => advance([0, 0], heading, length));
  expect(await optimalRadius({ coords: [0, 0, ...arms], weights: [2, 2, 2, 2, 2] })).toBeCloseTo(Math.sqrt(3) / 2, 11);
});
