import { spawn } from "node:child_process";
import { once } from "node:events";
import { parse } from "csv-parse/sync";
import { clusterAsync, verify } from "quorate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { box, collection } from "../areas/shapes.js";
import { workspace } from "../support/command.js";
import { describeInChromium, downloadFrom, eventually, PHONE, seriousFindings } from "./chromium.js";
import { csv, HOMES_CSV, scatter, TOWNS, TOWNS_CSV } from "./files.js";

describeInChromium("the playground", (visit) => {
  let server;
  let url;
  beforeAll(async () => {
    server = spawn(process.execPath, ["scripts/playground.mjs", "--port", "0"], {
      stdio: ["ignore", "pipe", "inherit"],
    });
    [url] = String(await once(server.stdout, "data")).match(/http:\S+/);
  });
  afterAll(() => server?.kill());

  const done = (page, headline) => page.locator("#status.done ~ #app .summary", { hasText: headline }).waitFor();

  async function open() {
    const page = await visit(url, {}, [`${url}playground.js`, `${url}playground.css`]);
    await done(page, "rows in");
    return page;
  }

  async function drop(page, name, content) {
    const dataTransfer = await page.evaluateHandle(
      (file) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([file.content], file.name));
        return transfer;
      },
      { name, content },
    );
    await page.dispatchEvent("body", "drop", { dataTransfer });
  }

  const opened = (page, words) => page.locator("#status.waiting", { hasText: words }).waitFor();

  async function setMinimum(page, size) {
    await page.fill("#minimum", String(size));
    await page.press("#minimum", "Tab");
  }

  test("clusters a dropped CSV, and downloads the file that the command line writes", async () => {
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    const page = await open();
    await drop(page, "towns.csv", TOWNS_CSV);
    await opened(page, "300 points");
    await setMinimum(page, 7);
    await done(page, "at least 7 rows");
    const { name, bytes } = await downloadFrom(page, "CSV");
    const folder = workspace({ "towns.csv": TOWNS_CSV });
    folder.json("cluster towns.csv -m 7 -o out.csv");
    const rounded = (rows) => rows.map((row) => ({ ...row, distance: Number(row.distance).toFixed(6) }));
    expect(name).toBe("towns-clustered.csv");
    expect(rounded(parse(bytes, { columns: true }))).toEqual(rounded(folder.rows("out.csv")));
  });

  test("follows the slider to its last position, and compares methods on GeoJSON", async () => {
    const page = await open();
    const features = TOWNS.map((coordinates) => ({
      type: "Feature",
      properties: {},
      geometry: { type: "Point", coordinates },
    }));
    await drop(page, "towns.geojson", JSON.stringify({ type: "FeatureCollection", features }));
    await opened(page, "300 points");
    for (const position of [10, 190, 120]) await page.fill("#slider", String(position));
    const minSize = Number(await page.inputValue("#minimum"));
    await done(page, `at least ${minSize} rows`);

    await page.click("#compare");
    await page.locator("#status.done ~ #app .runs tbody tr:nth-child(6)").waitFor();
    expect(await page.locator(".runs .failure").allInnerTexts()).toEqual([]);
    await page.getByRole("button", { name: "net-prune" }).click();
    const saved = JSON.parse((await downloadFrom(page, "GeoJSON")).bytes);
    const options = { minSize, metric: "haversine", method: "net-prune" };
    const result = await clusterAsync(TOWNS, options);
    expect(verify(TOWNS, result, options).valid).toBe(true);
    expect(saved.features.map((feature) => feature.properties.cluster)).toEqual([...result.labels]);
  });

  test("shares the points among a number of clusters, at sites with limits of their own", async () => {
    const page = await open();
    const points = scatter(60, [
      [0, 500],
      [0, 500],
    ]);
    await drop(page, "homes.csv", csv("x,y", points));
    await opened(page, "60 points");
    await page.selectOption("#goal", "exactly");
    await page.fill("#count", "3");
    await page.fill("#balance", "0");
    await page.press("#balance", "Tab");
    await done(page, "3 clusters; equal in rows");
    expect(await page.locator(".side td:nth-child(2)").allInnerTexts()).toEqual(["20", "20", "20"]);

    await page.fill("#balance", "");
    await page.press("#balance", "Tab");
    const buffer = Buffer.from("depot,x,y,room\nOak,100,100,10\nElm,400,100,15\nAsh,250,400,35\n");
    await page.setInputFiles("#sites-file", { name: "depots.csv", mimeType: "text/csv", buffer });
    await page.selectOption("#site-maximum", "room");
    const sizes = () => page.locator("#status.done ~ #app .side td:nth-child(2)").allInnerTexts();
    await expect.poll(async () => (await sizes()).sort(), { timeout: 60_000 }).toEqual(["10", "15", "35"]);
    expect(await page.getByRole("row", { name: "Elm" }).innerText()).toMatch(/15\s+100%/);
    const rows = parse((await downloadFrom(page, "CSV")).bytes, { columns: true });
    expect(["1", "2", "3"].map((site) => rows.filter((row) => row.site === site).length)).toEqual([10, 15, 35]);
  });

  test("keeps regions of polygons connected, if it is told to", async () => {
    const page = await open();
    // Two strips, each nearer to the other than to its own second half, and an island.
    const shapes = [box(0, 0, 5), box(5, 0, 5), box(0, 1.1, 5), box(5, 1.1, 5), box(9, 2.2)];
    await drop(page, "strips.geojson", collection(shapes));
    await opened(page, "5 points");
    await setMinimum(page, 2);
    const firstOfEach = async () => {
      await done(page, "5 rows in 2 clusters");
      const labels = parse((await downloadFrom(page, "CSV")).bytes, { columns: true }).map(({ cluster }) => cluster);
      return labels.map((label) => labels.indexOf(label));
    };
    expect(await firstOfEach()).toEqual([0, 1, 0, 1, 1]);
    await page.selectOption("#connected", "yes");
    expect(await firstOfEach()).toEqual([0, 0, 2, 2, 2]);
  });

  test("explains what it cannot do, offers no stale download, and recovers", async () => {
    const page = await open();
    const failure = () => page.innerText("#status.failed");
    await drop(
      page,
      "wide.csv",
      csv(
        "p,q,r,name",
        scatter(40, [
          [0, 500],
          [0, 500],
          [1, 9],
        ]).map((row) => [...row, "a"]),
      ),
    );
    await page.locator("#weight option", { hasText: "name" }).waitFor({ state: "attached" });
    await page.fill("#columns", "p, nothing");
    await page.press("#columns", "Tab");
    await expect.poll(failure).toContain('"nothing" (“Columns”)');
    await page.fill("#columns", "p, q");
    await page.selectOption("#weight", "r");
    await setMinimum(page, 20);
    await done(page, "at least 20 r each");
    await setMinimum(page, 1e6);
    expect(await failure()).toContain("below “Minimum” 1,000,000");
    page.on("download", () => expect.unreachable());
    await page.click("#csv");
    await eventually(failure).toMatch(/^There is no plan to download/);
  });

  test("never changes or adds a limit by itself", async () => {
    const page = await open();
    const limits = () => Promise.all(["#minimum", "#maximum", "#reach"].map((field) => page.inputValue(field)));
    await drop(page, "homes.csv", HOMES_CSV);
    await opened(page, "200 points");
    expect(await limits()).toEqual(["", "", ""]);
    await page.fill("#maximum", "150");
    await page.fill("#reach", "30");
    await page.selectOption("#weight", "people");
    await done(page, "Asked for the fewest clusters; at most 150 people each; no member over 30 km from its center.");
    await drop(page, "more.csv", HOMES_CSV);
    await done(page, /more\.csv.*at most 150 people each/);
    expect(await limits()).toEqual(["", "150", "30"]);
  });

  test("downloads, on the first click after typing, the plan that was typed", async () => {
    const page = await open();
    await drop(page, "towns.csv", TOWNS_CSV);
    await setMinimum(page, 5);
    await done(page, "at least 5 rows");
    await page.locator("#minimum").pressSequentially("1");
    const minSize = Number(await page.inputValue("#minimum"));
    expect(minSize).toBeGreaterThan(5);
    const rows = parse((await downloadFrom(page, "CSV")).bytes, { columns: true });
    const { labels } = await clusterAsync(TOWNS, { minSize, metric: "haversine" });
    expect(rows.map((row) => Number(row.cluster))).toEqual([...labels]);
  });

  test.each([
    [{ minimum: "0" }, "“Minimum” must be a number above 0, or empty for no limit."],
    [{ minimum: "2.5" }, "“Minimum” is 2.5; it counts points, so it must be a whole number such as 3."],
    [{ minimum: "9", maximum: "4" }, "“Maximum” is 4; it must be at least “Minimum”, 9."],
    [{ goal: "exactly" }, "The number of clusters must be a whole number from 1."],
    [{ goal: "exactly", count: "2", balance: "-5" }, "“Balance” must be a number from 0, or empty for no limit."],
    [
      { goal: "the fewest", minimum: "5", reach: "10" },
      /within “Reach” 10 km\. It takes a “Reach” of at least [\d.]+ km\. That is only a bound/,
    ],
    [{ minimum: "5", objective: "weighted-mean" }, "“Minimise” weighted-mean needs “Size is”."],
    [
      { minimum: "5", connected: "by corners too" },
      "“Connected: by corners too” is for polygons, and towns.csv has none.",
    ],
  ])("refuses %j in its own words", async (controls, message) => {
    const page = await open();
    await drop(page, "towns.csv", TOWNS_CSV);
    await opened(page, "300 points");
    for (const [id, value] of Object.entries(controls)) {
      const control = page.locator(`#${id}`);
      await (["goal", "objective", "connected"].includes(id) ? control.selectOption(value) : control.fill(value));
      await control.blur();
    }
    await eventually(() => page.innerText("#status")).toMatch(message);
  });

  test("names no flag when it refuses a file, and leaves the user's own text alone", async () => {
    const page = await open();
    await drop(page, "short.csv", "x,y,name\n1,2,a\n3,4,b\n5,6\n7,8,d\n");
    expect(await page.innerText("#status.failed")).toBe(
      "Line 4 of short.csv has 2 fields, but the header has 3. The quorate command has more options for this.",
    );
    await drop(page, "odd.csv", "a --ragged. b,q\n500,2\n700,4\n");
    await page.fill("#columns", "z");
    await page.press("#columns", "Tab");
    await eventually(() => page.innerText("#status")).toContain('It has "a --ragged. b", "q".');
  });

  test("has no serious fault of accessibility, and fits a phone", async () => {
    const page = await open();
    expect(await seriousFindings(page)).toEqual([]);
    await page.setViewportSize(PHONE.viewport);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  });
});
