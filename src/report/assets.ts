import { readFile } from "node:fs/promises";

/** Reads a file that the build bundles from the viewer's sources. */
export function readAsset(name: "viewer.js" | "viewer.css" | "atlas.json"): Promise<string> {
  return readFile(new URL(`./assets/${name}`, import.meta.url), "utf8");
}
