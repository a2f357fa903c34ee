// Compiles assembly/ to WebAssembly, as a module of text. Like the threads' scripts, it then survives an app's bundler.
import { mkdirSync, readdirSync, statSync, writeFileSync } from "node:fs";

const TARGET = "dist/scripts/shaker.js";
// The stub runtime never collects garbage: each block starts from an empty heap.
const FLAGS = ["-O3", "--runtime", "stub", "--uncheckedBehavior", "always", "--use", "abort="];
// No two threads use one memory, but a plain one detaches its buffer as it grows. At the first detached buffer, V8 drops
// all code that it compiled for typed arrays, and from then on checks every access, in the caller's program too.
const SHARED_MEMORY = ["--enable", "threads", "--sharedMemory", "--maximumMemory", String(2 ** 16)];

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function compileAssembly() {
  const sources = [new URL(import.meta.url), ...readdirSync("assembly").map((file) => `assembly/${file}`)];
  if (sources.every((source) => changedAt(source) < changedAt(TARGET))) return;
  const { main } = await import("assemblyscript/asc");
  let binary;
  const writeFile = (_, contents) => {
    binary = Buffer.from(contents);
  };
  const { error } = await main(["assembly/index.ts", "-o", "shaker.wasm", ...FLAGS, ...SHARED_MEMORY], {
    writeFile,
    stderr: process.stderr,
  });
  if (error) throw error;
  mkdirSync("dist/scripts", { recursive: true });
  writeFileSync(TARGET, `export const SCRIPT = "${binary.toString("base64")}";\n`);
}
