// Formats that are recognised only to say how to convert them.
// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures are bytes.
import type { ForeignFormat } from "./format.js";
import { ZIP } from "./index.js";

const SAVE_AGAIN = "Open it in Excel or LibreOffice, and save it as .xlsx with no password.";
const UNPACK = "Unpack it first.";

/** The command has a name of ours in place of the user's, which a shell might act on. */
function throughR(read: string): string {
  const write = `write.csv(haven::as_factor(${read}), "data.csv", row.names=FALSE, na="", fileEncoding="UTF-8")`;
  return `Export it as CSV, or convert it with R's package haven: Rscript -e '${write}'`;
}

export const FOREIGN_FORMATS: readonly ForeignFormat[] = [
  {
    what: "an old (.xls) or password-protected workbook",
    signature: /^\xd0\xcf\x11\xe0/,
    advice: SAVE_AGAIN,
  },
  { what: "a binary workbook (.xlsb)", signature: ZIP, member: /^xl\/workbook\.bin$/, advice: SAVE_AGAIN },
  { what: "an OpenDocument spreadsheet (.ods)", signature: ZIP, member: /^content\.xml$/, advice: SAVE_AGAIN },
  {
    what: "a Stata file (.dta)",
    // Before Stata 13: the release, the byte order, and the type of file.
    signature: /^<stata_dta>|^[\x69-\x73][\x01\x02]\x01/,
    advice: throughR('haven::read_dta("data.dta")'),
  },
  { what: "an SPSS file (.sav)", signature: /^\$FL[23]@/, advice: throughR('haven::read_sav("data.sav")') },
  {
    what: "a SAS file (.sas7bdat)",
    signature: /^\0{12}\xc2\xea\x81\x60/,
    advice: throughR('haven::read_sas("data.sas7bdat")'),
  },
  {
    what: "a SAS transport file (.xpt)",
    signature: /^HEADER RECORD\*{7}LIB/,
    advice: throughR('haven::read_xpt("data.xpt")'),
  },
  {
    what: "an R data file",
    signature: /^(?:RDX\d\n)?X\n\0\0\0[\x02\x03]/,
    advice: "Load it in R, and save it by write.csv.",
  },
  {
    what: "a dBASE table (.dbf)",
    // The version, and the date of the last change.
    signature: /^\x03.[\x01-\x0c][\x01-\x1f].{8}\0\0/s,
    advice: "If it is part of a Shapefile, name the .shp. Otherwise convert it with ogr2ogr data.csv data.dbf.",
  },
  { what: "an Arrow or Feather file", signature: /^ARROW1\0\0/, advice: "Save it as Parquet." },
  { what: "compressed with Zstandard", signature: /^\x28\xb5\x2f\xfd/, advice: UNPACK },
  { what: "compressed with xz", signature: /^\xfd7zXZ/, advice: UNPACK },
  { what: "compressed with bzip2", signature: /^BZh\d1AY&SY/, advice: UNPACK },
  { what: "a 7z or RAR archive", signature: /^7z\xbc\xaf|^Rar!\x1a/, advice: UNPACK },
];
