import { cpSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { workspace } from "../support/command.js";

/** What one release wrote and offered, as it is kept in a folder of `fixtures`. */
function release(name, folder) {
  const path = (file) => fileURLToPath(new URL(`../fixtures/${folder}/${file}`, import.meta.url));
  return {
    name,
    path,
    json: (file) => JSON.parse(readFileSync(path(file), "utf8")),
    /** A workspace with a copy of all that the release wrote. */
    files() {
      const files = workspace();
      cpSync(path(""), files.path("."), { recursive: true });
      return files;
    },
  };
}

/** The oldest comes first. */
export const RELEASES = [release("0.1.0", "released"), release("1abdba4", "released-1abdba4")];
