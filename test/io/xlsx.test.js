import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { readTable, textColumn, writeTable } from "quorate/io";
import readWorkbook from "read-excel-file/node";
import { expect, test } from "vitest";
import { fixture, newPath, open, save, texts, workbookParts, zipped } from "./helpers.js";

const column = async (path, options) => textColumn(await readTable(path, options), "v");
const sheetOf = (path) => Buffer.from(unzipSync(readFileSync(path))["xl/worksheets/sheet1.xml"]).toString();
const workbook = (rows, parts) => save(zipped(workbookParts(rows, parts)), "xlsx");

test.each([
  ["times", ["08:30", "36:00:00", "2024-01-01T08:00:00", "2024-01-01T01:00:00", "2024-01-01", "1900-01-01"]],
  ["date1904", ["2024-01-01", "2024-01-01"]],
  ["iso-time", ["08:30:00", "b"]],
  ["hidden", ["new", "new"]],
  ["chartsheet", ["a", "b"]],
])("%s.xlsx gives what a spreadsheet shows, and again once written", async (name, expected) => {
  const table = await readTable(fixture(`${name}.xlsx`));
  const out = newPath("xlsx");
  await writeTable(table, out);
  expect([textColumn(table, "v"), await column(out)]).toEqual([expected, expected]);
});

test("dates and times are written to a workbook as the numbers that they were", async () => {
  const out = newPath("xlsx");
  await writeTable(await readTable(fixture("times.xlsx")), out);
  const stored = (path) => [...sheetOf(path).matchAll(/r="C[2-7]"[^>]*><v>([^<]*)/g)].map(([, value]) => value);
  const [{ data }] = await readWorkbook(out);
  expect(data[3][2]).toEqual(new Date("2024-01-01T08:00Z"));
  expect(stored(out)).toHaveLength(6);
  expect(stored(out)).toEqual(stored(fixture("times.xlsx")));
});

test("a hidden sheet is read when it is named", async () => {
  expect(await column(fixture("hidden.xlsx"), { sheet: "old" })).toEqual(["old", "old"]);
});

test("a far row number costs nothing", async () => {
  expect((await open(fixture("far-empty-row.xlsx"), { columns: ["1", "2"] })).coords).toEqual([1, 2, 2, 4, 3, 6]);
  const far = '<row><c><v>1</v></c></row><row r="2000000000"><c r="A2000000000"><v>2</v></c><c r="XFD1"/></row>';
  const table = await readTable(workbook(far));
  expect([texts(table), table.lineOf(1)]).toEqual([[["1"], ["2"]], 2_000_000_000]);
});

test.each([
  ["0.00E+00", 1.5, "1.5"],
  ["#,##0 &quot;days&quot;;[Red]\\-0\\ \\m", 45292, "45292"],
  ["General_)", 45292, "45292"],
  ["[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", 45292, "2024-01-01"],
  ["yyyy&quot;年&quot;m&quot;月&quot;", 45292, "2024-01-01"],
  ["mmmm", 59, "1900-02-28"],
  ["d/m/y", 60, "1900-02-29"],
  ["d/m/y", 61, "1900-03-01"],
  ["d/m/y", -1, "1899-12-29"],
  ["d/m/y", 1e9, "1000000000"],
  ["h:mm", 45292.5, "2024-01-01T12:00:00"],
  ["h:mm", 0.5 + 1 / 86400, "12:00:01"],
  ["mm:ss.000", 1.25 / 86400, "00:00:01.250"],
  ["[h]:mm", -1.5, "-36:00"],
  ["[mm]", 100, "2400:00"],
])("under the format %s, %d is %s", async (format, value, expected) => {
  const styles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="${format}"/></numFmts>
    <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="164"/></cellXfs></styleSheet>`;
  const path = workbook(`<row><c s="1"><v>${value}</v></c><c><v>2</v></c></row>`, { "xl/styles.xml": styles });
  expect(texts(await readTable(path, { header: false }))).toEqual([[expected, "2"]]);
});

test("every kind of cell is read", async () => {
  const strings =
    "<x:sst><x:si><x:r><x:t>東</x:t></x:r><x:r><x:t>京</x:t></x:r><x:rPh><x:t>とう</x:t></x:rPh></x:si></x:sst>";
  const cells = [
    ['t="s"', "0", "東京"],
    ['t="str"', "a_x000D_&amp;&#x1F600;_x005F_x0041_", "a\r&😀_x0041_"],
    ['t="b"', "1", "true"],
    ['t="e"', "#N/A", ""],
    ['t="d"', "2024-01-01T01:00:00Z", "2024-01-01T01:00:00"],
    ['t="d"', "1900-01-01", "1900-01-01"],
    ["", "12345678901234567891", "12345678901234567891"],
  ];
  const row = cells.map(([type, value]) => `<c ${type}><f>A1</f><v>${value}</v></c>`).join("");
  const table = await readTable(workbook(`<row>${row}</row>`, { "xl/sharedStrings.xml": strings }), { header: false });
  expect(texts(table)).toEqual([cells.map(([, , text]) => text)]);
});

test.each([
  ["a text that is not there", '<row r="7"><c t="s"><v>3</v></c></row>', /damaged cell in row 7/],
  ["a column beyond all limits", '<row><c r="ZZZZZZZ1"><v>3</v></c></row>', /damaged cell/],
  ["broken XML", "<row><c></row>", /sheet1.xml" in .* is damaged or incomplete XML/],
])("refuses a workbook with %s", async (_, rows, message) => {
  await expect(readTable(workbook(rows))).rejects.toThrow(message);
});
