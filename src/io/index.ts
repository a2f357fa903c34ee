export { resultColumns } from "./added.js";
export { numberColumn, textColumn } from "./columns/values.js";
export { createTable } from "./memory-table.js";
export { writeOutlines } from "./outlines.js";
export { tablePoints } from "./points.js";
export { readTable } from "./read.js";
export type {
  Cell,
  Column,
  InputFormat,
  OutputFormat,
  PointOptions,
  ReadOptions,
  Table,
  TablePoints,
  WriteOptions,
} from "./types.js";
export { writeTable } from "./write.js";
