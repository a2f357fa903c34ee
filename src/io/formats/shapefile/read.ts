import { InputError } from "../../../errors.js";
import { findAnyCrs } from "../../crs/crs.js";
import type { Bytes } from "../../files/bytes.js";
import { extensionOf } from "../../files/names.js";
import { LIMITS, mebibytes } from "../../limits.js";
import { readLayerTable } from "../../table/layer.js";
import type { ReadOptions, Table } from "../../types.js";
import { counted } from "../../wording.js";
import type { Source } from "../format.js";
import { readDbf } from "./dbf.js";
import { countCorners, recordRanges, ShapeReader } from "./shapes.js";

export async function readShapefile({ name, bytes, sibling }: Source, options: ReadOptions): Promise<Table> {
  const { onNotice } = options;
  if (extensionOf(name) === "shx") throw new InputError(`${name} is only the index of a Shapefile. Name its .shp.`);
  const whole = (part: Bytes): Buffer => {
    if (part.length > LIMITS.heldBytes) {
      throw new InputError(`A file of ${name} is over ${mebibytes(LIMITS.heldBytes)}, the limit for a Shapefile.`);
    }
    const data = part.read(0, part.length);
    return Buffer.from(data.buffer, data.byteOffset, data.length);
  };
  const beside = async (extension: string): Promise<Buffer | undefined> => {
    const part = await sibling?.(extension);
    return part?.length ? whole(part) : undefined;
  };
  const [shx, dbf, prj, cpg] = [await beside("shx"), await beside("dbf"), await beside("prj"), await beside("cpg")];
  if (!dbf) {
    const advice = sibling ? "" : " To pipe a whole Shapefile, zip its files.";
    onNotice?.(`${name} has no .dbf beside it, so its shapes have no attributes.${advice}`);
  }

  return readLayerTable({ name, format: "shapefile" }, options, (budget) => {
    const shp = viewOf(whole(bytes));
    const ranges = recordRanges(shp, shx && viewOf(shx));
    const count = ranges.length / 2;
    budget.cells(2 * count);
    budget.corners(countCorners(shp, ranges));
    const attributes = dbf && readDbf(dbf, { name, cpg: cpg && shortText(cpg), budget }, options);
    const { fields = [], recordCount = count, kept = Array.from({ length: count }, (_, i) => i) } = attributes ?? {};
    if (recordCount !== count) {
      throw new InputError(
        `${name} has ${counted(count, "shape")}, but its .dbf has ${counted(recordCount, "record")}. ` +
          "They do not belong together, or one is damaged.",
      );
    }
    if (kept.length < count)
      onNotice?.(`Left out ${counted(count - kept.length, "feature")} that ${name} marks as deleted.`);
    const reader = new ShapeReader(shp, name);
    for (const record of kept) reader.add(ranges[2 * record], ranges[2 * record + 1]);
    const { geometries, hasMeasures } = reader;
    const lines = kept.length < count ? kept.map((record) => record + 1) : undefined;
    const system = prj && shortText(prj);
    return { rowCount: kept.length, lines, fields, geometries, crs: findAnyCrs(system ? [system] : []), hasMeasures };
  });
}

function viewOf(data: Buffer): DataView {
  return new DataView(data.buffer, data.byteOffset, data.length);
}

/** A .prj or a .cpg, which someone may have saved from an editor. */
function shortText(data: Buffer): string {
  const encoding = data[0] === 0xff && data[1] === 0xfe ? "utf16le" : "utf8";
  return data.toString(encoding, 0, LIMITS.crsCharacters).replaceAll("\0", "").trim();
}
