import { Command } from "commander";
import { describe, expect, test } from "vitest";
import { refuseConflictingRepeats } from "../../dist/cli/flags/repeats.js";
import { workspace } from "../support/command.js";
import { fixture, PLANE } from "./files.js";

const COMMANDS = {
  cluster: await import("../../dist/cli/commands/cluster/index.js"),
  sweep: await import("../../dist/cli/commands/sweep.js"),
  verify: await import("../../dist/cli/commands/verify.js"),
  assign: await import("../../dist/cli/commands/assign.js"),
  anonymize: await import("../../dist/cli/commands/anonymize/index.js"),
  hardness: await import("../../dist/cli/commands/hardness.js"),
  worker: await import("../../dist/cli/commands/worker.js"),
};

const HARMLESS = ["--seed", "--threads", "--method", "--time-limit", "--epsilon", "--tile-size", "--format"];
const LISTS = ["--by", "--quota", "--columns", "--site-columns", "--center-columns", "--categorical", "--drop"];
const SWEPT = ["--min-size", "--clusters", "--max-clusters"];

function declared(name) {
  const program = new Command().exitOverride();
  COMMANDS[name].declare(program);
  return program.commands[0];
}

/** The value that a command would run with, if it were given this flag with each of `texts`. */
async function valueAfter(name, option, texts) {
  const command = declared(name).action(() => {});
  refuseConflictingRepeats(command);
  const required = command.options.filter(({ mandatory, long }) => mandatory && long !== option.long);
  const line = [
    ...command.registeredArguments.filter((argument) => argument.required).map(() => "in.csv"),
    ...required.flatMap(({ long }) => [long, "2"]),
    ...texts.map((text) => (text === undefined ? option.long : `${option.long}=${text}`)),
  ];
  await command.parseAsync(line, { from: "user" });
  return command.opts()[option.attributeName()];
}

const twoValuesOf = ({ long, argChoices }) =>
  argChoices?.slice(0, 2) ?? { "--quota": ["arm=a:1", "arm=b:2"], "--balance": ["5%", "6%"] }[long] ?? ["2", "3"];

test("these are all the commands", () => {
  const listed = workspace()
    .run("--help")
    .stdout.match(/(?<=^ {2})\w+(?= \[options\])/gm);
  expect(listed).toEqual(Object.keys(COMMANDS));
});

describe.each(Object.keys(COMMANDS))("quorate %s", (name) => {
  test.each(declared(name).options.map((option) => [option.long, option]))("%s, given twice", async (flag, option) => {
    const given = (...texts) => valueAfter(name, option, texts);
    const [first, second] = option.required || option.optional ? twoValuesOf(option) : [];
    const once = await given(first);
    if (flag !== "--quota") expect(await given(first, first)).toEqual(once);
    if (first === undefined) return;
    const [both, other] = [given(first, second), given(second)];
    if (HARMLESS.includes(flag)) expect(await both).toEqual(await other);
    else if (LISTS.includes(flag) || (name === "sweep" && SWEPT.includes(flag))) {
      expect(await both).toEqual([...once, ...(await other)]);
    } else await expect(both).rejects.toThrow(`${flag} takes one value`);
  });
});

test.each(["cluster", "verify"])("%s refuses two weights, and says what can be done", (command) => {
  const folder = workspace({ "parcels.csv": fixture("parcels.csv") });
  const { status, stderr } = folder.run(`${command} parcels.csv --weight kg --max-size 100 --weight m3 --max-size 2`);
  expect(stderr).toMatch(/--weight takes one value, but is given "kg" and "m3"\. --max-size .* --max-size 1\./);
  expect(status).toBe(2);
});

test("the column that is advised for two weights keeps to both maximums", () => {
  const rows = workspace({ "in.csv": fixture("parcels.csv") }).rows("in.csv");
  const loads = rows.map(({ x, y, kg, m3 }) => `${x},${y},${kg},${m3},${Math.max(kg / 100, m3 / 2)}\n`);
  const folder = workspace({ "in.csv": `x,y,kg,m3,load\n${loads.join("")}` });
  folder.json("cluster in.csv --weight load --max-size 1 -o out.csv");
  for (const limit of ["kg --max-size 100", "m3 --max-size 2"]) {
    expect(folder.json(`verify out.csv --weight ${limit}`).valid).toBe(true);
  }
});

test("columns add up, and a name that comes again counts once", () => {
  const folder = workspace({ "staff.csv": fixture("staff.csv"), "in.csv": 'x,y,"z, m"\n0,0,0\n1,2,2\n' });
  folder.json("anonymize staff.csv -m 3 --columns age --columns salary -o apart.csv");
  folder.json("anonymize staff.csv -m 3 --columns age,salary -o together.csv");
  expect(folder.read("apart.csv")).toBe(folder.read("together.csv"));
  expect(new Set(folder.rows("apart.csv").map(({ age }) => age)).size).toBe(2);
  const lists = ["x", "x,y", "z, m"].flatMap((list) => ["--columns", list]);
  expect(folder.json(["cluster", "in.csv", "-m", "2", ...lists])).toMatchObject({ radius: 3 });
});

test("one value in two spellings is no conflict, but a switch and its opposite are", () => {
  const folder = workspace({ "in.csv": PLANE });
  expect(folder.json("cluster in.csv -k 2 --clusters 2.0 --balance 5% --balance 0.05").clusters).toBe(2);
  expect(folder.run("cluster in.csv -m 2 --header --no-header").stderr).toMatch(/--header and --no-header are both/);
});

test("a password is not repeated", () => {
  const line = "cluster in.csv -m 2 --engine redis://:secret@one.invalid --engine redis://:secret@two.invalid --json";
  const { stdout, stderr } = workspace().run(line);
  expect(stderr).toMatch(/--engine takes one value/);
  expect(stdout + stderr).not.toMatch(/secret/);
});
