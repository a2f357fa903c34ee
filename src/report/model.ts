import type { Options, Quota, Result } from "../types.js";

/** One coordinate of every point. */
export interface Axis {
  name: string;
  values: Float64Array;
}

/** The polygons of each row: first those of the points, and then those of the absent rows. */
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

export const SHAPE = { point: 0, line: 1, ring: 2, hole: 3 };

/** A layer to draw beneath the clusters, as parts that each have a `SHAPE`. A hole belongs to the ring before it. */
export interface Background {
  title: string;
  /** In the system of the axes. */
  xs: Float64Array;
  ys: Float64Array;
  /** The first position of each part, followed by the number of all. */
  starts: Int32Array;
  shapes: Int32Array;
  /** For each part that is a point; none if there are too many. */
  pointNames: string[];
}

/** A street map on a server. */
export interface Tiles {
  /** An address with {z}, {x} and {y} in it. */
  template: string;
  origin: string;
  credit: string;
}

/** What was clustered. Plain data, so that it can be packed into a page. */
export interface Subject {
  title: string;
  /** Longitude and latitude if `geographic`. Empty for own distances without coordinates. */
  axes: Axis[];
  geographic: boolean;
  /** If clusters are regions of polygons. */
  borders?: Borders;
  background?: Background;
  tiles?: Tiles;
  /** Which of the rows' columns hold the coordinates, the names and the weights. */
  coordinateColumns: number[];
  nameColumn?: number;
  weightColumn?: number;
  /** The candidate sites, if centers were chosen among them. `axes` is empty if their positions are unknown. */
  sites?: { axes: Axis[]; names: string[] };
  /** For each point, the number by which the user finds it in the file. */
  rowNumbers: Int32Array;
  /** What such a number counts: "line", "row" or "feature". */
  rowNoun: string;
  /** The rows of the file that did not become points: 1 marks those on small islands, and the others were unusable. */
  absent: { rowNumbers: Int32Array; onIsland: Int32Array };
  /** Of distances; empty if it is unknown. */
  unit: string;
  /** The column that sizes add up, if they are not counts. */
  weightName?: string;
  weights?: Float64Array;
  /** The columns in which the rows of a cluster agree. */
  groupColumns?: string[];
  /** What the reader should know about the page itself. */
  remarks: string[];
}

/** The options that shape what a result means. */
export interface Settings
  extends Pick<Options, "minSize" | "maxSize" | "maxClusters" | "outliers" | "maxRadius" | "objective"> {
  /** "fewest" also where that is implied. */
  clusters?: Options["clusters"];
  balance?: number;
  centers?: Options["centers"];
  siteMinSizes?: Float64Array;
  siteMaxSizes?: Float64Array;
  /** How many sites must open. */
  requiredSites?: number;
  isConnected?: boolean;
  quotas?: Pick<Quota, "min" | "name">[];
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
  /** For each cluster, the name of the row at its center, if rows have names. */
  centerNames?: string[];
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

/** The fields of each row, as text. The rows of the points come first, and then the absent ones. */
export interface Rows {
  columns: string[];
  /** The rows from `start` up to, but not including, `end`. */
  slice(start: number, end: number): Promise<string[][]>;
}

export function countRows({ rowNumbers, absent }: Subject): number {
  return rowNumbers.length + absent.rowNumbers.length;
}

export function isSolved(run: Run): run is SolvedRun {
  return "result" in run;
}
