import { cpSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { workspace } from "../support/command.js";

export const releasedPath = (name) => fileURLToPath(new URL(`../fixtures/released/${name}`, import.meta.url));

export const releasedJson = (name) => JSON.parse(readFileSync(releasedPath(name), "utf8"));

/** A workspace with a copy of all that the release wrote. */
export function releasedFiles() {
  const files = workspace();
  cpSync(releasedPath(""), files.path("."), { recursive: true });
  return files;
}
