// The folders of KML are its layers, and need names that tell them apart.
import { groupBy } from "../../../arrays.js";

export interface Folder {
  /** The names of the folders around it, and last its own. */
  path: string[];
}

/** Each folder's own name, with those of as many folders around it as set it apart, or else with a number. */
export function nameFolders(folders: readonly Folder[]): Map<Folder, string> {
  const names = new Map<Folder, string>();
  const taken = new Set<string>();
  const claim = (folder: Folder, name: string): void => {
    names.set(folder, name);
    taken.add(name);
  };
  const ending = ({ path }: Folder, depth: number): string => path.slice(-depth).join("/");
  const deepest = folders.reduce((most, { path }) => Math.max(most, path.length), 1);
  for (let depth = 1; depth <= deepest; depth++) {
    const unnamed = folders.filter((folder) => !names.has(folder));
    for (const [name, sharing] of groupBy(unnamed, (folder) => ending(folder, depth))) {
      if (sharing.length === 1 && !taken.has(name)) claim(sharing[0], name);
    }
  }
  const counts = new Map<string, number>();
  for (const folder of folders.filter((other) => !names.has(other))) {
    const own = ending(folder, 1);
    do counts.set(own, (counts.get(own) ?? 0) + 1);
    while (taken.has(`${own} (${counts.get(own)})`));
    claim(folder, `${own} (${counts.get(own)})`);
  }
  return names;
}
