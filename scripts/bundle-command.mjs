// Loading some two hundred modules takes longer than clustering a small file, so the command runs from a few bundles.
import { readFile } from "node:fs/promises";
import { relative, resolve, sep } from "node:path";
import { build } from "esbuild";

const FOLDER = "dist/cli";
const [MAIN, CLUSTER] = ["main.js", "run/cluster.js"].map((file) => resolve(FOLDER, file));

/** Workers and assets are found from a module's URL, so each module keeps that of its unbundled copy. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup({ onLoad }) {
    onLoad({ filter: /\.js$/ }, async ({ path }) => {
      const home = JSON.stringify(`./${relative(FOLDER, path).replaceAll(sep, "/")}`);
      const source = (await readFile(path, "utf8")).replaceAll("import.meta.url", `new URL(${home}, import.meta.url)`);
      return { contents: path === MAIN ? `${source}\nimport ${JSON.stringify(CLUSTER)};` : source };
    });
  },
};

/** Code is split by which entry points need it. If they all import `cluster`'s code, that stays in one piece. */
const keepClusterWhole = {
  name: "keep-cluster-whole",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === "dynamic-import" ? { path: relative(".", resolve(resolveDir, path)), namespace: "lazy" } : undefined,
    );
    onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: `import ${JSON.stringify(CLUSTER)}; export * from ${JSON.stringify(resolve(path))};`,
      resolveDir: ".",
    }));
  },
};

export async function bundleCommand() {
  await build({
    entryPoints: [MAIN],
    outdir: FOLDER,
    chunkNames: "bundle-[hash]",
    allowOverwrite: true,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    packages: "external",
    plugins: [keepClusterWhole, keepModuleUrls],
    logLevel: "error",
  });
}
