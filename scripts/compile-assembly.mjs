// Compiles assembly/ to WebAssembly, as a module of text. Like the threads' scripts, it then survives an app's bundler.
import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";

const TARGET = "dist/scripts/shaker.js";
// The stub runtime never collects garbage: each block starts from an empty heap.
const FLAGS = ["-O3", "--runtime", "stub", "--uncheckedBehavior", "always", "--use", "abort="];

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function compileAssembly() {
  if (readdirSync("assembly").every((file) => changedAt(`assembly/${file}`) < changedAt(TARGET))) return;
  const { main } = await import("assemblyscript/asc");
  let binary;
  const writeFile = (_, contents) => {
    binary = Buffer.from(contents);
  };
  const { error } = await main(["assembly/index.ts", "-o", "shaker.wasm", ...FLAGS], {
    writeFile,
    stderr: process.stderr,
  });
  if (error) throw error;
  mkdirSync("dist/scripts", { recursive: true });
  writeFileSync(TARGET, `export const SCRIPT = "${binary.toString("base64")}";\n`);
}
