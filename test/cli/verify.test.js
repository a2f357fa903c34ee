import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { GLOBE, PLANE, scatter } from "./files.js";

const SITES = "x,y,open\n,,\n0.2,0.2,\n0.8,0.2,1\n0.2,0.8,\n0.8,0.8,\n";
const GAPPY = scatter(36).replace("\n", "\nlost,,,1,a,0\n");

test.each([
  "--weight people --max-size 12",
  "--by side --quota arm=0:1 --metric manhattan",
  "--outliers 2",
  "--max-radius 0.2",
  "--sites sites.csv --open-sites open",
  "--columns x,y,people --standardize mahalanobis",
  "--centers free",
  "--objective variance",
])("what cluster writes with %s passes", (flags) => {
  const folder = workspace({ "in.csv": GAPPY, "sites.csv": SITES });
  const made = folder.json(`cluster in.csv -m 5 ${flags} -o out.csv --certificate-out proof.json --centers-out c.csv`);
  const centers = /free|variance/.test(flags) ? "--centers-file c.csv" : "";
  const checked = folder.json(`verify out.csv -m 5 ${flags} --certificate proof.json ${centers}`);
  expect(checked).toMatchObject({ valid: true, boundChecked: true, lowerBound: made.lowerBound, skipped: 1 });
  expect(checked.radius).toBeCloseTo(made.radius, 9);
});

test("a standardized table is checked without its certificate", () => {
  const folder = workspace({ "in.csv": GAPPY });
  folder.json("cluster in.csv -m 5 --standardize -o out.csv");
  expect(folder.json("verify out.csv -m 5 --standardize").valid).toBe(true);
});

test.each(["tsv", "geojson", "jsonl", "parquet", "xlsx"])(
  "a table in %s passes, in the certificate's unit",
  (format) => {
    const folder = workspace({ "in.csv": GLOBE });
    folder.write("summary.json", JSON.stringify(folder.json(`cluster in.csv -m 2 --unit m -o out.${format}`)));
    const checked = folder.json(`verify out.${format} -m 2 --certificate summary.json`);
    expect(checked).toMatchObject({ valid: true, optimal: true, unit: "m" });
  },
);

test.each([
  ["has no header", "0,0\n0,1\n9,0\n9,3\n"],
  ["has no telling names", "a,b\n0,0\n0,1\n9,0\n9,3\n"],
  ["has our column names", "x,y,cluster,distance,site\n0,0,z,7,s\n0,1,z,7,s\n9,0,z,7,s\n9,3,z,7,s\n"],
  ["has decimal commas", "x;y\n0,5;0\n0,5;1,25\n9;0\n9;3\n"],
])("the table of a file that %s passes", (_, content) => {
  const folder = workspace({ "in.csv": content });
  folder.json("cluster in.csv -m 2 -o out.csv");
  expect(folder.json("verify out.csv -m 2")).toMatchObject({ valid: true, clusters: 2, radius: 3 });
});

const TABLE = `id,x,y,cluster,is_center,distance
007,0,0,7,false,1
lost,,5,,,
b,0,1,7,true,0
c,0,2,7,false,1
d,9,0,east,true,0
e,9,3,east,false,3
`;
const PROOF = '{"version":1,"kind":"witness","bound":3,"points":[5]}';

test("a true table and certificate pass", () => {
  const { status, stdout } = workspace({ "t.csv": TABLE, "p.json": PROOF }).run(
    "verify t.csv -m 2 --certificate p.json",
  );
  expect(stdout).toMatch(/^Valid: 5 points in 2 clusters.*holds: no clustering has a smaller radius/s);
  expect(status).toBe(0);
});

test.each([
  ["false,3", "false,2", 1, /distance of the point at line 7 is given as 2/],
  ["e,9,3,east", "e,9,3,7", 1, /size of cluster "east" is 1/],
  ["c,0,2,7,false,1", "c,0,2,,,", 1, /left out is 1/],
  ["7,true", "7,false", 1, /no center in cluster 7/],
  ["0,7,false", "0,7,true", 1, /two centers in cluster 7/],
  ["lost,,5,", "lost,,5,7", 1, /line 3/],
  ["[5]", "[3]", 1, /certificate fails/],
  ["[5]", "[1]", 1, /certificate fails/],
  ['"bound":3', '"bound":3.001', 1, /certificate fails/],
  ['"version":1', '"version":2', 2, /version 2/],
  ["{", "", 2, /not a certificate/],
  ["cluster,", "group,", 2, /no column "cluster"/],
])("changing %s to %s exits with %d", (from, to, status, message) => {
  const folder = workspace({ "t.csv": TABLE.replace(from, to), "p.json": PROOF.replace(from, to) });
  const ran = folder.run("verify t.csv -m 2 --certificate p.json");
  expect(ran.stdout + ran.stderr).toMatch(message);
  expect(ran.status).toBe(status);
});

test("a certificate for another metric is refused", () => {
  const folder = workspace({ "in.csv": PLANE });
  folder.json("cluster in.csv -m 2 --metric manhattan -o out.csv --certificate-out p.json");
  expect(folder.run("verify out.csv -m 2 --certificate p.json").stderr).toMatch(/made with --metric manhattan/);
});

test("a certificate that a shell saved as UTF-16 is read", () => {
  const folder = workspace({ "t.csv": TABLE, "p.json": Buffer.from(`\ufeff${PROOF}\r\n`, "utf16le") });
  expect(folder.json("verify t.csv -m 2 --certificate p.json").optimal).toBe(true);
});

test("the exact method's proof is rechecked, past a skipped row", () => {
  const folder = workspace({ "in.csv": GAPPY });
  const { certificate } = folder.json("cluster in.csv -m 12 --method exact -o out.csv --certificate-out proof.json");
  expect(folder.json("verify out.csv -m 12 --certificate proof.json")).toMatchObject({
    boundChecked: true,
    optimal: true,
  });
  const forged = { ...certificate, kind: "subproblem", points: certificate.points.slice(0, 1) };
  folder.write("proof.json", JSON.stringify(forged));
  expect(folder.run("verify out.csv -m 12 --certificate proof.json").status).toBe(1);
});
