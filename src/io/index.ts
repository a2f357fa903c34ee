export { tablePoints } from "./columns/points.js";
export { numberColumn, textColumn } from "./columns/values.js";
export { type NeighbourOptions, tableNeighbours } from "./neighbours.js";
export { resultColumns } from "./output/added.js";
export { writeOutlines } from "./output/outlines.js";
export { readTable } from "./read.js";
export { createTable } from "./table/memory-table.js";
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
