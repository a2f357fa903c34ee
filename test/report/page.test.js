import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { settled, zoomAt } from "../support/browser.js";
import { workspace } from "../support/command.js";
import { describeInChromium, eventually, openReport, PHONE } from "./chromium.js";
import { csv, MAPLESS_FILES, MAPLESS_FLAGS, MARKUP, scatter, TOWNS_CSV } from "./files.js";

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
      if (red.length === 0) return undefined;
      // The ring reaches higher than its caption.
      const top = red.filter(([, y]) => y === red[0][1]);
      const box = canvas.getBoundingClientRect();
      const ratio = width / box.width;
      return [box.left + top[top.length >> 1][0] / ratio, box.top + top[0][1] / ratio + 9];
    });
}

describeInChromium("the report's page", (visit) => {
  const report = (...request) => openReport(visit, ...request);

  test("loads, zooms, hovers and lists members", async () => {
    const { folder, summary, page, text, openTab } = await report({ "towns.csv": TOWNS_CSV }, "-m 10 -o out.csv");
    expect(statSync(folder.path("report.html")).size).toBeLessThan(1.5e6);
    expect(await text("h1")).toBe(`300 rows in ${summary.clusters} clusters`);
    expect(await text(".asked")).toBe("Asked for at least 10 rows each.");
    expect(await text(".figures")).toContain(`within ${Number(summary.radius.toPrecision(4))} km of its center`);
    expect(await findRing(page)).toBeUndefined();
    await openTab("Proof");
    await eventually(() => text(".cause")).toBe("Line 301 Remote");
    await settled(page);

    const [home, ring] = [await picture(page), await findRing(page)];
    await zoomAt(page, ...ring, 2);
    expect(await picture(page)).not.toBe(home);
    const [x, y] = await findRing(page);
    await page.mouse.move(x + 1, y);
    await eventually(() => text(".tooltip")).toMatch(/^Remote[\s\S]*lon\s+25\s+lat\s+55\s+Line 301/);

    await page.mouse.click(x, y);
    const rows = folder.rows("out.csv");
    const members = rows.filter((row) => row.cluster === rows[299].cluster).map((row) => row.name);
    const listed = () => page.locator(".drawer tbody th").allInnerTexts();
    await eventually(async () => (await listed()).sort()).toEqual(members.sort());
    await page.keyboard.press("Escape");
    expect(await page.isVisible(".drawer")).toBe(false);

    await page.keyboard.press("0");
    await eventually(async () => (await picture(page)) === home).toBe(true);
  });

  test("says what --outliers gains, as a run with that flag confirms", async () => {
    const { folder, text, openTab } = await report({ "towns.csv": TOWNS_CSV }, "-m 10 --unit mi");
    await openTab("Proof");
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
    ]).map((point, i) => [MARKUP + i, ...point, 1]);
    const header = `"${MARKUP.replaceAll('"', '""')}",<b>x,<i>y,<u>w`;
    const flags = ["-m", "20", "--columns", "2,3", "--weight", "<u>w"];
    const { page, text } = await report({ "&lt; {{a}}.csv": csv(header, rows) }, flags);
    await page.click(".side tbody button");
    const names = async () => (await page.locator(".drawer tbody th").allTextContents()).sort();
    await eventually(names).toEqual(rows.map(([name]) => name).sort());
    expect(await text(".drawer thead th")).toBe(MARKUP);
    await page.fill("[type=search]", "<img src");
    await eventually(() => text(".drawer-head")).toContain("20 rows");
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    expect(await page.locator(".slide").textContent()).toContain("</script>");
    expect(await page.title()).toBe("&lt; {{a}}.csv · quorate");
    expect(await page.locator("img, i, u").count()).toBe(0);
  });

  test("answers a tap, and follows dark mode", async () => {
    const { page, text, openTab } = await report({ "towns.csv": TOWNS_CSV }, "-m 10", PHONE);
    await openTab("Proof");
    await settled(page);
    await page.touchscreen.tap(...(await findRing(page)));
    await eventually(() => text(".drawer")).toContain("Remote");
    await settled(page);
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
      await page.getByLabel("Up", { exact: true }).selectOption(column);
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
    const { page, text, openTab } = await report({ "long.csv": csv("id,x,y", rows) }, "-m 150 --method fast");
    await openTab("Proof");
    await eventually(() => text(".cause")).toBe("Line 5,002 row-5000");
    await page.click(".cause");
    await eventually(() => text('.drawer [aria-current="true"] th')).toBe("row-5000");
    expect(await page.locator(".drawer tbody tr").count()).toBe(100);
    await page.getByRole("button", { name: "Next" }).click();
    expect(await text(".pager")).toMatch(/^101 to/);
    await page.fill("[type=search]", "row-4321");
    await eventually(() => text(".drawer tbody th")).toBe("row-4321");
  });

  const towns = { "towns.csv": `${TOWNS_CSV}\nNowhere,,` };
  const sites = csv("name,lon,lat", [
    ["West", 6, 47],
    ["East", 14, 48],
    ["Far", -30, 0],
  ]);
  test.each([
    [
      "sites",
      { ...towns, "sites.csv": sites },
      "--sites sites.csv --site-id name",
      /in 2 clusters[\s\S]*East \(cluster/,
    ],
    ["free centers", towns, "--centers free", /300 rows in/],
    ["left-out and skipped rows", towns, "--outliers 1", /1 row left out\. 1 row skipped/],
    ["a limit on the radius", towns, "--max-radius 200", /that serves as many rows/],
    ["no cluster at all", towns, "--max-radius 0", /No cluster could be formed/],
    ["one dimension", towns, "--columns lat --metric euclidean", /300 rows in/],
    ["identical points", { "same.csv": `lon,lat${"\n8,90".repeat(12)}` }, "--seed 1", /within 0 km/],
  ])("shows a result with %s", async (_, files, flags, expected) => {
    const { page, text } = await report(files, `-m 10 ${flags}`);
    let seen = "";
    for (const tab of await page.getByRole("tab").all()) {
      await tab.click();
      for (const button of (await page.locator(".cause, .side tbody button").all()).slice(0, 2)) await button.click();
      await zoomAt(page, 800, 300, 4);
      seen += await text("body");
    }
    expect(seen).toMatch(expected);
    expect(seen).not.toMatch(/NaN|undefined|Infinity|∞/);
  });

  test("lists clusters, members and who is left out without a map", async () => {
    const { page, text, table, openTab } = await report(MAPLESS_FILES, MAPLESS_FLAGS);
    expect(await page.isVisible(".map")).toBe(false);
    expect(await text(".figures")).toContain("within 6 of its center");
    await page.getByRole("button", { name: "p21" }).click();
    await eventually(() => page.locator(".drawer tbody th").allInnerTexts()).toEqual(["p27", "p20", "p21"]);
    await openTab("Left out");
    await eventually(async () => (await table("Left out"))[1]).toEqual(["p90", "Outlier", "8"]);
    await openTab("Charts");
    expect(await page.locator(".chart").count()).toBe(2);
  });

  test("shows the run of a sweep that is clicked, in its chart or its table", async () => {
    const { summary, page, text } = await report({ "towns.csv": TOWNS_CSV }, "-m 5,20,999", { command: "sweep" });
    expect(await text(".failure")).toBe(summary.results[2].error);
    const before = await picture(page);
    const dot = await page.locator(".chart circle").nth(1).boundingBox();
    await page.mouse.click(dot.x + dot.width / 2, dot.y + dot.height / 2);
    await settled(page);
    expect(await text("h1")).toBe(`300 rows in ${summary.results[1].clusters} clusters`);
    expect(await picture(page)).not.toBe(before);
    await page.getByRole("button", { name: "5", exact: true }).click();
    expect(await text(".asked")).toBe("Asked for at least 5 rows each.");
  });

  test("compares a sweep by what was minimised, and by what is left out", async () => {
    const flags = "-k 2,4 --objective mean --max-radius 200 --method fast";
    const { summary, page, table } = await report({ "towns.csv": TOWNS_CSV }, flags, { command: "sweep" });
    expect(await page.locator(".prose h2").allInnerTexts()).toEqual([
      "Rows left out by number of clusters",
      "Mean (km) by number of clusters",
    ]);
    const rows = await table("Runs");
    expect(rows.map((row) => [row[0], row[1], row.at(-2)])).toEqual([
      ["Clusters", "Mean (km)", "Rows left out"],
      ...summary.results.map((run) =>
        [run.clusters, Number(run.meanDistance.toPrecision(4)), run.unassigned].map(String),
      ),
    ]);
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
