// How often the search finds no clustering for a request that has one. `REQUESTS` sets their number.
import { cluster, InfeasibleError, verify } from "quorate";
import { plantedRequest, SHAPES } from "./support/planted.mjs";

/** The effort of finding any clustering is the same for all methods, and this one spends least on the rest. */
const METHOD = "fast";

export default function () {
  const rows = Object.fromEntries(SHAPES.map((shape) => [shape, { requests: 0, "none found": 0 }]));
  for (let seed = 0; seed < Number(process.env.REQUESTS ?? 50); seed++) {
    const { name, shape, input, options } = plantedRequest(seed);
    rows[shape].requests++;
    try {
      const { problems } = verify(input, cluster(input, { ...options, method: METHOD }), options);
      if (problems.length > 0) throw new Error(`${name}: ${problems[0]}`);
    } catch (error) {
      if (!(error instanceof InfeasibleError) || error.proved) throw error;
      rows[shape]["none found"]++;
      console.log(`None found for seed ${seed}: ${name}`);
    }
  }
  console.table(rows);
}
