// Loading and compiling the command's modules takes longer than clustering a small file. So the build joins them into
// one script, and keeps the bytecode that V8 made of it. This file loads first, and imports nothing of the project.
import { createRequire } from "node:module";
import type { Script } from "node:vm";

// An import of a built-in module evaluates all that it exports, which loads many more.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync }: typeof import("node:fs") = require("node:fs");
const vm: typeof import("node:vm") = require("node:vm");

const BUNDLE = new URL("./command.bundle", import.meta.url);
/** Only the Node that ran the build can use it. Any other compiles the script itself. */
export const BYTECODE: URL = new URL(
  `./command-${process.version}-${process.platform}-${process.arch}.bin`,
  import.meta.url,
);

export function runBundle(): Script {
  const cachedData = existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined;
  const script = new vm.Script(readFileSync(BUNDLE, "latin1"), { filename: BUNDLE.href, cachedData });
  script.runInThisContext()(require, BUNDLE);
  return script;
}
