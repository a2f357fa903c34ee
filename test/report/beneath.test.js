// What lies beneath the clusters: a layer of the user's, and the tiles of a street map.
import { once } from "node:events";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { palettePng } from "../../scripts/palette-png.mjs";
import { CHROMIUM, launchBrowser, openPage } from "../support/browser.js";
import { workspace } from "../support/command.js";
import { describeWithGdal, ogr2ogr } from "../support/gdal.js";
import { describeInChromium, downloadFrom, eventually, mapTexts, openReport } from "./chromium.js";
import { csv, HOMES_CSV, MAPLESS_FILES, MAPLESS_FLAGS, MARKUP } from "./files.js";
import { pixelsOf } from "./pixels.js";

const ring = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];
const feature = (name, type, coordinates) => ({
  type: "Feature",
  properties: { name },
  geometry: { type, coordinates },
});

/** The hole winds the same way as its ring. */
const LAYER = JSON.stringify({
  type: "FeatureCollection",
  features: [
    feature("Park", "Polygon", [ring(20.9, 52.15, 21.1, 52.3), ring(20.95, 52.2, 21, 52.25)]),
    feature("River", "MultiLineString", [
      [
        [20.8, 52.1],
        [21, 52.2],
        [21.2, 52.35],
      ],
    ]),
    feature("Airport", "Point", [20.97, 52.17]),
  ],
});

/** The corners of each path that a picture draws in the colour of the background, apart from that in its key. */
function backgroundIn(folder, flags, file = "homes.csv") {
  folder.json(`cluster ${file} -k 1 --report out.svg ${flags}`);
  const paths = [...folder.read("out.svg").matchAll(/<path d="([^"]*)"[^>]*#8d8477/g)].slice(0, -1);
  return paths.map(([, d]) => d.match(/[\d.-]+/g).map(Number));
}

test("a background's polygons, lines and points are drawn, with holes that stay empty", () => {
  const folder = workspace({ "homes.csv": HOMES_CSV, "city.geojson": LAYER });
  const [polygon, line, point] = backgroundIn(folder, "--background city.geojson");
  expect([polygon, line, point].map(({ length }) => length / 2)).toEqual([10, 3, 4]);
  const turn = ([ax, ay, bx, by, cx, cy]) => Math.sign((bx - ax) * (cy - ay) - (by - ay) * (cx - ax));
  expect(turn(polygon.slice(10))).toBe(-turn(polygon));
  expect(folder.read("out.svg")).toMatch(/>Airport<[\s\S]*>city\.geojson</);
});

test("a background in plain coordinates lies where points with those coordinates do", () => {
  const folder = workspace({
    "plan.csv": csv("x,y", [
      [200, 300],
      [900, 800],
      [500, 700],
    ]),
    "walls.csv": csv("wall,shape", [["long", "LINESTRING (200 300, 900 800)"]]),
  });
  const [[ax, ay, bx, by]] = backgroundIn(folder, "--background walls.csv", "plan.csv");
  for (const dot of [`M${ax} ${ay}h`, `M${bx} ${by}h`]) expect(folder.read("out.svg")).toContain(dot);
});

describeWithGdal("a background in another format and system", () => {
  test("lies in the same place, and one of several layers can be named", () => {
    const folder = workspace({ "homes.csv": HOMES_CSV, "city.geojson": LAYER });
    const [source, target] = ["city.geojson", "city.gpkg"].map(folder.path);
    ogr2ogr(source, target, "-t_srs", "EPSG:2180", "-nln", "all");
    ogr2ogr(source, target, "-update", "-nln", "park", "-where", "name = 'Park'");
    const moved = backgroundIn(folder, "--background city.gpkg --background-layer all").flat();
    const own = backgroundIn(folder, "--background city.geojson").flat();
    expect(moved).toEqual(own.map((value) => expect.closeTo(value, 0)));
    const { status, stderr } = folder.run("cluster homes.csv -k 1 --report out.svg --background city.gpkg");
    expect([status, stderr]).toEqual([2, expect.stringContaining("--background-layer")]);
  });
});

const TILES = "--report out.html --tiles http://127.0.0.1:1/{z}/{x}/{y}.png";

test.each([
  ["cluster homes.csv -k 2 --background city.geojson", "--background needs --report"],
  ["sweep homes.csv -k 2,3 --report out.html --background-layer a", "--background-layer needs --background"],
  ["cluster homes.csv -k 2 --report out.html --background missing.shp", "missing.shp"],
  ["cluster homes.csv -k 2 --report out.html --background city.geojson -o city.geojson", "would replace the input"],
  ["cluster homes.csv -k 2 --report out.html --background plain.csv", "plain.csv is in plain coordinates"],
  ["cluster plain.csv -k 2 --report out.html --background city.geojson", "on a map in plain coordinates"],
  [`cluster places.csv ${MAPLESS_FLAGS} --report out.html --background city.geojson`, "needs a map of 2 coordinates"],
  ["cluster homes.csv -k 2 --report out.html --tiles-credit me", "--tiles-credit needs --tiles"],
  [`cluster plain.csv -k 2 ${TILES}`, "--tiles needs longitude and latitude"],
  [`cluster homes.csv -k 2 ${TILES.replace("html", "svg")}`, "--tiles is for a page"],
  [`cluster homes.csv -k 2 ${TILES.replace("{y}", "")}`, "hold {z}, {x} and {y}"],
  [`cluster homes.csv -k 2 ${TILES}?key={key}`, 'in place of "{key}"'],
  [`cluster homes.csv -k 2 ${TILES.replace("http://", "")}`, "start with https://"],
  [`cluster homes.csv -k 2 ${TILES.replace("//", "//me:secret@")}`, "no user name or password"],
  [`cluster homes.csv -k 2 ${TILES.replace("127.0.0.1", "127.0.0.{z}")}`, "name one host"],
])("%s is refused, and writes nothing", (line, message) => {
  const files = {
    ...MAPLESS_FILES,
    "homes.csv": HOMES_CSV,
    "city.geojson": LAYER,
    "plain.csv": "x,y\n500,1\n600,900\n",
  };
  const folder = workspace(files);
  const { status, stderr } = folder.run(line);
  expect([status, folder.list()]).toEqual([2, Object.keys(files).sort()]);
  expect(stderr).toContain(message);
});

/** A tile's colour under the veil that the map lays over it. */
const [BLUE, GREEN] = ["#4c4cfe", "#4cfe4b"];

/** Serves a world on loopback that is green north-east of 22.5° E, 55.78° N, a corner of tiles, and blue elsewhere. */
async function serveTiles(headers) {
  const asked = [];
  const server = createServer(({ url }, response) => {
    const [z, x, y] = url.match(/\d+/g).map(Number);
    asked.push({ z, x, y });
    const pixel = x / 2 ** z >= 9 / 16 && y / 2 ** z < 5 / 16 ? [0, 255, 0, 255] : [0, 0, 255, 255];
    response.writeHead(200, { "Content-Type": "image/png", ...headers }).end(palettePng(Uint8Array.from(pixel), 1));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return { origin: `http://127.0.0.1:${server.address().port}/`, asked };
}

const CORNER = {
  "corner.csv": csv("name,lon,lat", [
    ["Corner", 22.5, 55.776573],
    ["West", 22.2, 55.7],
    ["East", 22.9, 55.9],
  ]),
};
const mapPixels = async (page) => pixelsOf(page, await page.locator(".map").screenshot());

describeInChromium("the page's map", (visit) => {
  test("has the background, with the names of its points", async () => {
    const files = { "homes.csv": HOMES_CSV, "city.geojson": LAYER };
    const { page } = await openReport(visit, files, "-k 2,3 --background city.geojson", { command: "sweep" });
    expect(Object.keys(await mapTexts(page))).toEqual(expect.arrayContaining(["Airport", "city.geojson"]));
  });

  test("has tiles in the right place, from that server alone, in the PNG too", async () => {
    const { origin, asked } = await serveTiles({ "Access-Control-Allow-Origin": "*" });
    const flags = ["-k", "1", "--tiles", `${origin}{z}/{x}/{y}.png`, "--tiles-credit", MARKUP];
    const { page } = await openReport(visit, CORNER, flags, { allowed: [origin] });
    await eventually(async () => (await mapPixels(page)).find(BLUE).share).toBeGreaterThan(0.5);
    await page.waitForLoadState("networkidle");
    const texts = await mapTexts(page);
    const [left, , , bottom] = (await mapPixels(page)).find(GREEN).box;
    // The label of the center starts a few pixels to its right.
    expect(Math.abs(left - (texts.Corner.x - 7))).toBeLessThan(6);
    expect(Math.abs(bottom - (texts.Corner.y - 4))).toBeLessThan(6);
    expect(texts).toHaveProperty([MARKUP]);
    expect(asked.length).toBeLessThan(40);
    const png = await pixelsOf(page, (await downloadFrom(page, "PNG")).bytes);
    expect(png.find(BLUE, [0.32, 0.6, 1, 0.9]).share).toBeGreaterThan(0.8);
  });
});

// Chromium logs an error for each tile that it may not read, which `visit` would not let pass.
test.skipIf(!CHROMIUM)("tiles that a page may not read are shown, and the PNG says that it lacks them", async () => {
  const { origin } = await serveTiles({});
  const folder = workspace(CORNER);
  folder.json(`cluster corner.csv -k 1 --report out.html --tiles ${origin}{z}/{x}/{y}.png`);
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page } = await openPage(browser, pathToFileURL(folder.path("out.html")).href);
  await eventually(async () => (await mapPixels(page)).find(BLUE).share).toBeGreaterThan(0.5);
  expect((await pixelsOf(page, (await downloadFrom(page, "PNG")).bytes)).find(BLUE).count).toBe(0);
  expect(await page.innerText(".warning")).toContain("the PNG is without them");
});
