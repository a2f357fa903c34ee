import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { readTable, writeTable } from "quorate/io";
import { expect, test } from "vitest";
import { InputError } from "../../dist/errors.js";
import { tablePoints } from "../../dist/io/columns/points.js";
import { bytesInMemory } from "../../dist/io/files/bytes.js";
import { wouldRunAsFormula } from "../../dist/io/formats/csv/formula.js";
import { planCsv, readCsvPiece } from "../../dist/io/formats/csv/pieces.js";
import { csvChunks } from "../../dist/io/formats/csv/write.js";
import { JsonCursor } from "../../dist/io/formats/json/cursor.js";
import { parseTable } from "../../dist/io/formats/parse.js";
import { parseAngle, parsePair } from "../../dist/io/geo/angles.js";
import { printNumber } from "../../dist/io/numbers/print.js";
import { scanNumber } from "../../dist/io/numbers/scan.js";
import { readings } from "../../dist/io/numbers/written.js";
import { planOutput } from "../../dist/io/output/plan.js";
import { cellJson } from "../../dist/io/table/cells.js";
import { newPath, save, texts } from "./helpers.js";

const encode = (text) => new TextEncoder().encode(text);
const check = (property, numRuns) => fc.assert(property, { seed: 4, numRuns });
const scan = (text) => scanNumber(encode(text), 0, encode(text).length, 46);
const textOf = (units, maxLength) => fc.string({ unit: fc.constantFrom(...units), maxLength, size: "max" });

test("the number scanner agrees with Number on digits of any length", () => {
  const digits = textOf([..."0123456789"], 14);
  const written = fc.tuple(fc.constantFrom("", "-", "+"), digits, digits, fc.constantFrom("", "", "", "e5", "E-20"));
  check(
    fc.property(written, ([sign, whole, fraction, exponent]) => {
      const text = `${sign}${whole}.${fraction}${exponent}`;
      return Object.is(scan(text), Number(text));
    }),
    20_000,
  );
  for (const tie of ["9007199254740993", "9007199254740995", "4503599627370496.5", "4503599627370497.5"]) {
    expect(scan(tie)).toBe(Number(tie));
  }
  for (const text of ["", "-", ".", "1e", "0x10", "Infinity", "1e999", "1.2.3", "1 2"]) expect(scan(text)).toBeNaN();
});

test("numbers are printed as briefly as String does, and read back exactly", () => {
  const out = new Uint8Array(32);
  const scaled = fc.tuple(fc.noBias(fc.integer()), fc.noBias(fc.integer({ min: 1 })), fc.integer({ min: -8, max: 15 }));
  const values = fc.oneof(
    scaled.map(([a, b, power]) => (a / b) * 10 ** power),
    scaled.map(([a, , power]) => Number(`${a}e${power - 12}`)),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  );
  check(
    fc.property(values, (value) => {
      const text = new TextDecoder().decode(out.subarray(0, printNumber(out, 0, value, 46)));
      return Number(text) === value && text.length === String(value).length && scan(text) === value;
    }),
    30_000,
  );
});

test("numbers are read as each locale writes them", () => {
  const locales = [
    ["en-US", "."],
    ["en-IN", "."],
    ["de-CH", "."],
    ["de-DE", ","],
    ["fr-FR", ","],
    ["sv-SE", ","],
  ];
  check(
    fc.property(fc.integer(), fc.constantFrom(...locales), (cents, [locale, mark]) => {
      expect(readings((cents / 100).toLocaleString(locale))[mark]).toBe(cents / 100);
    }),
    500,
  );
});

test("degrees, minutes and seconds are read in any usual form", () => {
  const forms = [
    (d, m, s, h) => `${d}°${m}'${s}"${h}`,
    (d, m, s, h) => `${h} ${d}° ${m}′ ${s}″`,
    (d, m, s, h) => `${d}º${m}’${String(s).replace(".", ",")}'' ${h}`,
    (d, m, s, h) => `${d} ${m} ${s} ${h}`,
    (d, m, s, h) => `${h === "S" ? "-" : ""}${d}:${m}:${s}`,
  ];
  const parts = [fc.nat(89), fc.nat(59), fc.nat(599), fc.constantFrom("N", "S"), fc.constantFrom(...forms)];
  check(
    fc.property(...parts, (d, m, tenths, letter, form) => {
      const degrees = (letter === "S" ? -1 : 1) * (d + m / 60 + tenths / 36000);
      const text = form(d, m, tenths / 10, letter);
      expect(parseAngle(text).degrees).toBeCloseTo(degrees, 10);
      expect(parsePair(`${text}, 2°30'W`).map((angle) => angle.degrees)).toEqual([parseAngle(text).degrees, -2.5]);
    }),
    300,
  );
  for (const text of ["48°61'N", "N 48 S", "-48N", "48.5 30", "12 Main"]) expect(parseAngle(text)).toBeUndefined();
});

const field = textOf(
  ["a", "é", "😀", "1", ".", ",", ";", "\t", '"', "\n", "\r", " ", "=", "-", "+", "@", "＝", "\u00a0"],
  4,
);
const csvFile = fc
  .record({
    rows: fc.array(fc.tuple(field, field, fc.boolean(), fc.constantFrom("\n", "\r\n", "\r", "\n\n", "\n  \n")), {
      minLength: 1,
    }),
    delimiter: fc.constantFrom(",", ";", "\t"),
  })
  .map(({ rows, delimiter }) => {
    const quote = (text, always) =>
      always || /["\r\n]/.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
    const lines = rows.map(([a, b, always, end], i) => [quote(a, always), i, quote(b, always)].join(delimiter) + end);
    const cells = rows.map(([a, b], i) => [a, String(i), b]);
    return { delimiter, cells, text: `${["a", "x", "b"].join(delimiter)}\n${lines.join("")}` };
  });

test("any CSV is read cell for cell, and is written so that another parser finds the same cells, guarded", async () => {
  await check(
    fc.asyncProperty(csvFile, async ({ delimiter, cells, text }) => {
      const table = await parseTable({ name: "test", bytes: bytesInMemory(encode(text)) });
      expect(texts(table)).toEqual(cells);
      const chunks = csvChunks(planOutput(table, delimiter === "\t" ? "tsv" : "csv", {}));
      const guarded = cells.map((row) => row.map((cell) => (wouldRunAsFormula(cell) ? `'${cell}` : cell)));
      expect(parse(Buffer.concat([...chunks]), { delimiter, from: 2 })).toEqual(guarded);
    }),
    1500,
  );
});

test("a file read in pieces, or across the reader's windows, has the same rows, lines and output", async () => {
  const rows = Array.from(
    { length: 30_000 },
    (_, i) => `${i},"two\r\nlines ${"é".repeat(i % 40)}",${i % 90}.5,2.25\r\n`,
  );
  const path = save(`\ufeffTitle\r\nid,note,lat,lon\r\n${rows.join("")}Total,,,\r\n`);
  const whole = await readTable(path);
  const plan = JSON.parse(JSON.stringify(planCsv(path, 300_000)));
  const pieces = plan.pieces.map((_, piece) => readCsvPiece(plan, piece));
  expect(pieces.length).toBeGreaterThan(5);
  expect([whole.rowCount, whole.lineOf(29_999)]).toEqual([30_000, 60_001]);
  expect(pieces.flatMap(texts).join()).toBe(texts(whole).join());
  expect(pieces.at(-1).lineOf(pieces.at(-1).rowCount - 1)).toBe(60_001);
  const out = newPath("csv");
  await writeTable(whole, out);
  const parts = pieces.flatMap((piece, i) => [...csvChunks(planOutput(piece, "csv", {}), { header: i === 0 })]);
  expect(Buffer.concat(parts).equals(readFileSync(out))).toBe(true);
});

test("JSON values come back as JSON.parse gives them", () => {
  check(
    fc.property(fc.json({ stringUnit: "grapheme" }), fc.nat(2), (json, indent) => {
      const text = JSON.stringify({ 1: JSON.parse(json) }, null, indent);
      expect(JSON.parse(cellJson(new JsonCursor(encode(text), "test").value()))).toEqual(JSON.parse(text));
    }),
    500,
  );
});

test("arbitrary text gives points or an InputError", async () => {
  const units = ['"', ",", ";", "\n", " ", "1", "2.5", "x", "y", "lat", "[", "]", "{", "}", ":", "null", "POINT(", ")"];
  await check(
    fc.asyncProperty(textOf(units, 14), fc.constantFrom("a.csv", "a.json", "a.tsp"), async (text, name) => {
      try {
        expect(
          tablePoints(await parseTable({ name, bytes: bytesInMemory(encode(text)) })).coords.every(Number.isFinite),
        ).toBe(true);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    5000,
  );
});
