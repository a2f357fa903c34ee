import { readFileSync } from "node:fs";
import { seeded } from "../support/inputs.js";

/** With a minimum of 2 the radius is 3, and `d` on line 6 or `e` on line 7 forces it. Line 3 has no position. */
export const PLANE = "id,x,y\n007,0,0\nlost,,5\nb,0,1\nc,0,2\nd,9,0\ne,9,3\n";

export const GLOBE = "name,lat,lon\nA,0,0.5\nB,0,1.5\nC,50,179.9\nD,50,-179.9\n";

export function scatter(count, seed = 1) {
  const random = seeded(seed);
  const row = (i) =>
    `p${i},${random().toFixed(6)},${random().toFixed(6)},${random.between(1, 5)},${"ab"[i % 2]},${i % 3}\n`;
  return `id,x,y,people,side,arm\n${random.list(count, row).join("")}`;
}

export const fixture = (name) => readFileSync(new URL(`../fixtures/inputs/${name}`, import.meta.url), "utf8");

export const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
