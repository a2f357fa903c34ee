/** The fields of rows, which a page unpacks only when they are wanted. */
import { useEffect, useState } from "preact/hooks";
import { rowName } from "../findings.js";
import { capitalize } from "../format.js";
import type { Rows, Subject } from "../model.js";
import type { Context } from "./context.js";

/** The fields of the `wanted` rows, once they have come. */
export function useFields(rows: Rows, wanted: ArrayLike<number>): Map<number, string[]> {
  const [loaded, setLoaded] = useState({ rows, fields: new Map<number, string[]>() });
  const list = Array.from(wanted);
  useEffect(() => {
    let isWanted = true;
    const entry = async (row: number) => [row, (await rows.slice(row, row + 1))[0] ?? []] as const;
    Promise.all(list.map(entry)).then((entries) => isWanted && setLoaded({ rows, fields: new Map(entries) }));
    return () => {
      isWanted = false;
    };
  }, [rows, list.join()]);
  return loaded.rows === rows ? loaded.fields : new Map();
}

/** Its name, or else its place in the file. */
export function rowTitle(subject: Subject, row: number, fields: string[] | undefined): string {
  return fields?.[subject.nameColumn ?? -1]?.trim() || capitalize(rowName(subject, row));
}

/** The columns beside the name and the weight. Coordinates say least to a reader, so they come last. */
export function otherColumns({ subject, rows }: Context): number[] {
  const { nameColumn, weightColumn, coordinateColumns } = subject;
  const others = [...rows.columns.keys()].filter((column) => column !== nameColumn && column !== weightColumn);
  const coordinates = new Set(coordinateColumns);
  return others.sort((a, b) => Number(coordinates.has(a)) - Number(coordinates.has(b)));
}
