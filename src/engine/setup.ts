// What all jobs of a run know, as plain data.
import type { PointOptions, ReadOptions } from "../io/types.js";
import type { Embedding } from "../space/embedding.js";
import type { RunFolder } from "./folder.js";

/** All that decides the clustering, apart from the input. */
export interface Settings {
  minSize: number;
  maxSize?: number;
  method: "auto" | "fast";
  seed: number;
  /** About this many points go to one job. */
  tileSize: number;
  read: Omit<ReadOptions, "onNotice" | "sheet">;
  points: Pick<PointOptions, "weight" | "exclude" | "metric" | "centroids" | "strict" | "crs"> & {
    /** Names with commas between, unless all of it is the name of one column. */
    columns?: string;
  };
}

/** The settings, and what reading the input has shown. */
export interface Setup extends Pick<Settings, "minSize" | "maxSize" | "method" | "seed" | "tileSize"> {
  /** Of the input's coordinates. */
  dims: number;
  /** One for the whole input, so that distances from different jobs compare. */
  embedding: Embedding;
  isWeighted: boolean;
  total: number;
}

export const SETUP_FILE = "setup.json";

/** One call of a step. The files that it writes are named after `key`, so repeating it rewrites the same bytes. */
export interface Job {
  readonly folder: RunFolder;
  readonly key: string;
  /** Not there until the input has been read. */
  readonly setup: Setup;
}
