import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { GLOBE, scatter } from "./files.js";

test("any file of points can be the centers", () => {
  const folder = workspace({ "in.csv": `${GLOBE}E,,\n`, "depots.csv": "longitude,latitude\n5,\n180,50\n20,0\n" });
  const summary = folder.json("assign in.csv --centers depots.csv --max-radius 8000 --unit m -o out.csv");
  expect(summary).toMatchObject({ points: 4, skipped: 1, unassigned: 2, unit: "m" });
  expect(summary.radius).toBeCloseTo(7147.5, 0);
  expect(folder.rows("out.csv").map(({ cluster }) => cluster)).toEqual(["", "", "1", "1", ""]);
});

test.each([
  ["--metric manhattan", ""],
  ["--by side", "--by side"],
  ["--by side --centers free", "--by side"],
  ["--columns x,people --standardize", "--columns x,people --certificate proof.json"],
])("centers made with %s are measured to in the same way", (made, flags) => {
  const folder = workspace({ "in.csv": scatter(40) });
  folder.json(`cluster in.csv -m 5 ${made} -o old.csv --centers-out centers.csv --certificate-out proof.json`);
  folder.json(`assign in.csv --centers centers.csv ${flags} -o new.csv`);
  const [before, after] = [folder.rows("old.csv"), folder.rows("new.csv")];
  const kept = after.map((row, i) => [row, before[i]]).filter(([a, b]) => a.cluster === b.cluster);
  expect(kept.length).toBeGreaterThan(25);
  for (const [a, b] of kept) expect(Number(a.distance)).toBeCloseTo(Number(b.distance), 9);
  if (!made.includes("--by")) return;
  for (const row of after) expect(before.find(({ cluster }) => cluster === row.cluster).side).toBe(row.side);
});

test("standardized centers are refused without their scaling", () => {
  const folder = workspace({ "in.csv": scatter(10) });
  folder.json("cluster in.csv -m 5 --standardize --centers-out centers.csv");
  expect(folder.run("assign in.csv --centers centers.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--certificate/),
  });
});

test("--by works on a column that is named like one of the centers' own", () => {
  const folder = workspace({ "in.csv": "x,y,size\n0,0,S\n9,0,S\n1,0,L\n8,0,L\n" });
  folder.json("cluster in.csv -m 2 --by size --centers-out centers.csv");
  expect(folder.json("assign in.csv --centers centers.csv --by size")).toMatchObject({ unassigned: 0, radius: 9 });
});
