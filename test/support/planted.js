// Subproblems that are known to have an answer, with weights that fit in few other ways.
import { clusterSizes } from "../../dist/proof/conditions/sizes.js";
import { createRule } from "../../dist/rule/rule.js";
import { seeded } from "./inputs.js";

/** Two to four planted clusters that each weigh exactly the minimum, and the balls of their radius. */
export function plantedSubproblem(seed) {
  const random = seeded(seed);
  const min = random.pick([1000, 1000, 1000, 30_000, 1_100_006]);
  const clusters = random.list(random.between(2, 4), () => {
    const cuts = [0, ...random.list(random.between(1, 3), () => random.between(1, min - 1)), min].sort((a, b) => a - b);
    return cuts.slice(1).map((cut, i) => ({ weight: cut - cuts[i], x: random(), y: random() }));
  });
  const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
  const radiusOf = (members) => Math.min(...members.map((a) => Math.max(...members.map((b) => distance(a, b)))));
  const radius = Math.max(...clusters.map(radiusOf));
  const points = clusters.flat().sort((a, b) => a.x - b.x);
  const everyone = Int32Array.from(points.keys());
  const amounts = points.map(({ weight }) => weight);
  const rule = createRule([{ amounts, min, max: min + random.pick([0, 0, 0, 1]) }], everyone);
  const balls = points.map((center, own) => {
    const members = everyone.filter((point) => distance(points[point], center) <= radius);
    return { members, site: own, own, mustOpen: false };
  });
  const required = new Uint8Array(points.length).fill(1);
  return { rule, required, outliers: 0, balls, conditions: [clusterSizes(rule, points.length)] };
}
