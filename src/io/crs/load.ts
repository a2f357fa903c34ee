// The parts that only files with a coordinate system need. The playground's bundle has its own version of this file.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { gunzipSync } from "node:zlib";
import type proj4 from "proj4";

export function loadTable(): string {
  return gunzipSync(readFileSync(new URL("./systems.tsv.gz", import.meta.url))).toString();
}

export function loadProj4(): typeof proj4 {
  return createRequire(import.meta.url)("proj4");
}
