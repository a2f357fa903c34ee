// Runs the built command as a user would, in a folder of its own.
import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "csv-parse/sync";
import { onTestFinished } from "vitest";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

const argumentsOf = (line) => [MAIN, ...(Array.isArray(line) ? line : line.trim().split(/\s+/))];

/** A temporary folder with these files, removed after the test. A command line is a list, or is split at spaces. */
export function workspace(files = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "quorate-test-"));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  const folder = {
    path: (name) => join(cwd, name),
    list: () => readdirSync(cwd).sort(),
    write: (name, content) => writeFileSync(join(cwd, name), content),
    read: (name) => readFileSync(join(cwd, name), "utf8"),
    rows: (name) => parse(folder.read(name), { columns: true, bom: true }),
    /** Returns `{ status, stdout, stderr }`. */
    run: (line, input) => spawnSync(process.execPath, argumentsOf(line), { cwd, input, encoding: "utf8" }),
    /** The `--json` summary of a command that must succeed. */
    json(line) {
      const { status, stdout, stderr } = folder.run([...argumentsOf(line).slice(1), "--json"]);
      if (status !== 0) throw new Error(`Exit code ${status}: ${stderr}${stdout}`);
      return JSON.parse(stdout);
    },
    /** Returns the child, and a promise of what `run` returns. */
    start(line, nodeFlags = []) {
      const child = spawn(process.execPath, [...nodeFlags, ...argumentsOf(line)], { cwd });
      onTestFinished(() => void child.kill("SIGKILL"));
      const output = { stdout: "", stderr: "" };
      for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
      const done = new Promise((resolve) =>
        child.on("close", (status, signal) => resolve({ status, signal, ...output })),
      );
      return { child, done };
    },
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}
