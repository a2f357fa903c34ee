// The command on tables as analysts have them.
import { readTable, writeTable } from "quorate/io";
import { expect, test } from "vitest";
import { classesOf, covers, fixture, session } from "./session.js";

const MASKED = ["sex", "zip", "dob", "children", "income", "region"];
const patients = () => session({ "in.csv": fixture("patients.csv") });

test.each(["", "--categorical zip"])("ranges of six columns, with two diagnoses in each class %s", async (codes) => {
  const folder = patients();
  const flags = `-m 7 --columns ${MASKED} ${codes} --aggregate range --sensitive diagnosis --diversity 2 --method fast`;
  const { summary, notices } = await folder.anonymize("in.csv", "out.csv", flags);
  const [before, after] = [folder.rows("in.csv"), folder.rows("out.csv")];
  expect(after).toHaveLength(2000);
  const classes = classesOf(after, MASKED);
  expect(classes.length).toBeGreaterThanOrEqual(200);
  expect(classes.filter((rows) => rows.length < 7 || new Set(rows.map((row) => row.diagnosis)).size < 2)).toEqual([]);
  expect(after.filter((row, i) => row.sex === before[i].sex).length).toBeGreaterThanOrEqual(1900);
  expect(after.filter((row, i) => !MASKED.every((column) => covers(row[column], before[i][column])))).toEqual([]);
  const kinds = ["category", codes ? "code" : "number", "date", "number", "number", "category"];
  expect(summary.columnLosses).toMatchObject(MASKED.map((column, i) => ({ column, kind: kinds[i] })));
  expect(/"zip" looks like codes.*--categorical/.test(notices)).toBe(!codes);
});

test("rounded means keep whole children and days, and a missing income blanks nothing else", async () => {
  const folder = patients();
  await folder.anonymize("in.csv", "out.csv", "-m 5 --columns sex,dob,children,income --round --method fast");
  for (const { sex, dob, children, income } of folder.rows("out.csv")) {
    expect(`${sex} ${dob} ${children} ${income}`).toMatch(/^[FM] \d{4}-\d\d-\d\d \d \d*$/);
  }
});

test("the region of two is refused with the flag that pools it or leaves it out", async () => {
  const folder = patients();
  const flags = "-m 5 --columns sex,age --by region --method fast";
  await expect(folder.anonymize("in.csv", "out.csv", flags)).rejects.toThrow(
    /"Island" has 2 records.*--small-strata pool/,
  );
  await folder.anonymize("in.csv", "out.csv", `${flags} --small-strata pool`);
  const pooled = folder.rows("out.csv").filter(({ region }) => region.includes("Island"));
  expect(pooled.length).toBeLessThan(30);
  expect(new Set(pooled.map(({ region }) => region))).toEqual(new Set(["{Island, N}"]));
  await folder.anonymize("in.csv", "out.csv", `${flags} --small-strata suppress`);
  expect(folder.rows("out.csv").map(({ id }) => +id)).toEqual([...new Array(2000).keys()].slice(2));
});

test("top codes, stray words and a decimal comma", async () => {
  const folder = session({
    "in.csv": "age;dose;site\r\n85;1,5;a\r\n90+;2,25;a\r\n20;refused;a\r\n30;7;a\r\n40;1;b\r\n",
  });
  const flags = "-m 2 --columns age,dose --by site --small-strata suppress";
  const { notices } = await folder.anonymize("in.csv", "out.csv", `${flags} --aggregate range`);
  const [old, young] = ["[85, 90+];[1,5, 2,25];a\r\n", "[20, 30];7 or missing;a\r\n"];
  expect(folder.read("out.csv")).toBe(`age;dose;site\r\n${old}${old}${young}${young}`);
  expect(notices).toMatch(/90 for "90\+".*missing, such as "refused"/s);
  await folder.anonymize("in.csv", "out.csv", `${flags} --missing mask`);
  expect(folder.read("out.csv")).toBe(`age;dose;site\r\n${"87,5;1,875;a\r\n".repeat(2)}${"25;;a\r\n".repeat(2)}`);
});

test.each([
  ["born\n19800101\n19801231\n", "born\n1980-07-02\n1980-07-02\n"],
  ["id,sex,note\n,F,\n,F,\n7,,\n8,,\n,M,\n,M,\n", "sex,note\nF,\nF,\n,\n,\nM,\nM,\n", "--columns sex --drop id"],
  ["band\n10-20\n10-20\n", "band\n10-20\n10-20\n"],
])("%j is released as %j", async (content, expected, flags = "--columns 1") => {
  const folder = session({ "in.csv": content });
  await folder.anonymize("in.csv", "out.csv", `-m 2 ${flags}`);
  expect(folder.read("out.csv")).toBe(expected);
});

test("a category that stays pure keeps its type", async () => {
  const records = [1, 2, 3, 4].map((age) => ({ smokes: age % 2 === 0, grade: age % 2 }));
  const folder = session({ "in.json": JSON.stringify(records) });
  await folder.anonymize("in.json", "out.json", "-m 2 --categorical smokes,grade");
  expect(JSON.parse(folder.read("out.json"))).toEqual(records);
});

test("a height in a position is masked with it", async () => {
  const rows = [1, 2, 3, 4].map((i) => `"10.${i}5,60.${i}5,77${i}"\n`);
  const folder = session({ "in.csv": `coordinates\n${rows.join("")}` });
  await folder.anonymize("in.csv", "out.csv", "-m 2");
  expect(new Set(folder.rows("out.csv").map(({ coordinates }) => coordinates)).size).toBe(2);
  expect(folder.read("out.csv")).not.toMatch(/,77\d"/);
});

test.each(["parquet", "xlsx", "gpkg", "shp", "geojson"])("from and to %s, less a small stratum", async (extension) => {
  const rows = [0, 1, 2, 3, 4].map(
    (i) => `${50 + i},${i * i},${"FFMMM"[i]},200${i}-01-01,${"baaaa"[i]},${"xyzxy"[i]}\n`,
  );
  const folder = session({
    "in.csv": `lat,lon,sex_at_first_visit,date_of_birth,site,diagnosis_at_entry\n${rows.join("")}`,
  });
  await writeTable(await readTable(folder.path("in.csv")), folder.path(`in.${extension}`));
  const flags = "-m 2 --columns lat,lon,sex_at_first_visit,date_of_birth --by site --small-strata suppress";
  await folder.anonymize("in.csv", `csv.${extension}`, `${flags} --sensitive diagnosis_at_entry --diversity 2`);
  await folder.anonymize(
    `in.${extension}`,
    `out.${extension}`,
    "-m 2 --columns lat,lon --by site --small-strata suppress",
  );
  for (const name of ["csv", "out"]) {
    const table = await readTable(folder.path(`${name}.${extension}`));
    const texts = [0, 1, 2, 3].map((row) => table.columns.map((_, column) => table.text(row, column)));
    expect(table.rowCount).toBe(4);
    expect(texts.map((cells) => cells.filter((cell) => /^[xyz]$/.test(cell))).join("")).toBe("yzxy");
    expect(texts.flat().filter((cell) => /^5\d$/.test(cell))).toEqual([]);
  }
});

test.each([
  ["--columns sex --sensitive sex", /"sex" is to be masked, so it cannot be in --sensitive/],
  ["--columns sex --diversity 2", /--diversity needs --sensitive/],
  ["--columns sex --small-strata pool", /--small-strata needs --by/],
  ["--columns sex --sensitive diagnosis --diversity 5", /4 distinct sensitive values.*--diversity 5/],
  ["--columns sex --sensitive diagnosis --sensitive age", /one column only/],
  ["--columns sex,income --strict", /57 records with a missing value.*"income"/],
  ["--columns sex --crs EPSG:25832", /--crs is for/],
  ["", /Name the columns to mask/],
])("refuses %s", async (flags, message) => {
  await expect(patients().anonymize("in.csv", "out.csv", `-m 3 ${flags}`)).rejects.toThrow(message);
});
