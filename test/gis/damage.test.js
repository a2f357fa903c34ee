// Damaged, hostile and awkward layers.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "quorate";
import { createTable, readTable, tablePoints, writeTable } from "quorate/io";
import { describe, expect, test } from "vitest";
import { findCrs } from "../../dist/io/crs/crs.js";
import { crsAsProjjson, crsAsWkt } from "../../dist/io/crs/print.js";
import { writeTogether } from "../../dist/io/files/atomic.js";
import { bytesInMemory } from "../../dist/io/files/bytes.js";
import { Database } from "../../dist/io/formats/geopackage/sqlite.js";
import { parseTable } from "../../dist/io/formats/parse.js";
import { assemblePolygons } from "../../dist/io/formats/shapefile/rings.js";
import { readWkb, wkbLength, writeWkb } from "../../dist/io/geo/wkb.js";
import { findAddedColumn } from "../../dist/io/output/added.js";
import { featureCollection, load, newPath, open, save, texts } from "../io/helpers.js";
import { describeWithGdal, ogr2ogr } from "../support/gdal.js";
import { seeded } from "../support/inputs.js";
import { feature, hole, SHAPES, shapeLayer, square } from "./layers.js";

const beside = (path, extension) => path.replace(/\w+$/, extension);

async function written(geometries, extension) {
  const path = newPath(extension);
  await writeTable(await readTable(save(shapeLayer(geometries), "geojson")), path);
  return path;
}

/** A few bytes changed, often into an extreme count, and sometimes the end cut off. */
function damaged(original, random, spots = original.keys()) {
  const places = [...spots];
  const data = Buffer.from(original);
  for (let count = random.between(1, 4); count > 0; count--) {
    const at = random.pick(places);
    if (random() < 0.6) data[at] = random.between(0, 255);
    else data.fill(random.pick([0, 0x7f, 0xff]), at, Math.min(data.length, at + 4));
  }
  return random() < 0.1 ? data.subarray(0, random.between(0, data.length)) : data;
}

/** Whether the files were read. Anything but a table that can be used, or a refusal, fails the test. */
async function isRead(format, main, others = {}) {
  const sibling = async (extension) => others[extension] && bytesInMemory(others[extension]);
  try {
    const table = await parseTable({ name: "layer", bytes: bytesInMemory(main), sibling }, { format });
    texts(table);
    tablePoints(table, { centroids: true, onNotice() {} });
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

async function fuzz(count, attempt) {
  const outcomes = new Set();
  for (let seed = 0; seed < count; seed++) {
    outcomes.add(await attempt(seeded(seed)).catch((cause) => Promise.reject(new Error(`seed ${seed}`, { cause }))));
  }
  expect(outcomes).toEqual(new Set([true, false]));
}

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 1);

describe("a fuzz gives a table or a refusal", () => {
  test.each(Object.keys(SHAPES))("for a Shapefile of %s", async (kind) => {
    const path = await written(SHAPES[kind], "shp");
    const parts = Object.fromEntries(
      ["shp", "shx", "dbf", "prj", "cpg"].map((part) => [part, readFileSync(beside(path, part))]),
    );
    await fuzz(120 * ROUNDS, (random) => {
      const part = random.pick(["shp", "shp", "shp", "shx", "dbf", "dbf", "prj", "cpg"]);
      const files = { ...parts, ...(random() < 0.3 && { shx: undefined }), [part]: damaged(parts[part], random) };
      return isRead("shapefile", files.shp, files);
    });
  });

  test.each(["points", "islands"])("for a GeoPackage of %s", async (kind) => {
    const data = readFileSync(await written(SHAPES[kind], "gpkg"));
    const filled = [...data.keys()].filter((at) => data[at] !== 0);
    await fuzz(60 * ROUNDS, (random) =>
      isRead("geopackage", damaged(data, random, random.pick([filled, filled.slice(-300)]))),
    );
  });

  test("for well-known binary", async () => {
    const geometry = { type: "GeometryCollection", geometries: [...SHAPES.islands, ...SHAPES.lines, ...SHAPES.crowds] };
    const data = new Uint8Array(wkbLength(geometry, 2));
    writeWkb(new DataView(data.buffer), 0, geometry, 2);
    expect(readWkb(data).geometry).toEqual(geometry);
    await fuzz(1000 * ROUNDS, async (random) => readWkb(damaged(data, random)) !== undefined);
  });

  test("for the definition of a system", async () => {
    const forms = [2229, 27572, 4807].flatMap((code) => [
      crsAsWkt(findCrs(code)),
      JSON.stringify(crsAsProjjson(findCrs(code))),
    ]);
    await fuzz(300 * ROUNDS, async (random) => {
      const tokens = random.pick(forms).split(/([[\]{},:])/);
      for (let i = 0; i < 2; i++)
        tokens[random.between(0, tokens.length - 1)] = random.pick([...tokens.slice(0, 30), "", "null", "1e999"]);
      const crs = findCrs(tokens.join(""));
      crsAsWkt(crs);
      crsAsProjjson(crs);
      return crs.kind !== undefined;
    });
  });
});

describeWithGdal("a fuzz of FlatGeobuf gives a table or a refusal", () => {
  test.each(["heights", "lines", "islands"])("for %s", async (kind) => {
    const flags = ["-mapFieldType", "Date=DateTime", "-lco", `SPATIAL_INDEX=${kind === "lines" ? "YES" : "NO"}`];
    const data = readFileSync(ogr2ogr(save(shapeLayer(SHAPES[kind]), "geojson"), newPath("fgb"), ...flags));
    await fuzz(400 * ROUNDS, (random) => isRead("flatgeobuf", damaged(data, random)));
  });
});

describe("a Shapefile that is read", () => {
  const edited = async (extension, edit) => {
    const path = await written(SHAPES.points, "shp");
    const data = readFileSync(beside(path, extension));
    writeFileSync(beside(path, extension), edit(data) ?? data);
    return path;
  };

  test("is refused if it is cut short, claims too much, or does not match its .dbf", async () => {
    await expect(readTable(await edited("shp", (data) => data.subarray(0, -1)))).rejects.toThrow("cut short");
    await expect(readTable(await edited("dbf", (data) => data.fill(255, 4, 8)))).rejects.toThrow("cut short");
    await expect(readTable(await edited("dbf", (data) => data.fill(2, 4, 5)))).rejects.toThrow(
      "3 shapes, but its .dbf has 2",
    );
  });

  test("is named by its .shp", async () => {
    const path = await written(SHAPES.points, "shp");
    for (const part of ["shx", "dbf"])
      await expect(readTable(beside(path, part))).rejects.toThrow(/name (its|the) \.shp/i);
  });

  test("leaves out deleted features, with a word, and keeps the numbers of the others", async () => {
    const { table, notices } = await open(await edited("dbf", (data) => void data.write("*", data.readUInt16LE(8))));
    expect([table.rowCount, table.lineOf(1), table.text(1, 0)]).toEqual([2, 3, "東京"]);
    expect(notices).toContain("1 feature that");
  });

  test("finds the outer ring of each hole, in any order", () => {
    const [land, lake, island, pond, stray] = [
      square(0, 0, 20),
      hole(2, 2, 16),
      square(5, 5, 10),
      hole(8, 8, 2),
      hole(50, 0, 1),
    ];
    expect(assemblePolygons([pond, stray, lake, land, island])).toEqual([[land, lake], [island, pond], [stray]]);
  });
});

describe("a GeoPackage that is read", () => {
  const altered = async (...statements) => {
    const path = await written(SHAPES.points, "gpkg");
    const database = await Database.open(readFileSync(path));
    const [[layer]] = database.query("SELECT table_name FROM gpkg_contents");
    for (const statement of statements) database.query(statement.replaceAll("LAYER", `"${layer}"`));
    return save(database.export(), "gpkg");
  };
  const ENDLESS = "AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) AS table_name FROM n";

  test("has no view or formula run", async () => {
    await expect(readTable(await altered("DROP TABLE LAYER", `CREATE VIEW LAYER ${ENDLESS}`))).rejects.toThrow(
      "is a view",
    );
    const contents = await altered("DROP TABLE gpkg_contents", `CREATE VIEW gpkg_contents ${ENDLESS}`);
    await expect(readTable(contents)).rejects.toThrow("not a GeoPackage");
    const { notices } = await open(await altered("ALTER TABLE LAYER ADD huge AS (zeroblob(900000000))"));
    expect(notices).toContain('Left out "huge"');
  });

  test("is refused before it is read if it holds too much", async () => {
    const columns = Array.from({ length: 90 }, (_, i) => `c${i}`);
    const path = await altered(
      "DROP TABLE LAYER",
      "CREATE TABLE LAYER (fid INTEGER PRIMARY KEY)",
      "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 700000) INSERT INTO LAYER SELECT i FROM n",
      ...columns.map((name) => `ALTER TABLE LAYER ADD ${name} DEFAULT 1`),
    );
    await expect(readTable(path)).rejects.toThrow("more than the limit of 60,000,000 values");
  });

  test("is refused while another program has changes to it", async () => {
    const path = await written(SHAPES.points, "gpkg");
    writeFileSync(`${path}-wal`, "changes");
    await expect(readTable(path)).rejects.toThrow("-wal file");
    await expect(writeTable(createTable([{ name: "a", values: [1] }]), path)).rejects.toThrow("-wal file");
  });
});

describe("a Shapefile that is written", () => {
  const rewritten = async (table, options) => {
    const [path, notices] = [newPath("shp"), []];
    await writeTable(table, path, { ...options, onNotice: (notice) => notices.push(notice) });
    return { table: await readTable(path), notices: notices.join("\n") };
  };

  test("names every name and value that it shortens, and cuts no character in two", async () => {
    const source = await load(`population_2020,population_2021,Население,lon,lat\n1,2,${"я".repeat(200)},3,4\n`);
    const { table, notices } = await rewritten(source.table);
    expect(table.columns.slice(0, 3)).toEqual(["population", "populati_2", "Насел"]);
    expect(table.text(0, 2)).toBe("я".repeat(127));
    expect(notices).toContain('"population_2021" is "populati_2"');
    expect(notices).toContain('shortens 1 value of "Население"');
  });

  test("lets the latest run's columns be found, however often it is clustered", async () => {
    let { table } = await load("lon,lat\n3,4\n");
    for (const run of [1, 2, 3, 4]) {
      const add = ["cluster", "is_center", "standardize"].map((name) => ({ name, values: [run] }));
      ({ table } = await rewritten(table, { add }));
      for (const { name } of add) expect(table.value(0, table.columns.indexOf(findAddedColumn(table, name)))).toBe(run);
    }
  });

  test("keeps points and lines among polygons, and says what became of them", async () => {
    const layer = featureCollection(
      [SHAPES.lakes[0], SHAPES.points[2], SHAPES.lines[0]].map((shape) => feature(shape)),
    );
    const { table, notices } = await rewritten(await readTable(save(layer, "geojson")));
    expect(table.text(1, 1)).toContain("POLYGON ((500010 6600000, 500010 6600000");
    expect(notices).toContain("2 features of another type became polygons of no area");
  });

  test("leaves no stale system or index, and cannot be piped", async () => {
    const path = await written(SHAPES.points, "shp");
    writeFileSync(beside(path, "qix"), "old");
    const { table } = await load("x,y\n300,400\n");
    await writeTable(table, path);
    const stem = path.slice(dirname(path).length + 1, -3);
    const files = readdirSync(dirname(path)).filter((name) => name.startsWith(stem));
    expect(files.sort()).toEqual(["cpg", "dbf", "shp", "shx"].map((extension) => stem + extension));
    await expect(writeTable(table, "-", { format: "shapefile" })).rejects.toThrow("several files");
  });

  test("appears whole or not at all", async () => {
    const folder = newPath("folder");
    mkdirSync(folder);
    const path = join(folder, "a.shp");
    const files = (last) =>
      new Map([
        ["dbf", ["new"]],
        ["prj", undefined],
        ["shp", last],
      ]);
    for (const extension of ["dbf", "prj"]) writeFileSync(beside(path, extension), "old");
    function* failing() {
      yield "half";
      throw new InputError("full");
    }
    function* blocked() {
      mkdirSync(path);
      yield "new";
    }
    await expect(writeTogether(path, files(failing()))).rejects.toThrow("full");
    expect(readdirSync(folder).sort()).toEqual(["a.dbf", "a.prj"]);
    await expect(writeTogether(path, files(blocked()))).rejects.toThrow("Cannot write");
    expect(readdirSync(folder).sort()).toEqual(["a.dbf", "a.prj", "a.shp"]);
    expect(readFileSync(beside(path, "dbf"), "utf8")).toBe("old");
  });
});
