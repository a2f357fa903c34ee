import fc from "fast-check";
import { readTable, tablePoints } from "quorate/io";
import { expect, test } from "vitest";
import { bytesInMemory } from "../../dist/io/files/bytes.js";
import { indexInChunks } from "../../dist/io/formats/csv/read.js";
import { RowIndex } from "../../dist/io/formats/csv/row-index.js";
import { CsvTable } from "../../dist/io/formats/csv/table.js";
import { runSync } from "../../dist/parallel/steps.js";
import { save } from "./helpers.js";

/** All that a table knows about its rows, or the error that it gives instead. */
function outcome(makeIndex) {
  try {
    const table = new CsvTable(makeIndex());
    const { starts, oddities } = table.index;
    const rows = Array.from({ length: table.rowCount }, (_, row) => [
      starts[row + 1],
      oddities[row],
      table.lineOf(row),
    ]);
    return { columns: table.columns, first: starts[0], rows, numbers: table.plainNumbers([2, 1, 0]) };
  } catch (error) {
    return error.message;
  }
}

test("chunks of any size give the rows, lines, numbers and errors of one pass from the top", () => {
  const cell = fc.constantFrom("1", "-2.5", '" 3"', "", "=x", "é", '"a\nb"', '"\n1|2|3\n"', '"q""\r\n"', 'b"c', " 4 ");
  const usual = fc.tuple(cell, cell, cell).map((cells) => cells.join("|"));
  const odd = fc.constantFrom("", "||", " ", "1|2", "1|2|3|", "1|2|3|4", '"open');
  const row = fc.oneof({ arbitrary: usual, weight: 12 }, { arbitrary: odd, weight: 1 });
  const rows = fc.array(fc.tuple(row, fc.constantFrom("\n", "\n", "\r\n", "\r")), { maxLength: 150, size: "max" });
  const manner = [fc.constantFrom(",", " ", "\t"), fc.integer({ min: 1, max: 90 }), fc.boolean(), fc.boolean()];
  let tables = 0;
  fc.assert(
    fc.property(rows, ...manner, (lines, separator, chunkBytes, ragged, quotes) => {
      const text = `${lines.flat().join("")}5|6|7`.replaceAll("|", separator);
      const bytes = bytesInMemory(new TextEncoder().encode(text));
      const body = { start: 0, end: bytes.length, line: 1 };
      const head = { name: "t", columns: [..."abc"], delimiter: separator.charCodeAt(0), quotes, ragged, body };
      const expected = outcome(() => new RowIndex(bytes, head, body).walk());
      const found = outcome(() => {
        const index = new RowIndex(bytes, head, body, [1, 2]);
        runSync(indexInChunks(index, chunkBytes));
        return index;
      });
      expect(found).toEqual(expected);
      tables += typeof expected === "object";
    }),
    { seed: 9, numRuns: 1500 },
  );
  expect(tables).toBeGreaterThan(500);
});

test("a large file is read alike on one and on three threads, and its columns can be read again", async () => {
  const count = 160_000;
  const rowAt = (i) => `${i},${i % 5000 === 7 ? '"two\nlines"' : "a place"},${i / 8},${(count - i) / 4},${i % 9}\n`;
  const path = save(`id,name,x,y,people\n${Array.from({ length: count }, (_, i) => rowAt(i)).join("")}`);
  const coords = Float64Array.from({ length: 2 * count }, (_, i) => (i % 2 ? (count - (i >> 1)) / 4 : i / 16));
  for (const threads of [1, 3]) {
    const table = await readTable(path, { threads });
    expect(table.index.numeric).toEqual([2, 3]);
    for (const column of table.plainNumbers([2, 2])) expect(column.fill(0, 0, 5)[8]).toBe(1);
    const points = tablePoints(table, { weight: "people" });
    expect(points.coords.findIndex((value, i) => value !== coords[i])).toBe(-1);
    expect([points.rows.length, points.weights.at(-1)]).toEqual([count, (count - 1) % 9]);
    expect(table.lineOf(count - 1)).toBe(count + 1 + count / 5000);
  }
  await expect(readTable(path, { threads: 0 })).rejects.toThrow("--threads is 0; it must be a whole number");
});

test("a large file whose rows all lie at its very end is read", async () => {
  const table = await readTable(save(`x,y${"\n".repeat(5e6)}1,2\n3,4\n`));
  expect([...tablePoints(table).coords, table.lineOf(1)]).toEqual([1, 2, 3, 4, 5e6 + 2]);
});
