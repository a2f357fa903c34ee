import { createTable, readTable } from "quorate/io";
import { expect, test } from "vitest";
import { recount } from "../../dist/cli/commands/anonymize/recount.js";
import { workspace } from "../support/command.js";

const STAFF = `name,age,salary,site,note
Ann,30,1000,north,007
Bob,61,9000,north,"a, b"
Cy,32,1200,south,
Di,,4321,north,x
Ed,63,9400,south,y
`;
const MASK = "anonymize staff.csv --min-size 2 --columns age,salary";
const HOMES = "id,lat,lon\n1,10.123,179.911\n2,10.123,-179.933\n3,48.857,2.351\n4,48.861,2.337\n";

test("replaces the chosen columns, keeps the rest in order, and hides a lone incomplete row in a cluster", () => {
  const folder = workspace({ "staff.csv": STAFF });
  const { status, stdout } = folder.run(`${MASK} --drop name -o out.csv`);
  expect(status).toBe(0);
  expect(folder.read("out.csv")).toBe(
    'age,salary,site,note\n31,1100,north,007\n62,9200,north,"a, b"\n31,1100,south,\n31,1100,north,x\n62,9200,south,y\n',
  );
  expect(stdout).toMatch(/Information loss: 0\.28\d+%.*1 record with a missing value.*fewer than 2.*Recounted/s);
  expect(folder.list()).toEqual(["out.csv", "staff.csv"]);
  expect(folder.run(`${MASK} --drop name -o -`).stdout).toBe(folder.read("out.csv"));
});

test("--by keeps strata apart", () => {
  const folder = workspace({ "staff.csv": STAFF });
  const summary = folder.json(`${MASK} --by site --aggregate median -o out.csv`);
  expect(summary).toMatchObject({ points: 5, suppressed: 0, clusters: 2, smallest: 2, maxDisplacement: null });
  expect(folder.rows("out.csv").map(({ age }) => age)).toEqual(["45.5", "45.5", "47.5", "45.5", "47.5"]);
});

test.each(["tsv", "json", "jsonl", "geojson", "parquet", "xlsx", "csv.gz"])("writes %s", async (extension) => {
  const folder = workspace({ "staff.csv": STAFF, "homes.csv": HOMES });
  folder.json(`${MASK} -o staff.out.${extension}`);
  const staff = await readTable(folder.path(`staff.out.${extension}`));
  expect([...staff.plainNumbers([staff.columns.indexOf("salary")])[0]]).toEqual([1100, 9200, 1100, 1100, 9200]);
  folder.json(`anonymize homes.csv -m 2 -o homes.out.${extension}`);
  const homes = await readTable(folder.path(`homes.out.${extension}`));
  const cells = [0, 1, 2, 3].flatMap((row) => homes.columns.map((_, column) => homes.text(row, column)));
  expect(cells.join()).not.toMatch(/179\.911|179\.933|48\.857|2\.337/);
});

test("reports the largest displacement, and moves a geometry with its copies", () => {
  const folder = workspace({ "homes.csv": HOMES });
  expect(folder.json("anonymize homes.csv -m 2 --unit m").maxDisplacement).toBeCloseTo(8538, -1);
  folder.json("cluster homes.csv -m 2 -o clustered.geojson");
  const { status, stderr } = folder.run("anonymize clustered.geojson -m 2 --columns lat,lon -o out.geojson");
  expect(status).toBe(0);
  expect(stderr).toMatch(/Dropped "cluster", "is_center".* "distance"/);
  expect(folder.read("out.geojson")).not.toMatch(/179\.911|48\.857|distance|is_center/);
});

test("keeps a file's dialect, even with a single column", () => {
  const folder = workspace({ "in.csv": "\ufeffid;pay\r\na;1,5\r\nb;2\r\nc;\r\nf;\r\nd;7,25\r\ne;8,25\r\n" });
  folder.json("anonymize in.csv -m 2 --columns pay -o out.csv");
  expect(folder.read("out.csv")).toBe("\ufeffid;pay\r\na;1,75\r\nb;1,75\r\nc;\r\nf;\r\nd;7,75\r\ne;7,75\r\n");
  expect(folder.run("anonymize in.csv -m 2 --columns pay --drop id -o -").stdout).toMatch(/^pay\r\n1,75\r\n1,75\r\n/);
});

test.each([
  ["anonymize staff.csv -m 2", 2, /--columns/],
  ["anonymize staff.csv -m 1 --columns age", 2, /2 or more/],
  [`${MASK} --drop age`, 2, /"age" is to be masked/],
  [`${MASK} --by salary`, 2, /"salary" is to be masked/],
  [`${MASK} --drop nam`, 2, /no column "nam" \(--drop\)/],
  [`${MASK} --strict`, 2, /line 5/],
  [`${MASK} --unit mi`, 2, /--unit/],
  [`${MASK} --by name`, 3, /"Ann"/],
  ["anonymize staff.csv -m 5 --columns age,salary", 3, /--min-size/],
])("%s fails and writes nothing", (line, code, message) => {
  const folder = workspace({ "staff.csv": STAFF });
  const { status, stderr } = folder.run(`${line} -o out.csv`);
  expect(stderr).toMatch(message);
  expect(status).toBe(code);
  expect(folder.list()).toEqual(["staff.csv"]);
});

test("the recount catches a rare combination, blank or not, a mixed stratum, a lost row and a lone sensitive value", () => {
  const check = (a, b, strata = [], promised = {}) => {
    const columns = [a, b, ["x", "x", "x", "y"]].map((values, i) => ({ name: `c${i}`, values }));
    return () =>
      recount(
        createTable(columns),
        { masked: [0, 1], strata, sensitive: 2 },
        { rows: 4, filled: 4, minSize: 2, ...promised },
      );
  };
  expect(check([1, 1, 2, 2], [5, 5, 6, 6])).not.toThrow();
  expect(check([1, 1, 2, 2], [5, 5, 6, 6.000000000000001])).toThrow(/2 combinations/);
  expect(check([1, 1, 1, null], [5, 5, 5, 5])).toThrow(/1 combination /);
  expect(check([1, 1, 2, 2], [5, 5, 6, 6], [2])).toThrow(/2 combinations/);
  expect(check([1, 1, 1, null], [5, 5, 5, null], [], { filled: 3 })).toThrow(/1 combination /);
  expect(check([1, 1, null, null], [5, 5, null, null])).toThrow(/2 records/);
  expect(check([1, 1, null, null], [5, 5, null, null], [], { filled: 2 })).not.toThrow();
  expect(check([1, 1, null, null], [5, 5, null, null], [2], { filled: 2 })).toThrow(/2 combinations/);
  expect(check([1, 1, 2, 2], [5, 5, 6, 6], [], { rows: 5 })).toThrow(/1 combination /);
  expect(check([1, 1, 2, 2], [5, 5, 6, 6], [], { diversity: 2 })).toThrow(/1 combination .* 2 sensitive/);
});
