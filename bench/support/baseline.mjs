import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Builds `neighbours.cpp`, and returns a function that gives its seconds on some points. Null if it cannot be built. */
export function nativeBaseline() {
  const folder = mkdtempSync(join(tmpdir(), "quorate-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  const program = join(folder, "neighbours");
  const source = fileURLToPath(new URL("neighbours.cpp", import.meta.url));
  try {
    execFileSync("g++", ["-O3", "-march=native", "-o", program, source], { stdio: "ignore" });
  } catch {
    console.log("No native baseline: it needs g++ and nanoflann (Debian: libnanoflann-dev).");
    return null;
  }
  return ({ coords, dims }, count) => {
    const input = new Uint8Array(coords.buffer.slice(0));
    return Number.parseFloat(execFileSync(program, [coords.length / dims, dims, count].map(String), { input }));
  };
}
