import { expect, test } from "vitest";
import { seeded } from "../support/inputs.js";
import { classesOf, csvOf, fixture, session } from "./session.js";

async function run(name, content, flags, output = "out.csv") {
  const folder = session({ [name]: content });
  const outcome = await folder.anonymize(name, output, `${flags} --method fast`);
  return { ...outcome, folder };
}

const namedIn = (notices) =>
  [...(/remain in (.*?)\. /.exec(notices)?.[1] ?? "").matchAll(/"(.*?)"/g)].map(([, name]) => name);

test("an emptied record does not stand out by its stratum", async () => {
  const { folder } = await run("in.csv", fixture("rare-stratum.csv"), "-m 2 --columns age --by region");
  expect(folder.read("out.csv")).toBe("age,region,dx\n31,Town,flu\n31,Town,flu\n,,flu\n,,gout\n");
  const alone = fixture("rare-stratum.csv").replace("\n,Town,flu", "");
  await expect(run("in.csv", alone, "-m 2 --columns age --by region")).rejects.toThrow(/"Island".*--small-strata/);
});

test("a stratum is not told apart by the type of its cells", async () => {
  const records = [1, "1", 1, null, "", undefined].map((site, age) => ({ age, site }));
  const { folder } = await run("in.json", JSON.stringify(records), "-m 3 --columns age --by site", "out.json");
  expect(classesOf(JSON.parse(folder.read("out.json")), ["age", "site"]).map(({ length }) => length)).toEqual([3, 3]);
});

test("R's row names shift no column", async () => {
  const { folder } = await run("in.txt", fixture("row-names.txt"), "-m 2 --columns income");
  expect(folder.rows("out.csv").map(({ age, income }) => `${age} ${income}`)).toEqual([
    "31 1100",
    "33 1100",
    "61 9200",
    "63 9200",
  ]);
});

test.each([
  ["name,income,town\nAnn,1000,A\nSmith, Bo,9000,B\nCy,1200,C\n"],
  ["age,income\n31,1000\n9000\n33,1200\n"],
  ["name,note,income\nAnn,x,1000\nBo,y,9000,more\nCy,z,1200\n"],
])("a line whose cells may be out of place gets no advice to read on: %j", async (content) => {
  const error = await run("in.csv", content, "-m 2 --columns income").catch((error) => error);
  expect(error.message).toMatch(/Line 3.*released unmasked/);
  expect(error.message).not.toMatch(/--ragged/);
});

test("--ragged is refused for a long line, and a first record does not pass for a header", async () => {
  const long = "name,income\nAnn,1000\nSmith, Bo,9000\nCy,1200\n";
  await expect(run("in.csv", long, "-m 2 --columns income --ragged")).rejects.toThrow(/too many fields/);
  const bare = "F,cook\nM,cook\nF,nurse\nM,nurse\n";
  await expect(run("in.csv", bare, "-m 2 --columns 1,2")).rejects.toThrow(/--no-header/);
  expect((await run("in.csv", bare, "-m 2 --columns 1,2 --no-header")).summary.points).toBe(4);
});

test.each([
  ["copy-ewkb.csv", "-m 2", ["the_geom"]],
  ["copy-projected.csv", "-m 2", ["easting", "northing"]],
  ["copy-projected.csv", "-m 2 --columns easting,northing", ["lat", "lon"]],
  ["copy-geometry.geojson", "-m 3 --columns x,y", ["geometry_longitude", "geometry_latitude"]],
])("%s %s names %j, with or without -o, and they can be dropped", async (name, flags, copies) => {
  expect(namedIn((await run(name, fixture(name), flags, null)).notices)).toEqual(copies);
  const { notices } = await run(name, fixture(name), flags, "out.geojson");
  expect(notices.match(/remain in/g)).toHaveLength(1);
  expect((await run(name, fixture(name), `${flags} --drop ${copies}`, "out.geojson")).notices).not.toMatch(/remain/);
});

function geohash(lon, lat) {
  const bits = [(lon + 180) / 360, (lat + 90) / 180].map((share) =>
    Math.floor(share * 2 ** 20)
      .toString(2)
      .padStart(20, "0"),
  );
  const woven = [...bits[0]].map((bit, i) => bit + bits[1][i]).join("");
  return woven.replace(/.{5}/g, (five) => "0123456789bcdefghjkmnpqrstuvwxyz"[Number.parseInt(five, 2)]);
}

function wkb(lon, lat) {
  const bytes = Buffer.from([1, 1, ...new Array(19).fill(0)]);
  bytes.writeDoubleLE(lon, 5);
  bytes.writeDoubleLE(lat, 13);
  return bytes;
}

const radians = (degrees) => (degrees * Math.PI) / 180;
const sexagesimal = (value) => `${Math.trunc(value)}°${(Math.abs(value % 1) * 60).toFixed(2)}'`;
const ENCODINGS = {
  a: (lon) => Math.round(lon * 1e7),
  b: (_, lat) => Math.round(6378137 * Math.log(Math.tan(Math.PI / 4 + radians(lat) / 2))),
  c: (lon, lat) => Math.round(6e6 * Math.tan(radians(90 - lat) / 2) * Math.sin(radians(lon))),
  d: geohash,
  e: (lon, lat) => wkb(lon, lat).toString("hex"),
  f: (lon, lat) => wkb(lon, lat).toString("base64"),
  g: (lon, lat) => `https://example.org/map/15/${lat}/${lon}`,
  h: (lon, lat) => JSON.stringify({ e: Math.round(lon * 71000), n: Math.round(lat * 111000) }),
  i: (lon, lat) => `${sexagesimal(lat)} ${sexagesimal(lon)}`,
};

test.each([
  [6, 1],
  [60, 0.2],
  [1000, 50],
])(
  "with %i records over %d degrees, each encoding is named whatever it is called, and nothing else",
  async (count, span) => {
    const random = seeded(count);
    const rows = random.list(count, (id) => {
      const clump = count < 10 ? id % 3 : 0;
      const [lon, lat] = [8, 20].map(
        (from) => +(from + span * (clump + random() * (count < 10 ? 0.01 : 1))).toFixed(5),
      );
      const copies = Object.entries(ENCODINGS).map(([name, encode]) => [name, String(encode(lon, lat))]);
      const innocent = {
        id: `P${1000 + id}`,
        pay: random.between(1000, 9000),
        position: random.pick(["cook", "clerk"]),
        county: lat > 20 + span / 2 ? "North" : "South",
      };
      return { lat, lon, ...innocent, ...Object.fromEntries(copies) };
    });
    const { notices } = await run("in.csv", csvOf(rows), "-m 2 --columns lat,lon", null);
    expect(namedIn(notices)).toEqual(Object.keys(ENCODINGS));
  },
);

test("a geometry is named even if no position is masked, and is masked as a position beside other columns", async () => {
  const rows = [0, 1, 2, 3].map((i) => ({ sex: "FM"[i >> 1], home: `POINT (${i}.125 ${i}.375)`, age: 30 + i * i }));
  expect((await run("in.csv", csvOf(rows), "-m 2 --columns age")).notices).toMatch(/geometry in "home" is not masked/);
  const { folder } = await run("in.csv", csvOf(rows), "-m 2 --columns sex,home");
  expect(folder.rows("out.csv").map(({ home }) => home)).toEqual([0, 0, 2, 2].map((i) => `POINT (${i}.625 ${i}.875)`));
  await expect(run("in.csv", csvOf(rows), "-m 2 --columns sex,home --aggregate range")).rejects.toThrow(
    /cannot hold a range/,
  );
});

test("a column that repeats another masked quantity is named", async () => {
  const head = fixture("patients.csv").split("\n").slice(0, 60).join("\n");
  const { notices } = await run("in.csv", head, "-m 5 --columns dob,income");
  expect(notices.match(/The values of .*?\./g)).toEqual(['The values of "dob" seem to remain in "age".']);
});
