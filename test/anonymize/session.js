// Runs the anonymize command within the test's process, since starting one takes longer than a small release.
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { vi } from "vitest";
import { declare } from "../../dist/cli/commands/anonymize/index.js";
import { refuseConflictingRepeats } from "../../dist/cli/flags/repeats.js";
import { workspace } from "../support/command.js";

export const fixture = (name) => readFileSync(new URL(`../fixtures/inputs/${name}`, import.meta.url), "utf8");

// Each run leaves a handler for the end of its process.
process.setMaxListeners(0);

/** A workspace whose `anonymize(input, output, flags)` gives `{ summary, notices }`, or rejects as the command does. */
export function session(files = {}) {
  const folder = workspace(files);
  folder.anonymize = async (input, output, flags) => {
    const program = new Command().exitOverride();
    declare(program);
    refuseConflictingRepeats(program.commands[0]);
    const printed = { stdout: "", stderr: "" };
    const spies = Object.keys(printed).map((name) =>
      vi.spyOn(process[name], "write").mockImplementation((text) => {
        printed[name] += text;
        return true;
      }),
    );
    const line = [folder.path(input), ...(output ? ["-o", folder.path(output)] : []), ...flags.trim().split(/\s+/)];
    try {
      await program.parseAsync(["anonymize", ...line, "--json", "--threads", "1"], { from: "user" });
    } finally {
      for (const spy of spies) spy.mockRestore();
    }
    return { summary: JSON.parse(printed.stdout), notices: printed.stderr };
  };
  return folder;
}

export function csvOf(rows) {
  const cell = (value) => (/[",\n]/.test(value ?? "") ? `"${value.replaceAll('"', '""')}"` : (value ?? ""));
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => `${row.map(cell).join(",")}\n`).join("");
}

/** The rows that are alike in these columns. */
export function classesOf(rows, columns) {
  const classes = new Map();
  for (const row of rows) {
    const key = JSON.stringify(columns.map((column) => row[column]));
    classes.set(key, [...(classes.get(key) ?? []), row]);
  }
  return [...classes.values()];
}

/** Whether a published range, set, prefix or value is true of the original. */
export function covers(published, original) {
  const [, known, orMissing] = /^(.*?)( or missing)?$/s.exec(published);
  if (original === "") return known === "" || orMissing !== undefined;
  if (known === original) return true;
  if (known.startsWith("{")) {
    const members = known.slice(1, -1).match(/"(?:[^"\\]|\\.)*"|[^, ][^,]*/g);
    return members.some((member) => (member.startsWith('"') ? JSON.parse(member) : member) === original);
  }
  if (known.endsWith("*")) return original.startsWith(known.slice(0, -1));
  if (!known.startsWith("[")) return false;
  const rank = (text) => (/^\d{4}-/.test(text) ? Date.parse(text) : text.endsWith("+") ? Infinity : Number(text));
  const [low, high] = known.slice(1, -1).split(", ");
  return (rank(low) <= rank(original) || low === original) && rank(original) <= rank(high);
}
