import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { buildInstance, decodeAssignment, drawInstance, type Instance, parseDimacs } from "../../hardness/index.js";
import { locateRow } from "../../io/columns/lookup.js";
import { writeAtomically } from "../../io/files/atomic.js";
import { toUtf8 } from "../../io/files/encoding.js";
import { openSource } from "../../io/files/source.js";
import { OUTPUT_FORMATS } from "../../io/formats/index.js";
import { createTable, numberColumn, type Table, writeTable } from "../../io/index.js";
import { counted } from "../../io/wording.js";
import { choice, type OutputFlags } from "../flags/groups.js";
import { checkStandardInput } from "../input/request.js";
import { readMainTable } from "../input/tables.js";
import { addedColumns } from "../input/written.js";
import { checkOutputs, printSummary, writing } from "../output/files.js";
import { EXIT } from "../terminal/failure.js";
import { notice } from "../terminal/print.js";

interface HardnessFlags extends OutputFlags {
  svg?: string;
  decode?: string;
  encoding?: string;
}

const EXAMPLES = `
With free centers and a minimum of 4, the optimal radius is 1/2 if exactly one variable of each clause can be true,
and at least √13/4 if not.

Examples:
  quorate hardness formula.cnf -o points.csv --svg points.svg
  quorate cluster points.csv -m 4 --weight weight --metric euclidean --centers free --method exact -o clusters.csv
  quorate hardness formula.cnf --decode clusters.csv`;

export function declare(program: Command): void {
  program
    .command("hardness")
    .description("turn a positive planar 1-in-3 formula into weighted points")
    .argument("<formula>", "a DIMACS CNF file; - is standard input")
    .option("-o, --output <file>", "write the points as x,y,weight; - is standard output")
    .addOption(choice("--format <format>", "of --output, by default that of its extension", OUTPUT_FORMATS))
    .option("--svg <file>", "draw the points, and with --decode their clusters")
    .option("--decode <file>", "print the assignment that these clustered points stand for")
    .option("--encoding <name>", "the formula's text encoding (default: detected)")
    .option("--json", "print the summary as JSON")
    .addHelpText("after", EXAMPLES)
    .action(runHardness);
}

/** Far below the spacing of the points, and above what a spreadsheet's rounding moves them by. */
const POSITION_TOLERANCE = 0.01;

async function runHardness(file: string, flags: HardnessFlags): Promise<void> {
  const { output, format, svg, decode } = flags;
  checkStandardInput([file, decode]);
  checkOutputs(flags, { "--svg": svg }, [file, decode]);
  const instance = buildInstance(parseDimacs(await readText(file, flags)));
  const clustering = decode === undefined ? undefined : readClustering(await readMainTable(decode, {}), instance);
  const assignment = clustering && decodeAssignment(instance, clustering);
  const drawing = svg === undefined ? "" : drawInstance(instance, clustering);
  await writing(async () => {
    if (output !== undefined) await writeTable(tableOf(instance), output, { format, onNotice: notice });
    if (svg !== undefined) await writeAtomically(svg, drawing);
  });
  printSummary(flags, { svg }, summarise(instance, assignment));
  if (assignment === null) process.exitCode = EXIT.checkFailed;
}

async function readText(file: string, { encoding }: HardnessFlags): Promise<string> {
  if (file === "-" && process.stdin.isTTY) notice("Reading standard input. Ctrl-D ends it.");
  const name = file === "-" ? "standard input" : file;
  const { bytes } = toUtf8(await openSource(file, name), name, { encoding, onNotice: notice });
  return new TextDecoder().decode(bytes.read(0, bytes.length));
}

function tableOf({ points: { coords }, weights }: Instance): Table {
  return createTable([
    { name: "x", values: weights.map((_, point) => coords[2 * point]) },
    { name: "y", values: weights.map((_, point) => coords[2 * point + 1]) },
    { name: "weight", values: weights, type: "integer" },
  ]);
}

/** Checks the positions too, since the labels of other points, or of sorted rows, would decode to nonsense. */
function readClustering(table: Table, { points: { coords }, weights }: Instance): { labels: Float64Array } {
  const [clusterColumn] = addedColumns(table);
  const advice = "Give the points of this formula, clustered and in their order.";
  if (table.rowCount !== weights.length) {
    throw new InputError(`${table.name} has ${counted(table.rowCount, "row")}, not ${weights.length}. ${advice}`);
  }
  const [x, y, labels] = ["x", "y", clusterColumn].map((name) => numberColumn(table, name));
  for (const [row, label] of labels.entries()) {
    const isInPlace = Math.hypot(x[row] - coords[2 * row], y[row] - coords[2 * row + 1]) <= POSITION_TOLERANCE;
    if (isInPlace && Number.isInteger(label) && label >= 0) continue;
    const fault = isInPlace ? "has no cluster number" : "is not where the formula puts it";
    throw new InputError(`The point at ${locateRow(table, row)} ${fault}. ${advice}`);
  }
  return { labels };
}

function summarise({ formula, weights, minSize }: Instance, assignment: boolean[] | null | undefined) {
  const { variableCount: variables, clauses } = formula;
  const json = { variables, clauses: clauses.length, points: weights.length, minSize, assignment };
  const size = `${counted(json.clauses, "clause")} on ${counted(variables, "variable")}: ${counted(json.points, "point")}.`;
  return { json, lines: [size, ...describeOutcome(assignment, minSize)] };
}

function describeOutcome(assignment: boolean[] | null | undefined, minSize: number): string[] {
  if (assignment === undefined) {
    return [
      `Cluster them with --min-size ${minSize} --weight weight --metric euclidean --centers free --method exact.`,
      "The optimal radius is 0.5 if the formula is satisfiable, and over 0.9013 if it is not.",
    ];
  }
  if (assignment === null) {
    return ["The clustering stands for no satisfying assignment. If it is optimal with free centers, there is none."];
  }
  const trueVariables = assignment.flatMap((isTrue, index) => (isTrue ? [index + 1] : []));
  return [`Satisfied with these variables true and the others false: ${trueVariables.join(" ")}`];
}
