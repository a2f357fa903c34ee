import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "../support/command.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

// "..." in the page stands for any output.
test("the example on the counties runs as shown, and loses none", () => {
  const files = workspace({ "counties-10m.json": read("node_modules/us-atlas/counties-10m.json") });
  const page = read("docs/regions.md").replaceAll("\\\n", "");
  const commands = [...page.matchAll(/^\$ quorate (.*)\n([^$`]*)/gm)];
  expect(commands).toHaveLength(3);
  for (const [, line, shown] of commands) {
    const { stdout, stderr } = files.run(line);
    for (const part of shown.split("...")) expect(stderr + stdout, line).toContain(part.trim());
  }
  const { features } = JSON.parse(files.read("regions.geojson"));
  expect(features.reduce((sum, { properties }) => sum + properties.size, 0)).toBe(3182);
  expect(features.every(({ geometry, properties }) => geometry.type.endsWith("Polygon") && properties.size >= 40)).toBe(
    true,
  );
});
