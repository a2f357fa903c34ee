// The flags that say what lies beneath the clusters of a report.
import type { Command } from "commander";

export interface ReportFlags {
  report?: string;
  background?: string;
  backgroundLayer?: string;
  tiles?: string;
  tilesCredit?: string;
}

export function addMapFlags(command: Command): Command {
  return command
    .optionsGroup("The report's map:")
    .option("--background <file>", "draw this layer of points, lines or polygons beneath the clusters")
    .option("--background-layer <name>", "one of several layers in that file, by name or number")
    .option("--tiles <address>", "let the page fetch a street map from an address with {z}, {x} and {y}")
    .option("--tiles-credit <text>", "whom the map credits for it (default: the address's host)");
}
