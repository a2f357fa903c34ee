import { InputError } from "../errors.js";
import { show } from "../wording/phrase.js";
import { checkFormula, clauseFault, type Formula } from "./formula.js";

interface Line {
  number: number;
  text: string;
}

/** Reads a positive 1-in-3 formula in the DIMACS CNF format. A fault is reported with its line. */
export function parseDimacs(text: string): Formula {
  if (typeof text !== "string") throw new InputError("parseDimacs takes the text of a file. Decode its bytes first.");
  const [header, ...body] = significantLines(text);
  const { variableCount, clauseCount } = readHeader(header);
  const clauses = readClauses(body, variableCount);
  // A file that was cut short is a different formula, and may be satisfiable where the whole is not.
  if (clauses.length !== clauseCount) {
    throw new InputError(
      `Line ${header.number}: the header's clause count is ${clauseCount}, but the file has ${clauses.length}. ` +
        `If the file is complete, write "p cnf ${variableCount} ${clauses.length}".`,
    );
  }
  const formula = { variableCount, clauses };
  checkFormula(formula);
  return formula;
}

function significantLines(text: string): Line[] {
  const lines = text
    .split(/\r\n|\r|\n/)
    .map((line, index) => ({ number: index + 1, text: line.replace("\x1a", "").trim() }))
    .filter((line) => line.text !== "" && !/^c/i.test(line.text));
  // Some benchmark collections end each file with a line "%" and a line "0".
  const end = lines.findIndex((line) => line.text === "%");
  return end >= 0 && lines.slice(end + 1).every((line) => line.text === "0") ? lines.slice(0, end) : lines;
}

function readHeader(line: Line | undefined): { variableCount: number; clauseCount: number } {
  const expected = 'a header "p cnf VARIABLES CLAUSES", such as "p cnf 5 2"';
  if (!line) throw new InputError(`The formula is empty. A DIMACS file starts with ${expected}.`);
  const match = /^p\s+cnf\s+(\d+)\s+(\d+)$/i.exec(line.text);
  if (!match) throw new InputError(`Line ${line.number}: expected ${expected}, but found ${show(line.text)}.`);
  return { variableCount: Number(match[1]), clauseCount: Number(match[2]) };
}

function readClauses(lines: readonly Line[], variableCount: number): number[][] {
  const clauses: number[][] = [];
  let open: number[] = [];
  let firstLine = 0;
  const close = (): void => {
    const fault = clauseFault(open, variableCount);
    const hint = open.length > 3 ? ", followed by 0" : "";
    if (fault) throw new InputError(`Line ${firstLine}: clause ${clauses.length + 1} ${fault}${hint}.`);
    clauses.push(open);
    open = [];
  };
  for (const line of lines) {
    for (const word of line.text.split(/\s+/)) {
      if (!/^[+-]?\d+$/.test(word)) {
        throw new InputError(`Line ${line.number}: ${show(word)} is not a variable. Write a clause as "1 2 3 0".`);
      }
      if (open.length === 0) firstLine = line.number;
      if (Number(word) === 0) close();
      else open.push(Number(word));
    }
  }
  // The format lets the last clause go without its 0.
  if (open.length > 0) close();
  return clauses;
}
