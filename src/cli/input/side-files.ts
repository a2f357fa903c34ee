// A flag such as --ragged serves every file of a command, so it is refused only if none of them has a use for it.
import { FORMATS, formatOfExtension } from "../../io/formats/index.js";

export const DIALECT = ["encoding", "delimiter", "quotes", "ragged"] as const;

const SIDE_FILES = ["sites", "distances", "neighbours", "centers", "centersFile"];

/** Those of the options that a file beside the main one may need, as far as its name shows. */
export function takenBySideFiles(flags: object): (typeof DIALECT)[number][] {
  const taken = Object.entries(flags).flatMap(([flag, path]): readonly string[] => {
    // Only for `assign` is --centers a file.
    if (!SIDE_FILES.includes(flag) || typeof path !== "string" || /^(?:free|points)$/.test(path)) return [];
    return isWeightsFile(path) ? ["encoding"] : FORMATS[formatOfExtension(path) ?? "csv"].options;
  });
  return DIALECT.filter((option) => taken.includes(option));
}

/** GAL and GWT, in which GeoDa, PySAL and spdep keep neighbours. */
export function isWeightsFile(path: string): boolean {
  return /\.(?:gal|gwt|kwt)(?:\.gz)?$/i.test(path);
}
