import { anonymize } from "quorate";
import { readTable } from "quorate/io";
import { expect, test } from "vitest";
import { seeded } from "../support/inputs.js";
import { classesOf, csvOf, fixture, session } from "./session.js";

async function run(content, flags, output = "out.csv") {
  const folder = session({ "in.csv": content });
  return { ...(await folder.anonymize("in.csv", output, `${flags} --method fast`)), folder };
}

/** For each masked column that a notice names, the columns that give it back. */
const copiesIn = (notices) =>
  Object.fromEntries(
    Array.from(notices.matchAll(/values of "(.*?)" seem to remain in "(.*?)"\. /g), ([, name, list]) => [
      name,
      list.split('", "'),
    ]),
  );

test("a category's code is named, and so is a code's category", async () => {
  const named = async (flags) => copiesIn((await run(fixture("twin-column.csv"), `-m 5 ${flags}`)).notices);
  expect(await named("--columns age,schooling")).toEqual({ schooling: ["schooling_code"] });
  expect(await named("--columns age,schooling_code")).toEqual({ schooling_code: ["schooling"] });
  expect(await named("--columns age,schooling --drop schooling_code")).toEqual({});
  expect(await named("--columns age,schooling --by schooling_code --small-strata suppress")).toEqual({});
});

test.each([
  [40, false],
  [400, true],
  [8000, false],
])("among %i records (sorted: %s), each twin of a category is named, and nothing else", async (count, isSorted) => {
  const random = seeded(count);
  const rows = random.list(count, (id) => {
    const [job, zip] = [random.between(0, 3), `Z${random.between(1000, 9999)}`];
    return {
      ...{ job: ["cook", "clerk", "nurse", "pilot"][job], zip },
      code: [7, 2, 9, 4][job],
      mistyped: count > 100 && id % 50 === 0 ? "k0" : `k${job}`,
      team: `T${job + 4 * random.between(0, 2)}`,
      address: `${random.between(1, 99)} High St, ${zip}`,
      ...{ id: `P${id}`, constant: "x", coin: random.pick(["a", "b"]), pay: random.between(1000, 9000) },
      rare: id === 3 ? "yes" : "no",
      related: random() < 0.5 ? `r${job}` : `r${random.between(0, 3)}`,
    };
  });
  if (isSorted) rows.sort((a, b) => a.code - b.code);
  const { notices } = await run(csvOf(rows), "-m 4 --columns job,zip", null);
  expect(copiesIn(notices)).toEqual({ job: ["code", "mistyped", "team"], zip: ["address"] });
});

test.each(["out.csv", "out.json", "out.xlsx"])("amounts in two spellings are one value, also in %s", async (output) => {
  const { folder } = await run(fixture("pay.csv"), "-m 3 --columns age --sensitive pay --diversity 2", output);
  const table = await readTable(folder.path(output));
  const rows = [0, 1, 2, 3, 4, 5].map((row) => ({ age: table.text(row, 0), pay: Number(table.text(row, 1)) }));
  for (const members of classesOf(rows, ["age"])) expect(classesOf(members, ["pay"])).toHaveLength(2);
});

test("the decimal mark of the table decides what an amount is", async () => {
  const content = "age;pay\n20;1.500\n21;1500\n60;1,500\n61;1500\n";
  const flags = "-m 2 --columns age --sensitive pay";
  const { folder } = await run(content, `${flags} --decimal , --diversity 2`);
  expect(folder.read("out.csv")).not.toMatch(/^20[,.]5;/m);
  expect((await run(content.replace("1,500", "7"), `${flags} --decimal .`)).summary.disclosure.singleValued).toBe(0);
});

test("unknown is no sensitive value, and a notice says so", async () => {
  const { folder, notices } = await run(fixture("dx.csv"), "-m 3 --columns age --sensitive dx --diversity 2");
  expect(notices).toMatch(/Took "unknown" in "dx" as missing/);
  for (const rows of classesOf(folder.rows("out.csv"), ["age"])) {
    expect(new Set(rows.map(({ dx }) => dx).filter((dx) => dx !== "unknown")).size).toBeGreaterThan(1);
  }
});

const disclosureOf = (sensitive) =>
  anonymize(
    sensitive.map(() => [0]),
    { minSize: sensitive.length, sensitive },
  ).disclosure;

test.each([
  [1, [50000, "50000.00", "5e4", "$50,000", " 50 000"]],
  [1, ["0", "-0", "0.0", 0]],
  [1, ["2,5", "2,50"]],
  [1, ["2020-01-31", "31 Jan 2020", "2020-01-31T00:00:00Z", new Date("2020-01-31")]],
  [1, ["Hay fever", "HAY  FEVER "]],
  [1, ["Sjögren", "Sjo\u0308gren"]],
  [1, [true, "Yes", "y", 1, "TRUE"]],
  [1, ["hiv", "Unknown", "not_stated", "Prefer not to say", "NA", "", null]],
  [2, ["hiv", "None"]],
  [2, ["yes", "no", "N", false]],
  [2, ["fever of unknown origin", "flu"]],
  [2, ["12345678901234567890", "12345678901234567891"]],
  [3, ["1", "y", "2"]],
])("there are %i values in %j", (count, sensitive) => {
  expect(disclosureOf(sensitive).leastDiversity).toBe(count);
});

test.each([
  [9, 1, 0, 10],
  [8, 1, 0, 0],
  [9, 1, 5, 15],
  [0, 0, 4, 0],
])("a class of %i alike, %i others and %i missing has %i skewed records", (alike, others, missing, skewedRecords) => {
  const sensitive = Object.entries({ a: alike, b: others, "": missing }).flatMap(([value, n]) => Array(n).fill(value));
  expect(disclosureOf(sensitive)).toMatchObject({ skewedRecords });
});

test("the summary counts the records of skewed classes, where none has a single value", () => {
  const rows = Array.from({ length: 40 }, (_, i) => ({ age: i < 20 ? 20 : 60, dx: i === 0 || i > 29 ? "flu" : "hiv" }));
  const { stdout } = session({ "in.csv": csvOf(rows) }).run("anonymize in.csv -m 20 --columns age --sensitive dx");
  expect(stdout).toMatch(/0 of 2 classes share a single value.*\n20 records are in classes where one value has 90%/);
});

test.each(["mean", "median"])("a %s of one known value is emptied, and counts as lost", async (aggregate) => {
  const { folder, notices, summary } = await run(
    fixture("sole.csv"),
    `-m 3 --columns dept,salary --aggregate ${aggregate}`,
  );
  expect(folder.rows("out.csv").map(({ salary }) => salary)).toEqual(Array(6).fill(""));
  expect(notices).toMatch(/Emptied "salary" in 2 clusters/);
  expect(summary.columnLosses[1].loss).toBeCloseTo(100);
  const dates = [null, null, new Date(0)].map((date) => ["a", date]);
  expect(anonymize(dates, { minSize: 3, aggregate }).records[0]).toEqual(["a", null]);
});

test("a range of one known value, and a mean of two, get a notice", async () => {
  const thin = /In 2 clusters, fewer than 3 records have a value of "salary"/;
  expect((await run(fixture("sole.csv"), "-m 3 --columns dept,salary --aggregate range")).notices).toMatch(thin);
  const two = "dept,salary\na,\na,10\na,20\nb,\nb,80\nb,90\n";
  expect((await run(two, "-m 3 --columns dept,salary")).notices).toMatch(thin);
  expect((await run(two.replaceAll(",\n", ",50\n"), "-m 3 --columns dept,salary")).notices).toBe("");
});

test("--missing mask is not advised for positions, which refuse it", () => {
  const content = "lat,lon\n1,1\n1,2\n,\n,\n";
  const { stdout } = session({ "in.csv": `id,${content.replace(/\n(?=.)/g, "\np,")}` }).run("anonymize in.csv -m 2");
  expect(stdout).toMatch(/emptied in 2 records with a missing value\.\n/);
});
