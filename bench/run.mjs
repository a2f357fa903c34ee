// `npm run bench` runs every benchmark, and `npm run bench -- speed growth` the named ones.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";

const folder = new URL(".", import.meta.url);
const all = readdirSync(folder)
  .filter((file) => file.endsWith(".mjs") && file !== "run.mjs")
  .map((file) => file.replace(".mjs", ""));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = chosen.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose among ${all.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.versions.node}, ${availableParallelism()} × ${cpus()[0]?.model}`);
for (const name of chosen) {
  console.log(`\n## ${name}`);
  // A process each, so that none inherits another's compiled code or garbage.
  const script = `import(${JSON.stringify(new URL(`${name}.mjs`, folder))}).then((bench) => bench.default())`;
  execFileSync(process.execPath, ["-e", script], { stdio: "inherit" });
}
