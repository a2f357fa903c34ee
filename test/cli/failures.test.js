import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { GLOBE } from "./files.js";

const FILES = { "in.csv": "x,y,kg\n,,1\n0,0,1\n0,1,9\n", "globe.csv": GLOBE, "bins.csv": "x,kg\n0,2\n1,2\n2,2\n3,3\n" };

function failure(line) {
  const folder = workspace(FILES);
  const [plain, { status, stdout, stderr }] = [line, `${line} --json`].map((each) => folder.run(each));
  expect([plain.status, plain.stdout, plain.stderr]).toEqual([status, "", stderr]);
  const { error } = JSON.parse(stdout);
  expect(stderr).toContain(error.message);
  return { status, ...error };
}

test.each([
  ["cluster absent.csv -m 2", /^Cannot read absent/],
  ["cluster in.csv -m two", /^option '-m/],
  ["cluster in.csv --unknown", /^unknown option/],
  ["cluster in.csv -m 2 -m 3", /^--min-size takes one value/],
  ["sweep in.csv", /^Say what to compare/],
  ["verify in.csv -m 2", /cluster/],
  ["assign in.csv", /^required option/],
  ["anonymize in.csv -m 2", /--columns/],
  ["hardness absent.cnf", /^Cannot read/],
])("%s --json prints its error, and keeps its exit code and its message", (line, message) => {
  expect(failure(line)).toEqual({ status: 2, name: "InputError", message: expect.stringMatching(message), facts: [] });
});

test("the facts name flags, and count the file's rows", () => {
  expect(failure("cluster in.csv -m 1 --max-size 3 --weight kg")).toMatchObject({
    ...{ status: 3, name: "InfeasibleError", proved: true },
    facts: [
      { point: 2 },
      { option: "maxSize", flag: "--max-size", value: 3 },
      { option: "maxSize", flag: "--max-size" },
      { of: "maxSize", flag: "--max-size", suggestion: 9 },
    ],
  });
  expect(failure("cluster bins.csv --columns x -m 3 --max-size 3 --weight kg --method fast").proved).toBe(false);
});

test("their lengths are in --unit", () => {
  const { facts } = failure("cluster globe.csv -m 2 --max-radius 500 --unit m --outliers 0");
  expect(facts).toContainEqual({ option: "maxRadius", flag: "--max-radius", value: 500 });
  expect(facts.find(({ of }) => of === "maxRadius").suggestion).toBeGreaterThan(14_000);
});

test("help is no failure, and a file named --json is no flag", () => {
  expect(workspace().run("cluster --help --json").stdout).not.toMatch(/"error"/);
  expect(workspace().run("cluster -m 2 -- --json")).toMatchObject({ status: 2, stdout: "" });
});
