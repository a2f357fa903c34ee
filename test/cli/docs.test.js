import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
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

test("the README's demo and its command for each job run as shown", () => {
  const readme = read("README.md");
  const folder = workspace();
  for (const name of ["examples", "node_modules"]) symlinkSync(fileURLToPath(new URL(name, root)), folder.path(name));
  const demo = fileURLToPath(new URL("scripts/demo.mjs", root));
  const stdout = execFileSync(process.execPath, [demo], { cwd: folder.path("."), encoding: "utf8" });
  const [, shown] = readme.match(/```text\n(.*?)```/s);
  for (const part of shown.split("...")) expect(stdout).toContain(part.trim());

  const commands = [...readme.replaceAll("\\\n", "").matchAll(/^npx quorate (.*)/gm)];
  expect(commands).toHaveLength(4);
  for (const [, line] of commands) expect(folder.run(line).status, line).toBe(0);
});

test("every link between the pages leads to a file, and to a heading in it", () => {
  const pages = readdirSync(new URL("docs", root)).filter((name) => name.endsWith(".md"));
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/^#+ |[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = ["README.md", "CONTRIBUTING.md", ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].flatMap(([, link]) => {
      const target = new URL(link, new URL(page, root));
      const headings = () =>
        readFileSync(target, "utf8")
          .match(/^#+ .*/gm)
          .map(anchorOf);
      return existsSync(target) && (!target.hash || headings().includes(target.hash.slice(1)))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
