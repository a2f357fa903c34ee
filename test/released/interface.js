// Describes what a checkout offers to programs. The same functions described each release, in its `interface.json`.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import ts from "typescript";

export const ENTRIES = {
  quorate: "index",
  "quorate/geometry": "geometry/index",
  "quorate/hardness": "hardness/index",
  "quorate/io": "io/index",
};

/** For each entry point, each export as `name`, each member of a type as `name.member`, and each choice as `name=value`. */
export function exportsOf(root) {
  const sources = Object.values(ENTRIES).map((entry) => join(root, "src", `${entry}.ts`));
  const options = { module: ts.ModuleKind.NodeNext, strict: true, lib: ["lib.es2023.d.ts"], types: [] };
  const program = ts.createProgram(sources, options);
  const checker = program.getTypeChecker();
  const variantsOf = (type) => (type.isUnion() ? type.types : [type]);
  const describe = (name, type, depth) =>
    variantsOf(type).flatMap((variant) => {
      if (variant.isStringLiteral()) return [`${name}=${variant.value}`];
      if (depth === 0 || !(variant.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
      return variant.getProperties().flatMap((member) => {
        const path = `${name}.${member.name}`;
        return [path, ...describe(path, checker.getTypeOfSymbol(member), depth - 1)];
      });
    });
  const namesIn = (source) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(source))).flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const members = symbol.flags & ts.SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : undefined;
      const name = symbol.flags & ts.SymbolFlags.Value ? `${exported.name}()` : exported.name;
      return [name, ...(members ? describe(exported.name, members, 1) : [])];
    });
  return Object.fromEntries(Object.keys(ENTRIES).map((entry, i) => [entry, [...new Set(namesIn(sources[i]))]]));
}

/** The flags in a command's help: `-m`, `--min-size`, `--min-size <>` if it needs a value, and `--unit=km` for a choice. */
export function flagsOf(main, command) {
  const help = execFileSync(process.execPath, [main, command, "--help"], { encoding: "utf8" });
  const entries = help.replace(/\n {4,}/g, " ").split("\n");
  return entries.flatMap((entry) => {
    const [, short, long, value] = /^ {2}(?:(-\w), )?(--[\w-]+)( <)?/.exec(entry) ?? [];
    if (!long) return [];
    const choices = Array.from(
      /\(choices: (.*)\)/.exec(entry)?.[1].matchAll(/"([^"]+)"/g) ?? [],
      ([, choice]) => choice,
    );
    return [
      ...(short ? [short] : []),
      value ? `${long} <>` : long,
      ...new Set(choices.map((choice) => `${long}=${choice}`)),
    ];
  });
}

/** Each field of a `--json` summary as `path: type`. The items of a list are described by the first. */
export function fieldsOf(value, path = "") {
  if (Array.isArray(value)) return value.length > 0 ? fieldsOf(value[0], `${path}[]`) : [`${path}: list`];
  if (typeof value !== "object" || value === null) return [`${path}: ${value === null ? "null" : typeof value}`];
  return Object.entries(value).flatMap(([name, field]) => fieldsOf(field, path ? `${path}.${name}` : name));
}
