import type { Command } from "commander";
import { formatOfExtension, outputFormat } from "../../../io/formats/index.js";
import { addEngineFlags, type EngineFlags } from "../../flags/engine.js";
import {
  addConstraintFlags,
  addOutputFlags,
  addPointFlags,
  addReadFlags,
  addSearchFlags,
  type OutputFlags,
  type RequestFlags,
} from "../../flags/groups.js";
import { addLimitFlags } from "../../flags/limits.js";
import { addMapFlags, type ReportFlags } from "../../flags/report.js";

export interface ClusterFlags extends RequestFlags, OutputFlags, EngineFlags, ReportFlags {
  minSize: number;
  centersOut?: string;
  outlinesOut?: string;
  certificateOut?: string;
  explain?: boolean;
}

export function addClusterFlags(command: Command): void {
  addLimitFlags(command);
  addOutputFlags(command, "every row with its cluster, is_center and distance")
    .option("--report <file>", "write a map and charts, as an offline page (.html) or a picture (.svg)")
    .option("--centers-out <file>", "write one row for each cluster")
    .option("--outlines-out <file>", "write each cluster's outline, as GeoJSON by default")
    .option("--certificate-out <file>", "save the proof of the lower bound, for quorate verify");
  addMapFlags(command);
  addPointFlags(command);
  addConstraintFlags(command);
  addSearchFlags(command).option("--explain", "show what each stage of the search did to the value and the bound");
  addReadFlags(command);
  addEngineFlags(command);
}

/** Its own extension comes first, since `--format` is there for the table. */
export function centersFormat(path: string, { format }: ClusterFlags): ClusterFlags["format"] {
  return outputFormat(path, formatOfExtension(path) ? undefined : format);
}
