import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { HOMES_CSV, TOWNS_CSV } from "./files.js";

const towns = () => workspace({ "towns.csv": TOWNS_CSV });

test("a sweep gives, for each size, what quorate cluster gives", () => {
  const folder = towns();
  const { results } = folder.json("sweep towns.csv -m 20,5 -m 20 --unit mi");
  const single = (minSize) => ({ minSize, ...folder.json(`cluster towns.csv -m ${minSize} --unit mi`) });
  expect(results).toEqual([20, 5].map(single));
});

test("a sweep prints a table, with the reason where a size is impossible", () => {
  const { status, stdout } = towns().run("sweep - -m 10,1000 --outliers 1 --method fast", TOWNS_CSV);
  expect(status).toBe(0);
  const [header, possible, impossible] = stdout.split("\n");
  expect(header.split(/ {2,}/)).toEqual([
    "min size",
    "clusters",
    "left out",
    "radius (km)",
    "bound (km)",
    "mean (km)",
    "optimal",
  ]);
  expect(possible).toMatch(/^ +10 +\d+ +1( +[\d.]+){3} +(not )?proved$/);
  expect(impossible).toMatch(/^ +1,000 {2}.*--min-size/);
});

test("a sweep leads with the figure that was minimised, and weighs what is left out", () => {
  const folder = workspace({ "homes.csv": HOMES_CSV });
  const line = "sweep homes.csv -k 2,3 --weight people --objective weighted-mean --outliers 4";
  const [header, first] = folder
    .run(line)
    .stdout.split("\n")
    .map((row) => row.trim().split(/ {2,}/));
  const cells = Object.fromEntries(header.map((heading, i) => [heading, first[i]]));
  expect(header.slice(4, 8)).toEqual(["left out", "weight left out", "weighted mean (km)", "bound (km)"]);
  const single = folder.json(`${line.replace("sweep", "cluster").replace("2,3", "2")} -o out.csv`);
  const leftOut = folder.rows("out.csv").filter((row) => row.cluster === "");
  expect(Number(cells["weighted mean (km)"])).toBe(Number(single.weightedMeanDistance.toPrecision(4)));
  expect(Number(cells["weight left out"])).toBe(leftOut.reduce((sum, row) => sum + Number(row.people), 0));
});

test.each([
  ["sweep towns.csv -m 500,400 --report out.html", 3, "--min-size 400"],
  ["sweep towns.csv -m 5,50,000", 2, "no thousands separators"],
  ["sweep towns.csv -m 1,050", 2, "no thousands separators"],
  ["sweep towns.csv -m 5,,10", 2, "a list of numbers"],
  ["sweep towns.csv -m 5,7.5", 2, "whole number"],
  ["sweep towns.csv -m 5 --report out.pdf", 2, ".html or .svg"],
  ["cluster towns.csv -m 5 -o out.csv --report out.png", 2, ".html or .svg"],
  ["cluster towns.csv -m 5 -o out.csv --report missing/out.html", 2, "missing"],
])("%s is refused, and writes nothing", (line, code, message) => {
  const folder = towns();
  const { status, stderr } = folder.run(line);
  expect([status, folder.list()]).toEqual([code, ["towns.csv"]]);
  expect(stderr).toContain(message);
});

test("a report is the same on every run, names no folder, and changes no result", () => {
  const folder = towns();
  const run = (...flags) => folder.json(["cluster", folder.path("towns.csv"), "-m", "10", ...flags]);
  expect(run("--report", "a.html")).toEqual(run());
  run("--report", "b.html", "--threads", "1");
  expect(folder.read("a.html") === folder.read("b.html")).toBe(true);
  expect(folder.read("a.html")).toContain("<title>towns.csv ·");
});

test("a report claims no gain from --outliers for a method that refuses them", () => {
  const folder = towns();
  folder.json("cluster towns.csv -m 10 --method net --report out.svg");
  expect(folder.read("out.svg")).not.toContain("--outliers");
});

test("a picture states the figures, and holds no field but the centers' names", () => {
  const folder = towns();
  const { results } = folder.json("sweep towns.csv -m 10,20 --report out.svg");
  const words = folder.read("out.svg").replace(/(<[^>]*>)+/g, " ");
  expect(words).toContain(`300 rows in ${results[0].clusters} clusters Asked for at least 10 rows each.`);
  expect(words).toMatch(/Town \d+/);
  expect(words).toContain("Line 301");
  expect(words).not.toContain("Remote");
});
