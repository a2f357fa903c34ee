import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { GLOBE, scatter } from "./files.js";

const SITES = "x,y\n,\n0.2,0.2\n0.8,0.2\n0.2,0.8\n0.8,0.8\n0.5,0.5\n";
const GAPPY = scatter(36).replace("\n", "\nlost,,,1,a,0\n");

test.each([
  ["mean", "-m 8"],
  ["weighted-mean", "-m 25 --weight people --sites sites.csv"],
  ["inertia", "-m 4 --by side"],
])("quorate verify confirms an exact %s from its certificate", (objective, flags) => {
  const folder = workspace({ "in.csv": GAPPY, "sites.csv": SITES });
  const made = folder.json(
    `cluster in.csv ${flags} --objective ${objective} --method exact -o out.csv --certificate-out p.json`,
  );
  expect(made).toMatchObject({ objective, optimal: true, gap: 0 });
  const checked = folder.json(`verify out.csv ${flags} --certificate p.json`);
  expect(checked).toMatchObject({ valid: true, optimal: true, objective });
  expect(checked.objectiveBound).toBeCloseTo(made.objectiveBound, 9);

  const saved = JSON.parse(folder.read("p.json"));
  saved.sums[0].bound *= 1.01;
  folder.write("p.json", JSON.stringify(saved));
  expect(folder.run(`verify out.csv ${flags} --certificate p.json`)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("The certificate of the objective fails"),
  });
});

test("a certificate proves nothing about another objective than its own", () => {
  const folder = workspace({ "in.csv": GAPPY });
  folder.json("cluster in.csv -m 8 --objective mean -o out.csv --certificate-out p.json");
  const { status, stdout } = folder.run("verify out.csv -m 8 --objective inertia --certificate p.json");
  expect([status, stdout]).toEqual([0, expect.stringContaining("The certificate has no bound on the inertia.")]);
});

test("the summary leads with what was minimised, and squares its unit", () => {
  const folder = workspace({ "in.csv": GLOBE });
  const [km, m] = ["km", "m"].map((unit) => folder.json(`cluster in.csv -m 2 --objective inertia --unit ${unit}`));
  expect(Object.keys(km).slice(0, 4)).toEqual(["objective", "objectiveValue", "objectiveBound", "gap"]);
  expect(m.objectiveValue / km.objectiveValue).toBeCloseTo(1e6, 3);
  expect(folder.run("cluster in.csv -m 2 --objective inertia").stdout.split("\n").slice(1, 3)).toEqual([
    expect.stringMatching(/^The inertia is 12,568\.\d km²\.$/),
    "Proved optimal: no clustering has a smaller inertia.",
  ]);
});

test("long evidence stays out of the summary, which is still a certificate for the radius", () => {
  const folder = workspace({ "in.csv": scatter(6000) });
  const summary = folder.json("cluster in.csv -k 4 --objective mean --method fast -o out.csv --certificate-out p.json");
  expect(JSON.stringify(summary).length).toBeLessThan(2000);
  folder.write("summary.json", JSON.stringify(summary));
  const boundFrom = (file) => folder.json(`verify out.csv -k 4 --objective mean --certificate ${file}`).objectiveBound;
  expect([boundFrom("summary.json"), boundFrom("p.json")]).toEqual([null, summary.objectiveBound]);
});
