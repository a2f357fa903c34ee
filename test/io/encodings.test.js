import { readTable, textColumn } from "quorate/io";
import { expect, test } from "vitest";
import { fixture, load, open, save } from "./helpers.js";

/** Encodes by searching what the platform decodes. */
function encoded(text, encoding) {
  const decoder = new TextDecoder(encoding);
  const codes = new Map();
  for (let code = 0xfefe; code >= 0; code = code === 0x8140 ? 255 : code - 1) {
    const bytes = code > 255 ? [code >> 8, code & 255] : [code];
    codes.set(decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode(), bytes);
  }
  return Uint8Array.from([...text].flatMap((character) => codes.get(character) ?? [63]));
}

const countries = (language) =>
  ["DE", "BR", "EG", "AT", "SE", "IS", "US", "CI"].map((code) =>
    new Intl.DisplayNames(language, { type: "region" }).of(code),
  );
const listing = (names, header = "name,lat,lon") =>
  [header, ...names.map((name, i) => `${name},5${i},1${i}`)].join("\n");

test.each([
  ["cp1251.csv", "Имя", ["А", "Б", "В", "Г"], [37.1, 55.1], /read as windows-1251/],
  ["gbk.csv", "名称", ["甲", "乙", "丙", "丁"], [116.1, 39.1], /read as gbk/],
  ["japanese.csv", "名称", ["甲", "乙", "丙", "丁"], [139.1, 35.1], /^$/],
])("the header of %s settles its encoding and its axes", async (name, column, names, first, notice) => {
  const { table, points, coords, notices } = await open(fixture(name));
  expect([textColumn(table, column), coords.slice(0, 2), points.metric]).toEqual([names, first, "haversine"]);
  expect(notices).toMatch(notice);
});

test.each([
  ["緯度,経度", "shift_jis"],
  ["北緯,東経", "euc-jp"],
  ["起点纬度(度),起点经度(度)", "gbk"],
  ["緯度,經度", "big5"],
  ["위도,경도", "euc-kr"],
  ["정류장위도,정류장경도", "euc-kr"],
  ["Широта,Довгота", "windows-1251"],
  ["широта,долгота", "koi8-r"],
  ["Szerokość,Długość", "windows-1250"],
  ["خط العرض,خط الطول", "windows-1256"],
  ["ละติจูด,ลองจิจูด", "windows-874"],
])("%s are a latitude and a longitude, in UTF-8 and in %s", async (header, encoding) => {
  const text = `n,${header}\n7,50.5,10.5`;
  for (const content of [text, encoded(text, encoding)]) {
    const { table, coords, points } = await load(content);
    expect([table.columns.join(), coords, points.metric]).toEqual([`n,${header}`, [10.5, 50.5], "haversine"]);
  }
});

test.each([
  ["ru", "windows-1251", "cp1251"],
  ["ru", "koi8-r", "koi8-r"],
  ["ru", "ibm866", "cp866"],
  ["el", "windows-1253", "1253"],
  ["he", "windows-1255", "cp1255"],
  ["ar", "windows-1256", "cp1256"],
  ["th", "windows-874", "cp874"],
  ["zh", "gbk", "cp936"],
  ["zh-Hant", "big5", "cp950"],
  ["ja", "shift_jis", "cp932"],
  ["ja", "euc-jp", "euc-jp"],
  ["ko", "euc-kr", "CP949"],
])("names in %s are not garbled: the refusal offers %s, and %s reads them", async (language, encoding, label) => {
  const names = countries(language).slice(0, 7);
  const path = save(encoded(listing(names), encoding));
  await expect(readTable(path)).rejects.toThrow(
    `probably ${encoding}. Name its encoding: --encoding ${encoding} reads`,
  );
  expect(textColumn(await readTable(path, { encoding: label }), "name")).toEqual(names);
});

test.each(["de", "fr", "pt", "is", "fi"])("names in %s are read as windows-1252, with a notice", async (language) => {
  const names = [...countries(language), "“Été”", "Å", "5 €"];
  const { table, notices } = await load(encoded(listing(names), "windows-1252"));
  expect(textColumn(table, "name")).toEqual(names);
  expect(notices).toMatch(/read as windows-1252/);
});

test("cp949 has the syllables that EUC-KR lacks", async () => {
  const content = Buffer.from("name\n\x81\x41\x8c\x63\xb9\xe6\xc6\x52", "latin1");
  expect(textColumn(await readTable(save(content), { encoding: "cp949" }), "name")).toEqual(["갂똠방힣"]);
});

test("one bad byte does not turn the rest of a UTF-8 file into another encoding", async () => {
  const content = Buffer.concat([Buffer.from(listing(countries("ru"))), Buffer.from("\n\xe9,1,2", "latin1")]);
  await expect(load(content)).rejects.toThrow(/line 10\), though other lines are/);
});

test("the code pages of DOS are read when they are named", async () => {
  const path = save(Buffer.from("name\nK\x94ln", "latin1"));
  expect(textColumn(await readTable(path, { encoding: "cp850" }), "name")).toEqual(["Köln"]);
});
