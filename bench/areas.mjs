// Connected regions as a whole command, from polygons in a file to polygons in files, and beside GeoDa's max-p.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { uniform } from "./support/inputs.mjs";
import { rounded, timed } from "./support/timing.mjs";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const MIN_SIZE = 20_000;
/** `AREAS=1000,10000` tries other numbers. The first is also that of the comparison. */
const COUNTS = (process.env.AREAS ?? "1000,10000,100000").split(",").map(Number);

/** Tracts of 1,000 to 7,000 people: a shaken grid, with a bend in each border. */
function tracts(count) {
  const side = Math.ceil(Math.sqrt(count));
  const width = 2 * side + 1;
  const { coords } = uniform(width ** 2, 3, 1);
  const at = (x, y, axis) => coords[3 * (y * width + x) + axis];
  const position = (x, y) => [x, y].map((step, axis) => rounded(30 + 0.005 * (step + 0.6 * at(x, y, axis)), 6));
  const features = Array.from({ length: count }, (_, i) => {
    const [x, y] = [2 * (i % side), 2 * Math.floor(i / side)];
    const ring = Array.from("012221000", (east, corner) => position(x + Number(east), y + Number("000122210"[corner])));
    const properties = { id: i, people: Math.round(1000 + 6000 * at(x, y, 2)) };
    return { type: "Feature", properties, geometry: { type: "Polygon", coordinates: [ring] } };
  });
  return JSON.stringify({ type: "FeatureCollection", features });
}

/** The same job in GeoDa: read, find rook neighbours, run 99 starts on the centroids, and write the areas. */
export async function runGeoda(input, output, weight, minSize) {
  const geoda = await createRequire(import.meta.url)("jsgeoda").New();
  const bytes = Uint8Array.from(readFileSync(input));
  const map = geoda.readGeoJSON(bytes.buffer);
  const centroids = geoda.getCentroids(map);
  const axes = [0, 1].map((axis) => centroids.map((centroid) => centroid[axis]));
  const collection = JSON.parse(new TextDecoder().decode(bytes));
  const weights = collection.features.map(({ properties }) => properties[weight]);
  const { clusters } = geoda.maxpGreedy(geoda.getRookWeights(map), axes, 99, [weights], [minSize]);
  for (const [i, { properties }] of collection.features.entries()) properties.cluster = clusters[i];
  writeFileSync(output, JSON.stringify(collection));
  console.log(JSON.stringify({ clusters: new Set(clusters).size }));
}

export default async function () {
  const cwd = mkdtempSync(join(tmpdir(), "quorate-bench-"));
  const time = async (words, repeats) => {
    const { seconds, value } = await timed(
      () => execFileSync(process.execPath, words, { cwd, encoding: "utf8" }),
      repeats,
    );
    return { seconds, ...JSON.parse(value.trim().split("\n").at(-1)) };
  };
  const quorate = (weight, repeats, ...more) => {
    const asked = `cluster in.geojson --min-size ${MIN_SIZE} --weight ${weight} --contiguous --json`;
    return time([MAIN, ...`${asked} -o out.geojson --outlines-out regions.geojson`.split(" "), ...more], repeats);
  };
  try {
    const growth = [];
    for (const areas of COUNTS) {
      writeFileSync(join(cwd, "in.geojson"), tracts(areas));
      const { seconds, clusters, radius, lowerBound } = await quorate("people", areas > 50_000 ? 1 : 3);
      const factor = growth.length > 0 ? rounded(seconds / growth.at(-1).seconds, 1) : "";
      growth.push({
        areas,
        regions: clusters,
        "radius / bound": rounded(radius / lowerBound),
        seconds: rounded(seconds),
        factor,
      });
    }
    console.table(growth);

    // `TRACTS=FILE:COLUMN` compares on a file of your own, with its column of people.
    const [, file, weight = "people"] = /(.*):(.*)/.exec(process.env.TRACTS ?? "") ?? [];
    if (file)
      await import("quorate/io").then(async (io) => io.writeTable(await io.readTable(file), join(cwd, "in.geojson")));
    else writeFileSync(join(cwd, "in.geojson"), tracts(COUNTS[0]));
    const call = JSON.stringify(["in.geojson", "out.geojson", weight, MIN_SIZE]);
    const script = `import(${JSON.stringify(import.meta.url)}).then(({ runGeoda }) => runGeoda(...${call}))`;
    const runs = {
      // Its loader would take Node for a browser, and fetch its WebAssembly.
      "jsgeoda, max-p": await time(["--no-experimental-fetch", "-e", script], 3),
      quorate: await quorate(weight, 3),
      "quorate --clusters most": await quorate(weight, 3, "--clusters", "most"),
    };
    const [{ seconds: peer }] = Object.values(runs);
    console.table(
      Object.entries(runs).map(([program, { clusters, seconds }]) => {
        return {
          program,
          regions: clusters,
          seconds: rounded(seconds),
          "share of max-p's time": rounded(seconds / peer),
        };
      }),
    );
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
