import type { Members } from "../../table/features.js";
import type { GraphLinks } from "../../table/graph.js";
import type { Cell } from "../../types.js";

export interface Rows {
  items: Iterable<Cell>;
  /** For JSON Lines: the line of each item, filled in as they are read. */
  lines?: number[];
  /** For a collection of features: its other members. */
  collection?: Members;
  isTopology?: boolean;
  /** Whether the rows are one of the file's layers or lists, which `--layer` chooses among. */
  isLayer?: boolean;
  /** For the nodes of a graph: reads its links, as a list for each node or as one list of pairs. */
  graph?: () => GraphLinks;
  /** Whether the rows are a router's matrix, which has no header and no ids. */
  isRouted?: boolean;
}
