// Bundles each thread's code into one script. In Node a thread starts from that text and not from a file, since an app's
// bundler moves our modules away from their files, and whatever then lies at the old place is not ours.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const HIGHS = "node_modules/highs";
const COMMON = { bundle: true, platform: "neutral", logLevel: "error" };

/** Stands in for the package `highs`, which would look for its WebAssembly beside its own file. */
const embeddedHighs = {
  name: "embedded HiGHS",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^highs$/ }, ({ path }) => ({ path, namespace: "embedded" }));
    onLoad({ filter: /^/, namespace: "embedded" }, () => ({
      resolveDir: HIGHS,
      contents: `
        /*! ${readFileSync(`${HIGHS}/LICENSE`, "utf8")} */
        import { Buffer } from "node:buffer";
        import { gunzipSync } from "node:zlib";
        import load from "./build/highs.js";
        export default async (options) => {
          const packed = "${gzipSync(readFileSync(`${HIGHS}/build/highs.wasm`)).toString("base64")}";
          const module = await WebAssembly.compile(gunzipSync(Buffer.from(packed, "base64")));
          const instantiateWasm = (imports, receive) => receive(new WebAssembly.Instance(module, imports));
          return load({ ...options, instantiateWasm });
        };`,
    }));
  },
};

/** Writes the module that `#NAME-script` stands for in Node. */
async function writeScript(name, entry) {
  const { outputFiles } = await build({
    ...COMMON,
    entryPoints: [entry],
    write: false,
    format: "cjs",
    minifyWhitespace: true,
    external: ["node:*"],
    plugins: [embeddedHighs],
    define: { __dirname: '"."', "import.meta.url": "undefined" },
  });
  // Deno evaluates the text as a module, which has no `require`.
  const script = `((require) => { "use strict"; ${outputFiles[0].text} })(process.getBuiltinModule);`;
  writeFileSync(`dist/scripts/${name}.js`, `export const SCRIPT = ${JSON.stringify(script)};\n`);
}

export async function bundleWorker() {
  mkdirSync("dist/scripts", { recursive: true });
  await writeScript("pool", "dist/worker.js");
  await writeScript("proof", "dist/proof/worker.js");
  // Browsers fetch this one. A worker helps only once it has loaded, and one file loads much faster than dozens.
  await build({
    ...COMMON,
    entryPoints: ["dist/worker.js"],
    outfile: "dist/worker.js",
    allowOverwrite: true,
    format: "esm",
  });
}
