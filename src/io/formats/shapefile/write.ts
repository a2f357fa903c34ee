import { describeCrs } from "../../crs/crs.js";
import { PLANE } from "../../crs/members.js";
import { crsAsWkt } from "../../crs/print.js";
import type { Chunks, FileSet } from "../../files/atomic.js";
import { planLayer } from "../../output/layer.js";
import type { Output } from "../../output/plan.js";
import { dbfChunks } from "./write-dbf.js";
import { shapeFiles } from "./write-shapes.js";

/** Indexes and notes that other programs keep beside a Shapefile, and that would be false of a new one. */
const STALE = ["qix", "sbn", "sbx", "qpj", "shp.xml"];

export function writeShapefile(output: Output): FileSet {
  const { onNotice } = output;
  const layer = planLayer(output, "Shapefile");
  const { crs = PLANE } = layer;
  const prj = crs === PLANE ? undefined : crsAsWkt(crs);
  if (crs !== PLANE && !prj) onNotice?.(`The Shapefile has no .prj, since ${describeCrs(crs)} is not known.`);
  const { shp, shx } = shapeFiles(layer, onNotice);
  return new Map<string, Chunks | undefined>([
    ["dbf", dbfChunks(layer, onNotice)],
    ["cpg", ["UTF-8"]],
    ["prj", prj === undefined ? undefined : [prj]],
    ...STALE.map((extension) => [extension, undefined] as const),
    ["shx", shx],
    ["shp", shp],
  ]);
}
