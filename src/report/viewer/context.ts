import type { Hit } from "../map/pick.js";
import type { Rows, SolvedRun, Subject } from "../model.js";

/** The plan on show. */
export interface Context {
  subject: Subject;
  rows: Rows;
  run: SolvedRun;
}

/** What lets the lists and the map follow each other. */
export interface Selection {
  chosen?: Hit;
  /** Under the pointer, or under the keyboard's focus. */
  pointed?: Hit;
  choose(hit: Hit): void;
  point(hit: Hit | undefined): void;
}

export function hitOfRow({ result }: SolvedRun, row: number): Hit {
  return { row, cluster: result.labels[row] ?? -1 };
}

export function isCenter({ subject, run }: Context, row: number): boolean {
  return !subject.sites && run.result.centers[run.result.labels[row]] === row;
}
