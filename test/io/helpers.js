import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import { readTable, tablePoints } from "quorate/io";
import { afterAll } from "vitest";

export const folder = mkdtempSync(join(tmpdir(), "quorate-io-"));
afterAll(() => rmSync(folder, { recursive: true }));

let count = 0;

export function newPath(extension) {
  return join(folder, `${count++}.${extension}`);
}

export function save(content, extension = "csv") {
  const path = newPath(extension);
  writeFileSync(path, content);
  return path;
}

/** The table, points and notices of a file. `options` serve both the reading and the points. */
export async function open(path, options = {}) {
  const notices = [];
  const all = { ...options, onNotice: (notice) => notices.push(notice) };
  const table = await readTable(path, all);
  const points = tablePoints(table, all);
  return { table, points, coords: [...points.coords], notices: notices.join("\n") };
}

export function load(content, { extension, ...options } = {}) {
  return open(save(content, extension), options);
}

export function texts(table) {
  return Array.from({ length: table.rowCount }, (_, row) => table.columns.map((_, column) => table.text(row, column)));
}

export function featureCollection(features, members = {}) {
  return JSON.stringify({ type: "FeatureCollection", ...members, features });
}

export function pointFeature(coordinates, properties = {}, members = {}) {
  return { type: "Feature", ...members, geometry: coordinates && { type: "Point", coordinates }, properties };
}

export function fixture(name) {
  return fileURLToPath(new URL(`../fixtures/inputs/${name}`, import.meta.url));
}

/** A zip archive of these paths and contents. */
export function zipped(files, options) {
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])), options);
}

/** The files of a workbook whose only sheet has these rows of XML. */
export function workbookParts(rows, others) {
  return {
    "xl/workbook.xml": '<workbook><sheets><sheet name="a" r:id="1"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": '<r><Relationship Id="1" Type="a/worksheet" Target="/xl/worksheets/sheet1.xml"/></r>',
    "xl/worksheets/sheet1.xml": `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
    ...others,
  };
}
