import { expect, test } from "vitest";
import { workspace } from "../support/command.js";

const HOMES = "id,people\n01,1\n02,\n03,1\n04,1\n05,1\n";
const STORES = "name,keep\n10,\n=20,no\n30,yes\n";
const FILES = { "homes.csv": HOMES, "stores.csv": STORES };
const WITH_SITES = "--weight people -m 2 --id id --sites stores.csv --site-id name --distances d.csv";

const LONG = "km,to,from\n1,10,01\n2,10,03\n3,=20,04\n4,=20,05\n8,30,04\n9,30,05\n0,30,02\nNA,30,01\n1,30,99\n";
const WIDE = "home,30,10,=20\n05,9,,4\n04,8,inf,3\n03,,2,\n02,0,,\n01,,1,\n";

test.each([
  ["long form", LONG, "--distance-columns from,to,km"],
  ["a matrix with ids", WIDE, ""],
])("%s is joined by id, past a skipped row", (_, distances, flags) => {
  const folder = workspace({ ...FILES, "d.csv": distances });
  const request = `${WITH_SITES} ${flags}`;
  const summary = folder.json(`cluster homes.csv ${request} -o out.csv --certificate-out proof.json`);
  expect(summary).toMatchObject({ radius: 4, optimal: true, skipped: 1, metric: "custom" });
  expect(folder.rows("out.csv").map(({ site }) => site)).toEqual(["10", "", "10", "'=20", "'=20"]);
  expect(folder.json(`verify out.csv ${request} --certificate proof.json`)).toMatchObject({
    valid: true,
    optimal: true,
  });
  expect(folder.json(`cluster homes.csv ${request} --open-sites keep`).radius).toBe(9);
});

test("a plain square matrix is in the order of the rows", () => {
  const folder = workspace({ "in.csv": "name,kind\na,p\nb,p\nc,p\n", "d.csv": "0,5,9\n7,0,9\n8,2,0\n" });
  expect(folder.json("cluster in.csv -m 3 --distances d.csv").radius).toBe(5);
});

test("a matrix with numeric ids can be its own list of points", () => {
  const folder = workspace({ "d.csv": "id,1,2,3\n1,0,5,9\n2,7,0,9\n3,8,2,0\n" });
  expect(folder.json("cluster d.csv -m 3 --id id --distances d.csv").radius).toBe(5);
});

test.each([
  [{ "d.csv": "from,to,km\n1,10,1\n" }, 2, /matched as text/],
  [{ "d.csv": "from,to,km\n01,10,-1\n" }, 2, /"-1" in column "km" at line 2/],
  [{ "d.csv": "from,to,km\n01,10,far\n" }, 2, /"far"/],
  [{ "homes.csv": `${HOMES}01,1\n` }, 2, /line 7.*repeats "01" of line 2/],
  [{ "stores.csv": "name,keep\n10,maybe\n" }, 2, /"maybe"/],
  [{ "homes.csv": `${HOMES}06,1\n` }, 3, /impossible.*line 7/],
])("%j is refused", (files, status, message) => {
  const folder = workspace({ ...FILES, "d.csv": LONG, ...files });
  const ran = folder.run(`cluster homes.csv ${WITH_SITES} --distance-columns from,to,km --open-sites keep`);
  expect(ran.stderr).toMatch(message);
  expect(ran.status).toBe(status);
});

test("sites must be in the space of the points", () => {
  const folder = workspace({ "in.csv": "lat,lon\n1,1\n2,2\n", "sites.csv": "x,y\n500,500\n" });
  expect(folder.run("cluster in.csv -m 2 --sites sites.csv").stderr).toMatch(/points have degrees.*--site-columns/);
});

test.each([
  ["pairs", "a,b,d\nA,B,1\nB,C,1\nA,C,9\n", "--distance-columns a,b,d"],
  ["a matrix", "id,A,B,C\nA,0,1,9\nB,,0,1\nC,,,0\n", ""],
])("distances given one way, as %s, get a notice, and hold both ways with --symmetric", (_, table, flags) => {
  const folder = workspace({ "ids.csv": "id\nA\nB\nC\n", "d.csv": table });
  const line = `cluster ids.csv -m 3 --id id --distances d.csv --json ${flags}`;
  const [oneWay, both] = [folder.run(line), folder.run(`${line} --symmetric`)];
  expect([JSON.parse(oneWay.stdout).radius, JSON.parse(both.stdout).radius]).toEqual([9, 1]);
  expect(oneWay.stderr).toMatch(/No pair is given both ways.*--symmetric/);
  expect(both.stderr).toBe("");
});

test.each([
  ["pairs", "a,b,d\nA,B,1\nB,C,1\nC,B,inf\nA,C,9\nB,A,5\n", "--distance-columns a,b,d"],
  ["a matrix", "id,A,B,C\nA,0,1,9\nB,5,0,1\nC,,inf,0\n", ""],
])("--symmetric keeps a way back that %s gives, even an unreachable one", (_, table, flags) => {
  const folder = workspace({ "ids.csv": "id\nA\nB\nC\n", "d.csv": table });
  expect(folder.json(`cluster ids.csv -m 3 --id id --distances d.csv --symmetric ${flags}`).radius).toBe(9);
});

test("a triangle whose other half is zeros is one way too", () => {
  const folder = workspace({ "ids.csv": "id\nB\nA\nC\n", "d.csv": "id,A,B,C\nA,0,2,9\nB,0,0,1\nC,0,0,0\n" });
  const line = "cluster ids.csv -m 3 --id id --distances d.csv";
  expect(folder.run(line).stderr).toContain("--symmetric");
  expect(folder.json(`${line} --symmetric`).radius).toBe(2);
});
