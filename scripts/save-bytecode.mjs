// Runs the bundled command on a small file, and saves the bytecode of every function that this called.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import v8 from "node:v8";
import { BYTECODE, runBundle } from "../dist/cli/bundle.js";
import { Random } from "../dist/random.js";

rmSync(BYTECODE, { force: true });
// V8 refuses bytecode that was saved under other flags than those it starts with.
v8.setFlagsFromString = () => {};

const folder = mkdtempSync(join(tmpdir(), "quorate-build-"));
const [input, output] = [join(folder, "in.csv"), join(folder, "out.csv")];
const random = new Random(1);
const rows = Array.from({ length: 1000 }, (_, i) => `${i},${random.fraction()},${random.fraction()}\n`);
writeFileSync(input, `id,lat,lon\n${rows.join("")}`);
process.argv.splice(2, Infinity, "cluster", input, "--min-size", "10", "-o", output);

const script = runBundle();
process.on("exit", (code) => {
  rmSync(folder, { recursive: true });
  if (code === 0) writeFileSync(BYTECODE, script.createCachedData());
});
