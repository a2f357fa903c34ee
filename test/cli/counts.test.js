import { expect, test } from "vitest";
import { workspace } from "../support/command.js";

// Three villages on a road, of 6, 3 and 2 homes. The first row has no position, so rows and points differ.
const XS = [0, 1, 2, 3, 4, 5, 100, 101, 102, 200, 201];
const PEOPLE = [1, 1, 1, 1, 1, 1, 2, 2, 2, 50, 10];
const HOMES = `x,y,people\n,,1\n${XS.map((x, i) => `${x},0,${PEOPLE[i]}\n`).join("")}`;
const DEPOTS = "depot,x,y,least,most\nwest,2,0,,4\nmiddle,101,0,5,\neast,200,0,,\n";
const homes = () => workspace({ "homes.csv": HOMES, "depots.csv": DEPOTS });

/** Clusters, and has `quorate verify` recheck the table and the saved certificate. */
function plan(flags) {
  const folder = homes();
  const summary = folder.json(`cluster homes.csv ${flags} -o plan.csv --certificate-out proof.json`);
  const verdict = folder.json(`verify plan.csv ${flags} --certificate proof.json`);
  expect(verdict).toMatchObject({ valid: true, boundChecked: true, radius: summary.radius });
  return { folder, summary, verdict, text: folder.run(`cluster homes.csv ${flags}`).stdout };
}

test("a number of clusters points to --balance only while nothing limits the sizes", () => {
  const free = plan("-k 3");
  expect(free.summary).toMatchObject({ clusters: 3, radius: 3, smallest: 2, largest: 6, optimal: true });
  expect(free.text).toContain("--balance");
  expect(free.text).toMatch(/at most 3 clusters may be formed, and no 3 centers can reach these \d+ points/);
  const even = plan("-k 3 --balance 0%");
  expect(even.summary).toMatchObject({ clusters: 3, smallest: 3, largest: 4 });
  expect(even.text).not.toContain("--balance");
  expect(free.folder.run("verify plan.csv -k 4").status).toBe(1);
  expect(free.folder.run("verify plan.csv -k 3 --balance 0.05").status).toBe(1);
});

test.each([
  ["--max-size 4", 3, "fewest"],
  ["--max-radius 1", 4, "fewest"],
  ["-k most -m 5", 2, "most"],
])("%s gives a proved count", (flags, count, goal) => {
  const { summary, verdict, text } = plan(flags);
  expect(summary).toMatchObject({ clusters: count, countBound: count, unassigned: 0, optimal: true });
  expect(verdict).toMatchObject({ countBound: count, optimal: true });
  expect(text).toContain(`Proved: ${count} is the ${goal} clusters possible.`);
});

test("verify refuses a saved count that is not proved, and calls no plan optimal without one", () => {
  const { folder } = plan("--max-radius 1");
  const saved = JSON.parse(folder.read("proof.json"));
  const line = "verify plan.csv --max-radius 1 --certificate proof.json";
  folder.write("proof.json", JSON.stringify({ ...saved, countBound: 5 }));
  expect(folder.run(line).status).toBe(1);
  folder.write("proof.json", JSON.stringify({ ...saved, countBound: undefined, counts: undefined }));
  expect(folder.json(line).optimal).toBe(false);
  folder.write("proof.json", JSON.stringify({ ...saved, counts: [null] }));
  expect(folder.run(line).stderr).toContain("is not a certificate");
});

test("a reach with a number of clusters says what it serves the most of", () => {
  const flags = "-k 1 --max-radius 3 --weight people";
  const [weight, points] = [plan(flags), plan(`${flags} --serve points`)];
  expect(weight.summary).toMatchObject({ served: "weight", largest: 60, unassigned: 9 });
  expect(weight.text).toContain('as much "people" as possible within 3. Of "people", 60 of 72 is served');
  expect(weight.text).not.toMatch(/can reach/);
  expect(points.summary).toMatchObject({ served: "points", largest: 6, unassigned: 5 });
  expect(points.text).toContain("as many points as possible");
});

test("with weights the summary gives the mean that people travel", () => {
  const { summary, text } = plan("-k 3 --weight people --objective weighted-mean");
  expect(summary.weightedMeanDistance).toBeCloseTo((9 + 4 + 10) / 72, 12);
  expect(text).toContain("The weighted mean distance is 0.319444.");
  expect(plan("-k 3 --weight people").text).toContain('Weighted by "people", the mean is ');
});

test("each site keeps to its own limits, and an empty cell sets none", () => {
  const { folder } = plan("--sites depots.csv --site-id depot --site-min-size least --site-max-size most");
  const load = (site) => folder.rows("plan.csv").filter((row) => row.site === site).length;
  expect(load("west")).toBeLessThanOrEqual(4);
  expect(load("middle")).toBeGreaterThanOrEqual(5);
});

test("a sweep over the number of clusters gives for each what quorate cluster gives, and the reason where there is none", () => {
  const folder = homes();
  const { results } = folder.json("sweep homes.csv -k 2..3,6 -m 2 --report out.svg");
  expect(results.slice(0, 2)).toEqual([2, 3].map((k) => folder.json(`cluster homes.csv -k ${k} -m 2`)));
  expect(results[2]).toEqual({ clusters: 6, error: expect.stringContaining("--clusters 5") });
  expect(folder.read("out.svg")).toContain("by number of clusters");
});

test.each([
  ["cluster homes.csv", 2, "give --min-size, --clusters, --max-size or --max-radius"],
  ["cluster homes.csv -k 2.5", 2, "whole number"],
  ["cluster homes.csv -k 2 --balance 5", 2, "such as 5%"],
  ["cluster homes.csv -m 2 --balance 5%", 2, "--balance is about the average size"],
  ["cluster homes.csv -k 2 --method net", 2, "--clusters with --method net"],
  ["cluster homes.csv -k 2 --site-max-size most", 2, "--site-max-size needs --sites"],
  ["cluster homes.csv -k 2 --sites depots.csv --site-max-size depot", 2, '"west"'],
  ["cluster homes.csv -k 2 --max-size 5", 3, "--clusters 3 or --max-size 6"],
  ["cluster homes.csv -k 6 --balance 5% --weight people", 3, "--balance 320% or --clusters 1"],
  ["cluster homes.csv -k 20 --balance 5% --weight people", 3, "only 11 places"],
  ["cluster homes.csv -k 2 -m 2 --engine redis://127.0.0.1:1 --work-dir .", 2, "--engine does not support --clusters"],
  ["cluster homes.csv --max-size 4 --engine redis://127.0.0.1:1 --work-dir .", 2, "--engine needs --min-size"],
  ["sweep homes.csv -k 2,3 -m 1,2", 2, "only one of"],
  ["sweep homes.csv --max-size 4", 2, "Say what to compare"],
  ["sweep homes.csv -k 1..1000000000", 2, "at most 100"],
])("%s is refused", (line, code, message) => {
  const { status, stderr } = homes().run(line);
  expect([status, stderr]).toEqual([code, expect.stringContaining(message)]);
});
