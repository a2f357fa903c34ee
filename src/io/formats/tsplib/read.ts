// TSPLIB (Reinelt, 1991): "KEY : value" lines, then sections of numbered nodes.
import { InputError } from "../../../errors.js";
import { decodeUtf8 } from "../../files/bytes.js";
import { checkSize, LIMITS } from "../../limits.js";
import { plainNumber } from "../../numbers/written.js";
import { MemoryTable } from "../../table/memory-table.js";
import type { Cell, Position, ReadOptions, Table } from "../../types.js";
import { counted, quoted } from "../../wording.js";
import type { Source } from "../format.js";

interface Entry {
  fields: string[];
  line: number;
}

export function readTsplib({ name, bytes }: Source, options: ReadOptions): Table {
  checkSize(name, bytes.length, LIMITS.stringBytes, "TSPLIB");
  const { keys, sections } = splitSections(decodeUtf8(bytes.read(0, bytes.length)));
  const type = keys.get("EDGE_WEIGHT_TYPE")?.toUpperCase() ?? "EUC_2D";
  const nodes = sections.get("NODE_COORD_SECTION");
  if (!nodes) throw new InputError(`${name} has no NODE_COORD_SECTION, so its nodes have no coordinates.`);
  if (!["EUC_2D", "EUC_3D", "CEIL_2D", "GEO"].includes(type)) {
    options.onNotice?.(
      `${name} defines distances of type ${quoted(type)}, but --metric decides how they are measured.`,
    );
  }
  const dims = type.endsWith("_3D") || keys.get("NODE_COORD_TYPE") === "THREED_COORDS" ? 3 : 2;
  const ragged = nodes.find(({ fields }) => fields.length !== dims + 1);
  if (ragged) {
    const found = quoted(ragged.fields.join(" "));
    throw new InputError(
      `Line ${ragged.line} of ${name} must be a node's number and ${dims} coordinates, not ${found}.`,
    );
  }
  const declared = Number(keys.get("DIMENSION") ?? nodes.length);
  if (declared !== nodes.length) {
    throw new InputError(`${name} lists ${counted(nodes.length, "node")}, but its DIMENSION is ${declared}.`);
  }

  const columns = ["id", "x", "y", "z"].slice(0, dims + 1);
  const cells: Cell[][] = columns.map((_, field) => nodes.map(({ fields }) => fields[field]));
  let position: Position = { columns: [1, 2, 3].slice(0, dims), geographic: false };
  if (type === "GEO") {
    position = { columns: [columns.length + 1, columns.length], geographic: true, derived: [1, 2] };
    columns.push("latitude", "longitude");
    cells.push(...[1, 2].map((field) => nodes.map(({ fields }) => decimalDegrees(plainNumber(fields[field])))));
  }
  const demands = new Map(sections.get("DEMAND_SECTION")?.map(({ fields }) => [Number(fields[0]), fields[1]]));
  if (demands.size > 0) {
    columns.push("demand");
    cells.push(nodes.map(({ fields }) => demands.get(Number(fields[0]))));
  }
  const lines = nodes.map(({ line }) => line);
  const source = { name, format: "tsplib", lineNoun: "line", untyped: true, decimal: options.decimal } as const;
  return new MemoryTable({ ...source, columns, cells, lines, position, rowCount: nodes.length });
}

function splitSections(text: string): { keys: Map<string, string>; sections: Map<string, Entry[]> } {
  const keys = new Map<string, string>();
  const sections = new Map<string, Entry[]>();
  let entries: Entry[] = [];
  for (const [index, padded] of text.split(/\r\n|\r|\n/).entries()) {
    const line = padded.replace("\x1a", "").trim();
    const [, word, value] = /^([A-Z_]+)\s*(?::\s*(.*))?$/is.exec(line) ?? [];
    const key = word?.toUpperCase();
    if (key === "EOF") break;
    if (key?.endsWith("_SECTION")) {
      entries = [];
      sections.set(key, entries);
    } else if (key) keys.set(key, value ?? "");
    else if (line !== "") entries.push({ fields: line.split(/\s+/), line: index + 1 });
  }
  return { keys, sections };
}

/** GEO writes DDD.MM. The degrees are truncated, not rounded, as the library's published tour lengths require. */
function decimalDegrees(value: number): number {
  const degrees = Math.trunc(value);
  return degrees + Math.round((value - degrees) * 1e12) / 6e11;
}
