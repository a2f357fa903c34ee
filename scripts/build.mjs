// Compiles src into dist. `--quick` skips type checking and keeps what is already there.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { bundleCommand } from "./bundle-command.mjs";
import { bundleReport } from "./bundle-report.mjs";
import { bundleWorker } from "./bundle-worker.mjs";
import { compileAssembly } from "./compile-assembly.mjs";
import { copySqlite } from "./copy-sqlite.mjs";
import { writeCrsTable } from "./crs-table.mjs";

const quick = process.argv.includes("--quick");
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

if (quick) {
  const { buildSync } = await import("esbuild");
  buildSync({ entryPoints: ["src/**/*.ts"], outbase: "src", outdir: "dist", format: "esm", logLevel: "error" });
} else {
  rmSync("dist", { recursive: true, force: true });
  execFileSync(process.execPath, [tsc], { stdio: "inherit" });
}
await compileAssembly();
await writeCrsTable();
copySqlite();
await bundleReport();
await bundleWorker();
await bundleCommand();
if (existsSync("dist/cli/main.js")) chmodSync("dist/cli/main.js", 0o755);
