// Tables of what lies between rows: the links of a graph, and the travel times of a router.
import { InputError } from "../../errors.js";
import type { Cell } from "../types.js";
import { counted, quoted } from "../wording.js";
import { cellText } from "./cells.js";
import { MemoryTable, type TableParts } from "./memory-table.js";
import { isRecord } from "./records.js";

/** `byNode` has a list of neighbours for each node in turn. Otherwise each item has a `source` and a `target`. */
export interface GraphLinks {
  items: Iterable<Cell>;
  byNode: boolean;
}

/** A matrix from a router. Its rows and columns are in the order of the request, and have no ids. */
export class RoutedTable extends MemoryTable {}

/** The nodes of a graph, whose file also holds the links. */
export class GraphTable extends MemoryTable {
  constructor(
    parts: TableParts,
    private readonly readLinks: () => GraphLinks,
  ) {
    super(parts);
  }

  /** The `id` of each node, or its number from 0 where nodes have none. */
  nodeIds(): string[] {
    const column = this.columns.indexOf("id");
    return Array.from({ length: this.rowCount }, (_, row) => (column < 0 ? String(row) : this.text(row, column)));
  }

  /** Pairs of rows. They are read only now, so that a fault in them stops no request that has no use for them. */
  links(): [row: number, other: number][] {
    const rowOf = new Map(this.nodeIds().map((id, row) => [id, row]));
    if (rowOf.size < this.rowCount) throw new InputError(`Two nodes of ${this.name} have the same id.`);
    const find = (end: Cell): number => {
      const id = cellText(isRecord(end) ? end.id : end);
      const row = rowOf.get(id);
      if (row === undefined)
        throw new InputError(`${this.name} has a link to ${quoted(id)}, which is none of its nodes.`);
      return row;
    };
    const { items, byNode } = this.readLinks();
    const all = [...items];
    if (!byNode) {
      return all.map((link) => {
        const { source, target, from, to } = isRecord(link) ? link : ({} as Record<string, Cell>);
        const [row, other] = Array.isArray(link) ? link : [source ?? from, target ?? to];
        return [find(row), find(other)];
      });
    }
    if (all.length !== this.rowCount || !all.every(Array.isArray)) {
      throw new InputError(
        `${this.name} needs a list in "adjacency" for each of its ${counted(this.rowCount, "node")}.`,
      );
    }
    return all.flatMap((list, row) => list.map((end): [number, number] => [row, find(end)]));
  }
}
