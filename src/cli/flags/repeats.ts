// What it means to give a flag twice, for every command. A list adds up, and a flag in `OVERRIDABLE` takes its last
// value. Any other flag is refused unless it repeats its value, so that no part of a request is dropped in silence.
import { type Command, Option } from "commander";
import { InputError } from "../../errors.js";
import { quoted } from "../../io/wording.js";

/** These steer the search or choose a format. None changes what makes a result valid. */
const OVERRIDABLE = ["--seed", "--threads", "--method", "--time-limit", "--epsilon", "--tile-size", "--format"];

/** Their values may hold a password. */
const SECRET = ["--engine"];

/** What to do instead, for the flags that are repeated on purpose. */
const INSTEAD: Record<string, string> = {
  "--weight":
    "Sizes are measured in one column. To keep under two maximums, such as 100 kg and 2 m³, add a column with the " +
    "larger of kg / 100 and m³ / 2, and give it as --weight with --max-size 1. That meets both, but may leave room unused.",
  "--sensitive": "A release can be kept diverse in one column only. Leave others out with --drop.",
};

/** A flag whose values add up. `read` gives the items in one value. An item that comes again counts once. */
export class ListFlag extends Option {
  constructor(flags: string, description: string, read: (text: string) => unknown[] = (text) => [text]) {
    super(flags, `${description} (repeatable)`);
    this.argParser((text, earlier: unknown[] = []) => [...new Set([...earlier, ...read(text)])]);
  }
}

/** One place where a flag stands on the command line. */
interface Use {
  flag: string;
  /** As it was typed, unless the flag is a switch. */
  text?: string | null;
  value: unknown;
}

/** Makes a command, with all its flags declared, refuse to run if one is given with different values. */
export function refuseConflictingRepeats(command: Command): void {
  // By the value that is set, which --header and --no-header share.
  const uses = new Map<string, Use[]>();
  for (const option of command.options) {
    const [flag, name] = [option.long ?? option.flags, option.attributeName()];
    if (option instanceof ListFlag || OVERRIDABLE.includes(flag)) continue;
    // Commander's own listener comes first, and has parsed the value: 5% is then the same as 0.05.
    command.on(`option:${option.name()}`, (text: Use["text"]) => {
      const [earlier, value] = [uses.get(name) ?? [], command.getOptionValue(name)];
      if (earlier.every((use) => use.value !== value)) uses.set(name, [...earlier, { flag, text, value }]);
    });
  }
  command.hook("preAction", () => {
    const conflicts = [...uses.values()].filter(({ length }) => length > 1);
    if (conflicts.length === 0) return;
    const instead = conflicts.flatMap(([{ flag }]) => INSTEAD[flag] ?? []);
    throw new InputError([...conflicts.map(describeConflict), ...instead].join(" "));
  });
}

function describeConflict(uses: readonly Use[]): string {
  const [first, second] = uses;
  if (first.flag !== second.flag) return `${first.flag} and ${second.flag} are both given, and only one can hold.`;
  const values = uses.map(({ text, value }) => quoted(text ?? String(value))).join(" and ");
  return `${first.flag} takes one value, but is given ${SECRET.includes(first.flag) ? uses.length : values}.`;
}
