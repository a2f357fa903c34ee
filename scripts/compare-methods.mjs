// Prints the table of docs/paper.md that compares the methods on the US postcodes of vega-datasets.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { cluster, verify } from "quorate";

const METHODS = ["net", "net-select", "net-prune", "flow", "auto"];

const file = new URL("../node_modules/vega-datasets/data/zipcodes.csv", import.meta.url);
const points = parse(readFileSync(file), { columns: true }).map((row) => [+row.longitude, +row.latitude]);
const format = (value, digits) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

console.log("| Method | Clusters | Radius (km) | Lower bound (km) | Radius ÷ bound | Mean distance (km) |");
console.log("|---|--:|--:|--:|--:|--:|");
for (const method of METHODS) {
  const options = { minSize: 10, metric: "haversine", method };
  const result = cluster(points, options);
  const { valid, problems } = verify(points, result, options);
  if (!valid) throw new Error(problems.join("\n"));
  const { centers, radius, lowerBound, meanDistance } = result;
  const cells = [
    format(centers.length, 0),
    format(radius, 1),
    format(lowerBound, 1),
    format(radius / lowerBound, 2),
    format(meanDistance, 1),
  ];
  console.log(`| \`${method}\` | ${cells.join(" | ")} |`);
}
