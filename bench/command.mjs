// A thousand points as a whole command, from file to file, beside a Node that does nothing.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { uniform } from "./support/inputs.mjs";
import { rounded, timed } from "./support/timing.mjs";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

export default async function () {
  const cwd = mkdtempSync(join(tmpdir(), "quorate-bench-"));
  const time = (...words) => timed(() => execFileSync(process.execPath, words, { cwd, encoding: "utf8" }), 15);
  const table = [];
  try {
    for (let seed = 1; seed <= 6; seed++) {
      const { coords } = uniform(1000, 2, seed);
      const rows = Array.from({ length: 1000 }, (_, i) => `${1e4 * coords[2 * i]},${1e4 * coords[2 * i + 1]}\n`);
      writeFileSync(join(cwd, "in.csv"), `x,y\n${rows.join("")}`);
      const { seconds, value } = await time(MAIN, "cluster", "in.csv", "--min-size", "10", "-o", "out.csv", "--json");
      const idle = await time("-e", "0");
      const { optimal } = JSON.parse(value);
      table.push({ seed, optimal, seconds: rounded(seconds, 3), "Node alone": rounded(idle.seconds, 3) });
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
  console.table(table);
}
