// Solves the reduction of small formulas exactly. Each should take under a minute.
import { clusterAsync } from "quorate";
import { buildInstance, decodeAssignment } from "quorate/hardness";

const FORMULAS = ["123", "123 345", "123 145 235", "123 234 345 456", "123 134 145 156", "123 124 134 234"];

export default async function () {
  const rows = [];
  for (const text of FORMULAS) {
    const clauses = text.split(" ").map((clause) => [...clause].map(Number));
    const instance = buildInstance({ variableCount: Math.max(...clauses.flat()), clauses });
    const { points, weights, minSize } = instance;
    const start = performance.now();
    const result = await clusterAsync(points, { minSize, weights, centers: "free", method: "exact" });
    rows.push({
      clauses: text,
      points: weights.length,
      satisfiable: decodeAssignment(instance, result) !== null,
      proved: result.optimal,
      "radius / (1/2)": Number((2 * result.radius).toFixed(12)),
      seconds: Number(((performance.now() - start) / 1000).toFixed(2)),
    });
  }
  console.table(rows);
}
