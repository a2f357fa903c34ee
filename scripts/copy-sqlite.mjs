// Ships the one module of sql.js that GeoPackage needs, so that users need not install the other 30 MB.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const FOLDER = "dist/io/formats/geopackage";

export function copySqlite() {
  const source = dirname(createRequire(import.meta.url).resolve("sql.js"));
  const read = (name) => readFileSync(join(source, name), "utf8");
  // The package starts one instance for good. As a function of its own, it starts one for each database.
  const factory = `module.exports = (module = {}) => {\n${read("sql-wasm.js")}\nreturn initSqlJs;\n};\n`;
  writeFileSync(join(FOLDER, "sql-wasm.cjs"), `/*! sql.js\n${read("../LICENSE").replaceAll("*/", "")}*/\n${factory}`);
  copyFileSync(join(source, "sql-wasm.wasm"), join(FOLDER, "sql-wasm.wasm"));
}
