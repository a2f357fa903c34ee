// Loading some 250 modules one by one takes longer than clustering a small file, so the command is bundled. The bundle
// is split where the source imports on demand, so a run still loads only the command and the formats that it uses.
import { readdirSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { relative, sep } from "node:path";
import { build } from "esbuild";

const FOLDER = "dist/cli";

/** Workers and assets are found from a module's URL, so each module keeps that of its unbundled copy. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const home = JSON.stringify(`./${relative(FOLDER, path).replaceAll(sep, "/")}`);
      const source = await readFile(path, "utf8");
      return { contents: source.replaceAll("import.meta.url", `new URL(${home}, import.meta.url)`) };
    });
  },
};

export async function bundleCommand() {
  for (const name of readdirSync(FOLDER)) if (name.startsWith("chunk-")) rmSync(`${FOLDER}/${name}`);
  await build({
    entryPoints: [`${FOLDER}/main.js`],
    outdir: FOLDER,
    allowOverwrite: true,
    bundle: true,
    splitting: true,
    chunkNames: "chunk-[hash]",
    format: "esm",
    platform: "node",
    packages: "external",
    external: ["#*-script"],
    plugins: [keepModuleUrls],
    logLevel: "error",
  });
}
