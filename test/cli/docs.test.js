import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";

const root = new URL("../../", import.meta.url);
const read = (path) => readFileSync(new URL(path, root), "utf8");

const sections = read("docs/examples.md").split(/^## /m).slice(1);

// A line of "..." in the page stands for output that depends on which of several best clusterings is found.
test.each(sections.map((section) => [section.split("\n")[0], section]))(
  "the example %s runs as shown",
  (_, section) => {
    const names = readdirSync(new URL("examples", root));
    const folder = workspace(Object.fromEntries(names.map((name) => [name, read(`examples/${name}`)])));
    const commands = [...section.replaceAll("\\\n", "").matchAll(/^\$ quorate (.*)\n([^$`]*)/gm)];
    expect(commands.length).toBeGreaterThan(1);
    for (const [, line, shown] of commands) {
      const { stdout, stderr } = folder.run(line);
      for (const part of shown.split("...")) expect(stderr + stdout, line).toContain(part.trim());
    }
  },
);

test.each(["cluster", "verify", "assign"])("every flag of %s is documented", (command) => {
  const pages = readdirSync(new URL("docs", root)).filter((name) => name.endsWith(".md"));
  const documented = new Set(pages.flatMap((name) => read(`docs/${name}`).match(/--[a-z-]+/g)));
  const flags = workspace()
    .run(`${command} --help`)
    .stdout.match(/--[a-z-]+/g);
  expect(flags.filter((flag) => !documented.has(flag))).toEqual([]);
});

test("the demo clusters every postcode", () => {
  const line = JSON.parse(read("package.json")).scripts.demo.split("main.js ")[1];
  const summary = workspace().json(
    line.split(" ").map((word) => (word.endsWith(".csv") ? fileURLToPath(new URL(word, root)) : word)),
  );
  expect(summary).toMatchObject({ points: 42_049, metric: "haversine", optimal: true });
});
