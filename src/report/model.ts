import type { Options, Result } from "../types.js";

/** One coordinate of every point. */
export interface Axis {
  name: string;
  values: Float64Array;
}

/** Polygons: that of each point, and then those of the rows that are no points. */
export interface Borders {
  /** The corners, ring after ring, in the system of the axes. */
  xs: Float64Array;
  ys: Float64Array;
  /** For the edge from each corner to the next, the area on its other side; −1 if there is none. */
  across: Int32Array;
  /** The first corner of each ring and the first ring of each area, each followed by the number of all. */
  ringStarts: Int32Array;
  firstRings: Int32Array;
}

/** What was clustered. Plain data, so that it can be packed into a page. */
export interface Subject {
  title: string;
  /** Longitude and latitude if `geographic`. Empty for own distances without coordinates. */
  axes: Axis[];
  geographic: boolean;
  /** If clusters are regions of polygons. */
  borders?: Borders;
  /** Which of the rows' columns hold the coordinates. */
  coordinateColumns: number[];
  /** The candidate sites, if centers were chosen among them. `axes` is empty if their positions are unknown. */
  sites?: { axes: Axis[]; names?: string[] };
  /** For each point, the number by which the user finds it in the file. */
  rowNumbers: Int32Array;
  /** What such a number counts: "line", "row" or "feature". */
  rowNoun: string;
  /** Rows of the file that did not become points. */
  skipped: number;
  /** Of distances; empty if it is unknown. */
  unit: string;
  /** The column that sizes add up, if they are not counts. */
  weightName?: string;
  /** What the reader should know about the page itself. */
  remarks: string[];
}

/** The options that shape what a result means. */
export interface Settings
  extends Pick<Options, "minSize" | "maxSize" | "maxClusters" | "outliers" | "maxRadius" | "objective"> {
  /** "fewest" also where that is implied. */
  clusters?: Options["clusters"];
  balance?: number;
  hasSiteLimits?: boolean;
}

/** The option that differs between several runs. */
export type Varied = "minSize" | "clusters" | "maxClusters" | "method";

/** The outcome of a real run that was allowed to leave out `outliers` points. */
export interface Gain {
  outliers: number;
  radius: number;
}

export interface SolvedRun {
  name: string;
  settings: Settings;
  result: Result;
  gains: Gain[];
}

export interface FailedRun {
  name: string;
  settings: Settings;
  failure: string;
}

export type Run = SolvedRun | FailedRun;

export interface Report {
  subject: Subject;
  /** One clustering, or several to compare. */
  runs: Run[];
  varies?: Varied;
}

/** The fields of each point's row, as text. */
export interface Rows {
  columns: string[];
  /** The rows of the points from `start` up to, but not including, `end`. */
  slice(start: number, end: number): Promise<string[][]>;
}

export function isSolved(run: Run): run is SolvedRun {
  return "result" in run;
}
