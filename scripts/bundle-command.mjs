// Makes the script and the bytecode that src/cli/bundle.ts loads.
import { execFileSync } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { build } from "esbuild";

const FOLDER = "dist/cli";
const COMMANDER = createRequire(import.meta.url).resolve("commander");

/** Workers and assets are found from a module's URL, so each module keeps that of its unbundled copy. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const home = JSON.stringify(`./${relative(FOLDER, path).replaceAll(sep, "/")}`);
      return { contents: (await readFile(path, "utf8")).replaceAll("import.meta.url", `new URL(${home}, bundleUrl)`) };
    });
  },
};

/** Every run needs commander. It starts no other programs here, so it need not load the modules for that. */
const includeCommander = {
  name: "include-commander",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^commander$/ }, () => ({ path: COMMANDER }));
    onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.startsWith(dirname(COMMANDER)) ? { path, namespace: "unused" } : undefined,
    );
    onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};

export async function bundleCommand() {
  const licence = await readFile(join(dirname(COMMANDER), "LICENSE"), "utf8");
  const { outputFiles } = await build({
    entryPoints: [`${FOLDER}/program.js`],
    write: false,
    bundle: true,
    format: "cjs",
    platform: "node",
    packages: "external",
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: `/* Includes commander.\n${licence}*/\n(function (require, bundleUrl) {"use strict";` },
    footer: { js: "})" },
    plugins: [includeCommander, keepModuleUrls],
    logLevel: "error",
  });
  // ASCII is quicker to read, and esbuild leaves other characters only in regular expressions.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  await writeFile(`${FOLDER}/command.bundle`, outputFiles[0].text.replace(/[\x80-\uffff]/g, escaped));
  execFileSync(process.execPath, ["scripts/save-bytecode.mjs"], { stdio: ["ignore", "ignore", "inherit"] });
}
