// Random releases, recounted from the written file without the command's own recount.
import { existsSync } from "node:fs";
import { InfeasibleError } from "quorate";
import { readTable } from "quorate/io";
import { expect, test } from "vitest";
import { seeded } from "../support/inputs.js";
import { classesOf, covers, csvOf, session } from "./session.js";

const NUMBERS = {
  age: (random) => (random() < 0.05 ? "90+" : String(random.between(18, 89))),
  pay: (random) => String(random.between(-400, 4000) / 8),
};
const OTHERS = {
  born: (random) => `19${random.between(40, 99)}-0${random.between(1, 9)}-1${random.between(0, 9)}`,
  sex: (random) => random.pick(["F", "M"]),
  job: (random) => random.pick(["cook", "nurse", "clerk, senior", 'a "smith"', "{x}"]),
  ward: (random) => `${random.pick(["AB", "AC", "XY"])}${random.between(10, 13)}`,
};
const PLACE = { lat: (random) => (50 + random()).toFixed(4), lon: (random) => (10 + random()).toFixed(4) };
const FORMATS = ["csv", "csv", "tsv", "json", "jsonl", "parquet", "xlsx", "geojson", "gpkg"];

function drawCase(seed) {
  const random = seeded(seed);
  const makers = random.pick([NUMBERS, NUMBERS, PLACE, { ...NUMBERS, ...OTHERS }, { ...NUMBERS, ...OTHERS }, OTHERS]);
  const masked = Object.keys(makers).filter((_, i) => makers === PLACE || i === 0 || random() < 0.6);
  const strata = ["region", "shift"].slice(0, random.between(0, 2));
  const gaps = random.pick([0, 0.03, 0.1, 0.3]);
  const orBlank = (value) => (random() < gaps ? "" : value);
  const rows = random.list(random.between(6, 50), (id) => ({
    id: String(id),
    ...Object.fromEntries(masked.map((column) => [column, orBlank(makers[column](random))])),
    region: orBlank(random() < 0.06 ? random.pick(["Island", "Cape"]) : random.pick(["North", "South"])),
    shift: random.pick(["1", "1", "2"]),
    illness: orBlank(random.pick(["flu", "flu", "gout", "mumps"])),
  }));
  const onGlobe = makers === PLACE;
  const flags = {
    "min-size": random.between(2, 5),
    columns: masked.join(),
    aggregate: onGlobe ? "mean" : random.pick(["mean", "median", "range"]),
    by: strata.join() || undefined,
    "small-strata": strata.length > 0 ? random.pick([undefined, "pool", "pool", "suppress"]) : undefined,
    missing: onGlobe ? undefined : random.pick([undefined, undefined, "mask", "empty"]),
    sensitive: "illness",
    diversity: random.pick([undefined, undefined, 2, 3]),
    method: "fast",
  };
  const line = Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : `--${flag} ${value}`));
  if (random() < 0.3) line.push("--round");
  return { rows, masked, strata, flags, line: line.join(" "), output: `out${seed}.${random.pick(FORMATS)}` };
}

async function readBack(folder, name) {
  if (name.endsWith(".csv")) return folder.rows(name);
  const table = await readTable(folder.path(name));
  const cells = (row) => table.columns.map((column, i) => [column, table.text(row, i)]);
  return Array.from({ length: table.rowCount }, (_, row) => Object.fromEntries(cells(row)));
}

function isSkewed(members) {
  const known = members.filter(({ illness }) => illness);
  return classesOf(known, ["illness"]).some(({ length }) => length / known.length >= 0.9);
}

test("no combination of masked cells and strata, blank or not, is rare or gives a sensitive value away", async () => {
  const folder = session();
  const seen = { released: 0, refused: 0, emptied: 0, leftOut: 0, pooled: 0 };
  for (let seed = 0; seed < 250; seed++) {
    const { rows, masked, strata, flags, line, output } = drawCase(seed);
    const name = `seed ${seed}: ${line} -o ${output}`;
    folder.write("in.csv", csvOf(rows));
    const { summary, error } = await folder.anonymize("in.csv", output, line).catch((error) => ({ error }));
    if (error) {
      expect(error, name).toBeInstanceOf(InfeasibleError);
      expect(existsSync(folder.path(output)), name).toBe(false);
      seen.refused++;
      continue;
    }
    const written = await readBack(folder, output);
    expect(written.length, name).toBe(rows.length - summary.leftOut);
    if (flags["small-strata"] !== "suppress") expect(summary.leftOut, name).toBe(0);
    const classes = classesOf(written, [...masked, ...strata]);
    const diversities = classes.map((members) => new Set(members.map(({ illness }) => illness).filter(Boolean)).size);
    expect(Math.min(...classes.map(({ length }) => length)), name).toBeGreaterThanOrEqual(flags["min-size"]);
    expect(Math.min(...diversities), name).toBeGreaterThanOrEqual(flags.diversity ?? 0);
    expect(summary.disclosure, name).toEqual({
      classes: classes.length,
      singleValued: diversities.filter((count) => count === 1).length,
      skewedRecords: classes.filter(isSkewed).flat().length,
      leastDiversity: Math.min(...diversities),
    });

    for (const row of written) {
      const original = rows[row.id];
      expect(row.illness, name).toBe(original.illness);
      if (flags.missing !== "mask" && masked.some((column) => original[column] === "")) continue;
      const told = masked.filter((column) => flags.aggregate === "range" || /sex|job|ward/.test(column));
      for (const column of [...told, ...strata]) {
        expect(covers(row[column], original[column]), `${name}: ${row[column]} for ${original[column]}`).toBe(true);
      }
    }
    seen.released++;
    seen.emptied += Number(summary.suppressed > summary.leftOut);
    seen.leftOut += Number(summary.leftOut > 0);
    seen.pooled += Number(summary.pooled > 0);
  }
  expect(seen.released).toBeGreaterThan(150);
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(10);
});
