import { spawn } from "node:child_process";
import { once } from "node:events";
import { parse } from "csv-parse/sync";
import { clusterAsync, verify } from "quorate";
import { afterAll, beforeAll, expect, test } from "vitest";
import { box, collection } from "../areas/shapes.js";
import { workspace } from "../support/command.js";
import { describeInChromium, downloadFrom } from "./chromium.js";
import { csv, scatter, TOWNS, TOWNS_CSV } from "./files.js";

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

  const done = (page, headline) => page.locator("#status.done ~ #app h1", { hasText: headline }).waitFor();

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

  async function setMinimum(page, size) {
    await page.fill("#minimum", String(size));
    await page.press("#minimum", "Tab");
  }

  test("clusters a dropped CSV, and downloads the file that the command line writes", async () => {
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    const page = await open();
    await drop(page, "towns.csv", TOWNS_CSV);
    await done(page, "300 rows");
    await setMinimum(page, 7);
    await done(page, /at least 7$/);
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
    await done(page, "300 rows");
    for (const position of [10, 190, 120]) await page.fill("#slider", String(position));
    const minSize = Number(await page.inputValue("#minimum"));
    await done(page, new RegExp(`at least ${minSize}$`));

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
    await done(page, "60 rows");
    await setMinimum(page, "");
    await page.selectOption("#goal", "exactly");
    await page.fill("#count", "3");
    await page.fill("#balance", "0");
    await page.press("#balance", "Tab");
    await done(page, "60 rows in 3 clusters, balanced");
    expect(await page.locator(".roll td:nth-child(2)").allInnerTexts()).toEqual(["20", "20", "20"]);

    await page.fill("#balance", "");
    await page.press("#balance", "Tab");
    const buffer = Buffer.from("x,y,room\n100,100,10\n400,100,15\n250,400,35\n");
    await page.setInputFiles("#sites-file", { name: "depots.csv", mimeType: "text/csv", buffer });
    await page.selectOption("#site-maximum", "room");
    const sizes = () => page.locator("#status.done ~ #app .roll td:nth-child(2)").allInnerTexts();
    await expect.poll(async () => (await sizes()).sort(), { timeout: 60_000 }).toEqual(["10", "15", "35"]);
    const rows = parse((await downloadFrom(page, "CSV")).bytes, { columns: true });
    expect(["1", "2", "3"].map((site) => rows.filter((row) => row.site === site).length)).toEqual([10, 15, 35]);
  });

  test("keeps regions of polygons connected, unless it is told not to", async () => {
    const page = await open();
    // Two strips, each nearer to the other than to its own second half, and an island.
    const shapes = [box(0, 0, 5), box(5, 0, 5), box(0, 1.1, 5), box(5, 1.1, 5), box(9, 2.2)];
    await drop(page, "strips.geojson", collection(shapes));
    await done(page, "5 rows");
    await setMinimum(page, 2);
    const firstOfEach = async () => {
      await done(page, /2 clusters of at least 2$/);
      const labels = parse((await downloadFrom(page, "CSV")).bytes, { columns: true }).map(({ cluster }) => cluster);
      return labels.map((label) => labels.indexOf(label));
    };
    expect(await firstOfEach()).toEqual([0, 0, 2, 2, 2]);
    await page.selectOption("#connected", "no");
    expect(await firstOfEach()).toEqual([0, 1, 0, 1, 1]);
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
    await expect.poll(failure).toContain('"nothing"');
    expect(await page.isDisabled("#csv")).toBe(true);
    await page.fill("#columns", "p, q");
    await page.selectOption("#weight", "r");
    await done(page, /40 rows .* by r/);
    await setMinimum(page, 1e6);
    expect(await failure()).toContain("below minSize 1000000");
    expect(await page.isDisabled("#csv")).toBe(true);
  });
});
