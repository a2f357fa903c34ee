import { cluster, verify } from "quorate";
import { expect, test } from "vitest";
import { scatter } from "../cli/files.js";
import { workspace } from "../support/command.js";
import { HARD_CASES } from "./hard-cases.js";
import { clusterWithout } from "./without.js";

test.each(HARD_CASES)("the plan needs its stage %s", (name, make, figureOf, limit) => {
  const [input, options] = make();
  const result = cluster(input, options);
  expect(verify(input, result, options).problems).toEqual([]);
  expect(figureOf(result)).toBeLessThanOrEqual(limit);
  const without = clusterWithout(name, input, options);
  expect(without ? figureOf(without) : Infinity).toBeGreaterThan(limit);
});

test.each([
  ["radius", "witness"],
  ["mean", "prices"],
])("--explain lists the stages for the %s, and ends with the result's figures", (objective, stage) => {
  const folder = workspace({ "in.csv": scatter(60) });
  const { stdout, stderr } = folder.run(`cluster in.csv -m 5 --objective ${objective} --explain --json`);
  const [heading, ...rows] = stderr
    .trim()
    .split("\n")
    .map((line) => line.split(/ {2,}/));
  expect(heading).toEqual(["stage", "clusters", "left out", "value", "bound"]);
  expect(rows.map(([name]) => name)).toEqual(expect.arrayContaining(["seed", stage]));
  const { clusters, objectiveValue, objectiveBound } = JSON.parse(stdout);
  const figures = [clusters, 0, objectiveValue, objectiveBound];
  expect(rows.at(-1).slice(1).map(Number)).toEqual(figures.map((figure) => expect.closeTo(figure, 5)));
});
