import { type Command, InvalidArgumentError } from "commander";
import {
  addConstraintFlags,
  addPointFlags,
  addReadFlags,
  addSearchFlags,
  numberFlag,
  type RequestFlags,
} from "./flags.js";

export interface SweepFlags extends RequestFlags {
  minSize: number[];
  report?: string;
  json?: boolean;
}

const MOST_SIZES = 100;

const EXAMPLES = `
Examples:
  quorate sweep stops.csv --min-size 5,10,20,50
  quorate sweep towns.csv --min-size 20000,50000,100000 --weight population --report sizes.html`;

const readSize = numberFlag("a list of numbers above 0 with no thousands separators, such as 5,10,2000", (n) => n > 0);

function collectSizes(text: string, earlier: number[] = []): number[] {
  // In "1,050" the second part is no size of its own: nobody writes 50 that way.
  const sizes = text.split(",").map((part) => readSize(/^0\d/.test(part) ? "" : part));
  const distinct = [...new Set([...earlier, ...sizes])];
  if (distinct.length > MOST_SIZES) throw new InvalidArgumentError(`It may list at most ${MOST_SIZES} sizes.`);
  return distinct;
}

export function addSweepCommand(program: Command): void {
  const command = program
    .command("sweep")
    .description("compare what several minimum sizes cost")
    .argument("<file>", "any file that quorate cluster reads; - is standard input")
    .addHelpText("after", EXAMPLES)
    .action(async (file, flags) => (await import("./run/sweep.js")).runSweep(file, flags))
    .optionsGroup("Clusters:")
    .requiredOption("-m, --min-size <n,n,...>", "the minimum sizes to try (required)", collectSizes)
    .optionsGroup("Output:")
    .option("--report <file>", "write a chart and a map for each size (.html), or one picture (.svg)")
    .option("--json", "print the table as JSON");
  addPointFlags(command);
  addConstraintFlags(command);
  addSearchFlags(command);
  addReadFlags(command);
}
