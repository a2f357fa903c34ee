import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { settled, zoomAt } from "../support/browser.js";
import { workspace } from "../support/command.js";
import { describeInChromium, downloadFrom } from "./chromium.js";
import { csv, MARKUP, scatter, TOWNS_CSV } from "./files.js";

const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const picture = (page) =>
  page
    .locator(".map canvas")
    .first()
    .evaluate((canvas) => canvas.toDataURL());

/** The middle of the ring round the row that forces the radius, found by its colour. */
function findRing(page) {
  return page
    .locator(".map canvas")
    .last()
    .evaluate((canvas) => {
      const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const red = [];
      for (let i = 0; i < data.length; i += 4) {
        if (data[i] > 180 && data[i + 1] < 60 && data[i + 3] > 200)
          red.push([(i / 4) % width, Math.floor(i / 4 / width)]);
      }
      // The ring reaches higher than its caption.
      const top = red.filter(([, y]) => y === red[0][1]);
      const box = canvas.getBoundingClientRect();
      const ratio = width / box.width;
      return [box.left + top[top.length >> 1][0] / ratio, box.top + top[0][1] / ratio + 9];
    });
}

describeInChromium("the report's page", (visit) => {
  async function report(files, flags, options, command = "cluster") {
    const folder = workspace(files);
    const words = Array.isArray(flags) ? flags : flags.split(" ");
    const summary = folder.json([command, Object.keys(files)[0], ...words, "--report", "report.html"]);
    const page = await visit(pathToFileURL(folder.path("report.html")).href, options);
    await page.waitForSelector('.map[aria-busy="false"], .mapless');
    return { folder, summary, page, text: (selector) => page.locator(selector).first().innerText() };
  }

  test("loads, zooms, hovers, lists members and downloads", async () => {
    const { folder, summary, page, text } = await report({ "towns.csv": TOWNS_CSV }, "-m 10 -o out.csv");
    expect(statSync(folder.path("report.html")).size).toBeLessThan(1.5e6);
    expect(await text("h1")).toBe(`300 rows in ${summary.clusters} clusters of at least 10`);
    expect(await text("#verdict")).toContain(`within ${Number(summary.radius.toPrecision(4))} km of its center`);
    await eventually(() => text(".cause")).toBe("Line 301 Remote");

    const [home, ring] = [await picture(page), await findRing(page)];
    await zoomAt(page, ...ring, 2);
    expect(await picture(page)).not.toBe(home);
    const [x, y] = await findRing(page);
    await page.mouse.move(x + 1, y);
    await eventually(() => text(".tooltip")).toMatch(/Line 301[\s\S]*name\s+Remote\s+lon\s+25\s+lat\s+55/);

    await page.mouse.click(x, y);
    const rows = folder.rows("out.csv");
    const members = rows.filter((row) => row.cluster === rows[299].cluster).map((row) => row.name);
    const listed = () => page.locator(".members td:nth-child(3)").allInnerTexts();
    await eventually(async () => (await listed()).sort()).toEqual(members.sort());
    await page.keyboard.press("Escape");
    expect(await page.isVisible(".members")).toBe(false);

    await page.keyboard.press("0");
    await settled(page);
    expect(await picture(page)).toBe(home);
    const { name, bytes } = await downloadFrom(page, "Save the map");
    expect([name, bytes.toString("latin1", 1, 4)]).toEqual(["towns.png", "PNG"]);
  });

  test("says what --outliers gains, as a run with that flag confirms", async () => {
    const { folder, text } = await report({ "towns.csv": TOWNS_CSV }, "-m 10 --unit mi");
    const claims = [...(await text(".gains")).matchAll(/--outliers (\d+)\s+radius ([\d.]+) mi/g)];
    expect(claims.map(([, outliers]) => outliers)).toEqual(["1", "3"]);
    for (const [, outliers, radius] of claims) {
      const real = folder.json(`cluster towns.csv -m 10 --unit mi --outliers ${outliers}`).radius;
      expect(Number(radius)).toBe(Number(real.toPrecision(4)));
    }
  });

  test("keeps the users' text as text", async () => {
    const rows = scatter(20, [
      [0, 900],
      [0, 900],
    ]).map((point) => [MARKUP, ...point, 1]);
    const header = `"${MARKUP.replaceAll('"', '""')}",<b>x,<i>y,<u>w`;
    const flags = ["-m", "20", "--columns", "2,3", "--weight", "<u>w"];
    const { page, text } = await report({ "&lt; {{a}}.csv": csv(header, rows) }, flags);
    await page.click(".cause");
    await eventually(() => page.locator(".members td:nth-child(3)").allInnerTexts()).toEqual(rows.map(() => MARKUP));
    expect(await text(".members th:nth-child(3)")).toBe(MARKUP);
    expect(await page.title()).toBe("&lt; {{a}}.csv · quorate");
    expect(await page.locator("img, i, u").count()).toBe(0);
  });

  test("fits a phone, answers a tap, and follows dark mode", async () => {
    const phone = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };
    const { page, text } = await report({ "towns.csv": TOWNS_CSV }, "-m 10", phone);
    await page.touchscreen.tap(...(await findRing(page)));
    await eventually(() => text(".members")).toContain("Remote");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const light = await picture(page);
    await page.emulateMedia({ colorScheme: "dark" });
    await eventually(async () => (await picture(page)) === light).toBe(false);
    expect(await page.evaluate(() => getComputedStyle(document.body).backgroundColor)).toBe("rgb(21, 26, 33)");
  });

  test("offers a choice of two columns beyond two dimensions", async () => {
    const points = scatter(80, [
      [0, 1],
      [0, 500],
      [-9, 9],
      [7, 7],
    ]);
    const { page } = await report({ "wide.csv": csv("a,b,c,d", points) }, "-m 8 --columns a,b,c,d");
    const pictures = new Set([await picture(page)]);
    for (const column of ["c", "d", "a"]) {
      await page.getByLabel("Up").selectOption(column);
      await settled(page);
      pictures.add(await picture(page));
    }
    expect(pictures.size).toBe(4);
  });

  test("finds the fields of a row deep in a long file, and pages a long list", async () => {
    const rows = [
      ...scatter(5000, [
        [0, 900],
        [0, 900],
      ]),
      [5000, 5000],
    ].map((point, i) => [`row-${i}`, ...point]);
    const { page, text } = await report({ "long.csv": csv("id,x,y", rows) }, "-m 150 --method fast");
    await eventually(() => text(".cause")).toBe("Line 5,002 row-5000");
    await page.click(".cause");
    const count = () => page.locator(".members tbody tr").count();
    await eventually(count).toBe(100);
    await page.getByRole("button", { name: "Show more" }).click();
    await eventually(count).toBeGreaterThanOrEqual(150);
  });

  const towns = { "towns.csv": `${TOWNS_CSV}\nNowhere,,` };
  const sites = csv("name,lon,lat", [
    ["West", 6, 47],
    ["East", 14, 48],
    ["Far", -30, 0],
  ]);
  test.each([
    ["sites", { ...towns, "sites.csv": sites }, "--sites sites.csv --site-id name", /in 2 clusters[\s\S]*at site East/],
    ["free centers", towns, "--centers free", /300 rows in/],
    ["left-out and skipped rows", towns, "--outliers 1", /1 row left out\. 1 row skipped/],
    ["a limit on the radius", towns, "--max-radius 200", /that serves as many rows/],
    ["no cluster at all", towns, "--max-radius 0", /No cluster was formed/],
    ["one dimension", towns, "--columns lat --metric euclidean", /300 rows in/],
    ["identical points", { "same.csv": `lon,lat${"\n8,90".repeat(12)}` }, "--seed 1", /within 0 km/],
  ])("shows a result with %s", async (_, files, flags, expected) => {
    const { page, text } = await report(files, `-m 10 ${flags}`);
    if (await page.isVisible(".cause")) await page.locator(".cause").first().click();
    await zoomAt(page, 800, 300, 4);
    expect(await text("body")).toMatch(expected);
    expect(await text("body")).not.toMatch(/NaN|undefined|Infinity|∞/);
  });

  test("gives figures and histograms for own distances without coordinates", async () => {
    const places = [0, 1, 3, 20, 21, 27];
    const files = {
      "places.csv": csv(
        "id",
        places.map((place) => [`p${place}`]),
      ),
      "pairs.csv": csv(
        "from,to,minutes",
        places.flatMap((a) => places.map((b) => [`p${a}`, `p${b}`, Math.abs(a - b)])),
      ),
    };
    const { page, text } = await report(
      files,
      "-m 3 --header --id id --distances pairs.csv --distance-columns from,to,minutes",
    );
    expect(await page.isVisible(".map")).toBe(false);
    expect(await page.locator(".panel svg").count()).toBe(2);
    expect(await text("#verdict")).toContain("within 6 of its center");
    await page.click(".cause");
    await eventually(() => text(".members")).toContain("p27");
  });

  test("charts a sweep, and shows each size on a click", async () => {
    const { summary, page, text } = await report({ "towns.csv": TOWNS_CSV }, "-m 5,20,999", {}, "sweep");
    expect(await page.locator(".panel polyline").count()).toBe(3);
    expect(await text(".runs .failure")).toBe(summary.results[2].error);
    const before = await picture(page);
    await page.getByRole("button", { name: "20", exact: true }).click();
    await settled(page);
    expect(await text("h1")).toBe(`300 rows in ${summary.results[1].clusters} clusters of at least 20`);
    expect(await picture(page)).not.toBe(before);
  });

  test("writes an SVG that a browser parses, whatever the column names", async () => {
    const points = scatter(30, [
      [0, 900],
      [0, 900],
    ]);
    const folder = workspace({ "in.csv": csv("<script>alert(1)</script>,a&b\u0001]]>", points) });
    folder.json("cluster in.csv -m 5 --columns 1,2 --report out.svg");
    const page = await visit(pathToFileURL(folder.path("out.svg")).href);
    expect(await page.locator("parsererror, script").count()).toBe(0);
    expect(await page.locator("text").allTextContents()).toContain("<script>alert(1)</script> →");
  });
});
