// A worker helps only once it has loaded, and one file loads much faster than the dozens that it imports.
import { build } from "esbuild";

const WORKER = "dist/worker.js";

export async function bundleWorker() {
  await build({
    entryPoints: [WORKER],
    outfile: WORKER,
    allowOverwrite: true,
    bundle: true,
    format: "esm",
    platform: "neutral",
    logLevel: "error",
  });
}
