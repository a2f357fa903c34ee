// Bundles the report's viewer, its styles and the country outlines into dist/report/assets.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { geoEquirectangular, geoStream } from "d3-geo";
import { buildSync, transformSync } from "esbuild";
import { feature } from "topojson-client";

const require = createRequire(import.meta.url);
const ASSETS = "dist/report/assets";
const PER_DEGREE = 200;

/** The outlines in the form of `Atlas` in src/report/map/land.ts. d3-geo cuts them at the date line. */
function makeAtlas() {
  const world = require("world-atlas/countries-50m.json");
  const grid = geoEquirectangular()
    .scale((PER_DEGREE * 180) / Math.PI)
    .translate([0, 0])
    .reflectY(true)
    .precision(0);
  const rings = [];
  let last;
  const ignore = () => {};
  const collector = {
    polygonStart: ignore,
    polygonEnd: ignore,
    lineEnd: ignore,
    lineStart() {
      rings.push([]);
      last = [0, 0];
    },
    point(x, y) {
      const vertex = [Math.round(x), Math.round(y)];
      rings.at(-1).push(vertex[0] - last[0], vertex[1] - last[1]);
      last = vertex;
    },
  };
  geoStream(feature(world, world.objects.countries), grid.stream(collector));
  return { perDegree: PER_DEGREE, rings };
}

/** Every report carries copies of these packages, so it carries their licences. */
function licences(packages) {
  const texts = packages.map((name) => `${name}\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8").trim()}`);
  return `/*\n${texts.join("\n\n")}\n*/\n`;
}

function makeScript() {
  const { outputFiles, metafile } = buildSync({
    entryPoints: ["src/report/viewer/main.ts"],
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
    target: "es2022",
  });
  const packages = Object.keys(metafile.inputs).flatMap((path) => path.match(/node_modules\/([^/]+)/)?.[1] ?? []);
  return outputFiles[0].text + licences([...new Set(packages), "world-atlas"]);
}

async function makeStyle() {
  const { DARK, FONT, LIGHT } = await import("../dist/report/theme.js");
  const properties = ({ clusters: _, ...colours }) =>
    Object.entries(colours)
      .map(([name, colour]) => `--${name}: ${colour};`)
      .join("");
  const [rules] = buildSync({ entryPoints: ["src/report/viewer/style.css"], bundle: true, write: false }).outputFiles;
  const style = `:root { color-scheme: light dark; --font: ${FONT}; ${properties(LIGHT)} }
    @media (prefers-color-scheme: dark) { :root { ${properties(DARK)} } }
    ${rules.text}`;
  return transformSync(style, { loader: "css", minify: true }).code;
}

export async function bundleReport() {
  mkdirSync(ASSETS, { recursive: true });
  writeFileSync(`${ASSETS}/viewer.js`, makeScript());
  writeFileSync(`${ASSETS}/viewer.css`, await makeStyle());
  writeFileSync(`${ASSETS}/atlas.json`, JSON.stringify(makeAtlas()));
  // These run only as bundles, and import packages that an installation does not have.
  for (const folder of ["report/viewer", "playground"]) rmSync(`dist/${folder}`, { recursive: true, force: true });
}
