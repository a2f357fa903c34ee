// Writes the Python package's options from the flags that the built command declares. Run it after a flag changes.
// `--check` writes nothing, and fails if the file is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { Command } from "commander";
import { ListFlag } from "../dist/cli/flags/repeats.js";

const TARGET = new URL("../python/src/quorate/_options.py", import.meta.url);

/** Each command that has a Python function, and the module in dist/cli/commands that declares it. */
const COMMANDS = { cluster: "cluster/index.js", anonymize: "anonymize/index.js", verify: "verify.js" };

/** The package itself writes the file that the command reads, and reads what it writes. */
const OWN_FLAGS = ["--output", "--format", "--no-formula-guard", "--json"];
const OWN_GROUPS = /^(Reading the file|Several machines)/;

/** The flags that take more in Python than their declarations show. */
const TYPES = {
  "--clusters": 'int | Literal["fewest", "most"]',
  "--report": "bool | Path",
  "--certificate": "Mapping[str, Any] | Path",
};

const accepts = ({ parseArg }, text) => {
  try {
    return parseArg?.(text) !== undefined;
  } catch {
    return false;
  }
};

function kindOf(option) {
  if (!option.required && !option.optional) return "switch";
  if (option.argChoices) return "choice";
  if (/<file/.test(option.flags)) return "file";
  if (/<column>/.test(option.flags) && !option.long.includes("site")) return "column";
  const isNumber = ["2", "0.5"].some((text) => accepts(option, text)) && !accepts(option, "name");
  return isNumber ? "number" : "text";
}

const choicesOf = ({ argChoices }) => argChoices.map((choice) => JSON.stringify(choice)).join(", ");

function typeOf(option) {
  const isList = option instanceof ListFlag;
  const types = {
    switch: () => "bool",
    choice: () => `Literal[${choicesOf(option)}]`,
    file: () => (option.long.endsWith("-out") ? "Path" : isList ? "Source | Sequence[Source]" : "Source"),
    column: () => (isList ? "Column | Names" : "Column"),
    number: () => (accepts(option, "5%") ? "float | str" : accepts(option, "0.5") ? "float" : "int"),
    text: () => (isList || /<\w+,/.test(option.flags) ? "Names" : "str"),
  };
  return TYPES[option.long] ?? types[kindOf(option)]() + (option.optional ? " | bool" : "");
}

const nameOf = ({ long }) => long.slice(2).replaceAll("-", "_");
const python = (value) => (value ? "True" : "False");

function describe(command) {
  const name = command.name();
  const options = command.options.filter(
    ({ long, helpGroupHeading = "" }) => !OWN_FLAGS.includes(long) && !OWN_GROUPS.test(helpGroupHeading),
  );
  const flag = (option) => {
    const traits = `optional=${python(option.optional)}, repeatable=${python(option instanceof ListFlag)}`;
    const choices = option.argChoices ? `, choices=(${choicesOf(option)},)` : "";
    return `Flag("${kindOf(option)}", ${JSON.stringify(option.description)}, ${traits}${choices})`;
  };
  return `

class ${name[0].toUpperCase()}${name.slice(1)}Options(TypedDict, total=False):
${options.map((option) => `    ${nameOf(option)}: ${typeOf(option)} | None`).join("\n")}


FLAGS["${name}"] = {
${options.map((option) => `    "${nameOf(option)}": ${flag(option)},`).join("\n")}
}
`;
}

const program = new Command();
for (const path of Object.values(COMMANDS)) (await import(`../dist/cli/commands/${path}`)).declare(program);

const source = `"""The command's flags. Do not edit: \`node scripts/python-options.mjs\` writes this file."""
# flake8: noqa
# fmt: off
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._types import Column, Flag, Names, Path, Source

FLAGS: dict[str, dict[str, Flag]] = {}
${program.commands.map(describe).join("")}`;

if (!process.argv.includes("--check")) writeFileSync(TARGET, source);
else if (readFileSync(TARGET, "utf8").replaceAll("\r\n", "\n") !== source) {
  console.error("The Python options differ from the command's flags. Run: node scripts/python-options.mjs");
  process.exitCode = 1;
}
