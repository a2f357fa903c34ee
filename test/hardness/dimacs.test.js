import { buildInstance, parseDimacs } from "quorate/hardness";
import { expect, test } from "vitest";
import { InputError } from "../../dist/errors.js";
import { formulaOf } from "./helpers.js";

test.each([
  ["plain text", "p cnf 5 2\n1 2 3 0\n3 4 5 0\n"],
  ["comments and blank lines", "c é\n\np cnf 5 2\nc 9 9 9 0\n1 2 3 0\n\ncomment\n3 4 5 0\nc"],
  ["a byte-order mark and Windows line ends", "\ufeffp cnf 5 2\r\n1 2 3 0\r\n3 4 5 0\r\n\x1a"],
  ["old Mac line ends", "c x\rp cnf 5 2\r1 2 3 0\r3 4 5 0"],
  ["tabs and padding", "  P  CNF\t5 2 \n\t1\u00a02 +3 0 \n 3 4 5 0"],
  ["clauses that share and span lines", "p cnf 5 2\n1 2\n3 0 3\n4 5\n0\n"],
  ["no last 0", "p cnf 5 2\n1 2 3 0\n3 4 5"],
  ["a percent trailer", "p cnf 5 2\n1 2 3 0\n3 4 5 0\n%\n0\n\n"],
])("reads %s", (_, text) => {
  expect(parseDimacs(text)).toEqual(formulaOf("123 345"));
});

test.each([
  ["", /empty.*p cnf VARIABLES CLAUSES/],
  ["c x\n1 2 3 0", /Line 2: expected a header.*found "1 2 3 0"/],
  ["p wcnf 3 1\n1 2 3 0", /Line 1: expected a header/],
  ["p cnf 3 0", /no clauses/],
  ["p cnf 3 1\n1 -2 3 0", /Line 2: clause 1 negates variable 2/],
  ["p cnf 3 2\n1 2 3 0\n1\n2 0", /Line 3: clause 2 has 2 variables/],
  ["p cnf 3 2\n1 2 3 0\n0", /Line 3: clause 2 has 0 variables/],
  ["p cnf 5 2\n1 2 3\n3 4 5", /Line 2: clause 1 has 6 variables.*followed by 0/],
  ["p cnf 3 1\n1 2 2 0", /repeats variable 2/],
  ["p cnf 3 1\n1 2 4 0", /variable 4.*from 1 to 3/],
  ["p cnf 3 1\n1 2.5 3 0", /Line 2: "2.5" is not a variable/],
  ["p cnf 3 2\n1 2 3 0", /count is 2, but the file has 1.*"p cnf 3 1"/],
  ["p cnf 3 1\n1 2 3 0\n1 2 3 0", /count is 1, but the file has 2/],
  ["p cnf 3 1\n1 2 3 0\n%\n1 2 3 0", /Line 3: "%"/],
  ["p cnf 99999999999 1\n1 2 3 0", /from 3 to 10000000/],
  [new Uint8Array(1), /takes the text/],
])("refuses %j", (text, message) => {
  expect(() => parseDimacs(text)).toThrow(InputError);
  expect(() => parseDimacs(text)).toThrow(message);
});

test.each([
  ["p cnf 3 1\n1 2 3 0", /call parseDimacs first/],
  [{ clauses: [[1, 2, 3]] }, /number of variables is undefined/],
  [{ variableCount: 3, clauses: [1, 2, 3] }, /Clause 1 is not an array/],
  [{ variableCount: 3, clauses: [[0, 1, 2]] }, /Clause 1 uses variable 0/],
  [{ variableCount: 3, clauses: [[1, "2", 3]] }, /Clause 1 holds "2"/],
])("buildInstance refuses %j", (formula, message) => {
  expect(() => buildInstance(formula)).toThrow(message);
});
