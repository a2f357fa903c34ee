// What a manager reads in the page: the headline, the tables, the names, and finding a row.
import { expect, test } from "vitest";
import { settled, zoomAt } from "../support/browser.js";
import { describeInChromium, eventually, highlightBox, mapTexts, openReport, PHONE } from "./chromium.js";
import { csv, HOMES_CSV, STORE_FILES, STORE_FLAGS, scatter } from "./files.js";

const number = (text) => Number(text.replace("−", "-").replace(/[,%]/g, ""));

const MANY = {
  "many.csv": csv(
    "name,lon,lat",
    scatter(1500, [
      [5, 15],
      [45, 50],
    ]).map((place, i) => [`Town ${i}`, ...place]),
  ),
};

describeInChromium("the plan in a report", (visit) => {
  const report = (...request) => openReport(visit, ...request);

  test("leads with the figure that was minimised, and claims no proof for it", async () => {
    const { summary, text } = await report(STORE_FILES, STORE_FLAGS);
    expect(await text(".asked")).toBe("Asked for 8 clusters; centers among 12 sites; each site's own capacity.");
    const aims = await text(".aims");
    expect(aims).toContain(
      `Minimised: weighted mean distance\n${Number(summary.weightedMeanDistance.toPrecision(4))} km`,
    );
    expect(aims.includes("Proved best")).toBe(summary.optimal);
    expect(await text(".summary")).not.toMatch(/radius|bound/i);
  });

  test("names every store, open or closed, with the capacity that it uses", async () => {
    const { folder, page, table, openTab } = await report(STORE_FILES, `${STORE_FLAGS} --centers-out centers.csv`);
    const open = folder.rows("centers.csv");
    const [headings, ...rows] = await table("Clusters");
    expect(headings).toEqual(["Cluster", "people", "Capacity used", "Rows", "Radius (km)", "Weighted mean (km)"]);
    expect(rows.map((row) => row.slice(0, 3))).toEqual(
      open.map((site) => [`${site.cluster} ${site.NAME}`, site.size, `${Math.round((100 * site.size) / site.room)}%`]),
    );
    expect(rows.map((row) => number(row[4]))).toEqual(open.map((site) => Number(Number(site.radius).toPrecision(4))));

    const names = folder.rows("stores.csv").map((site) => site.NAME);
    const texts = await mapTexts(page);
    expect(Object.keys(texts)).toEqual(expect.arrayContaining(names));
    await openTab("Closed sites");
    const closed = names.filter((name) => !open.some((site) => site.NAME === name));
    expect((await table("Closed sites")).slice(1).map(([name]) => name)).toEqual(closed);

    await page.getByRole("button", { name: closed[0] }).click();
    await settled(page);
    const { left, right, top, bottom } = await highlightBox(page);
    await page.mouse.move((left + right) / 2, (top + bottom) / 2);
    await page.locator(".tooltip", { hasText: closed[0] }).waitFor();
  });

  test("names a closed store that is tapped on a phone", async () => {
    const { page, openTab, text } = await report(STORE_FILES, STORE_FLAGS, PHONE);
    await openTab("Closed sites");
    const name = await text(".side tbody th");
    await page.getByRole("button", { name }).tap();
    await settled(page);
    const { left, right, top, bottom } = await highlightBox(page);
    await page.touchscreen.tap((left + right) / 2, (top + bottom) / 2);
    await eventually(() => text(".tooltip")).toContain(name);
  });

  test("lists hundreds of clusters, and sorts all of them by any column", async () => {
    const { summary, page, table } = await report(MANY, "-m 5 --method fast");
    const everyRow = async () => {
      const rows = (await table("Clusters")).slice(1);
      const next = page.getByRole("button", { name: "Next" });
      if (await next.isDisabled()) return rows;
      await next.click();
      return [...rows, ...(await everyRow())];
    };
    await page.getByRole("button", { name: "Radius" }).click();
    const rows = await everyRow();
    const radii = rows.map((row) => number(row[3]));
    expect(summary.clusters).toBeGreaterThan(200);
    expect(new Set(rows.map(([title]) => title)).size).toBe(summary.clusters);
    expect(radii).toEqual(radii.toSorted((a, b) => b - a));
    for (const row of rows) expect(number(row[2])).toBeCloseTo(100 * (row[1] / (1500 / summary.clusters) - 1), 0);

    await page.getByRole("button", { name: "Cluster", exact: true }).click();
    const towns = (await everyRow()).map(([title]) => Number(title.split(" ").at(-1)));
    expect(towns).toEqual(towns.toSorted((a, b) => a - b));
  });

  test("turns the table to the cluster that is clicked on the map", async () => {
    const { page, text } = await report(MANY, "-m 5 --method fast");
    await page.getByRole("button", { name: "Next" }).click();
    await page.getByRole("button", { name: "Next" }).click();
    const row = page.locator(".side tbody tr").last();
    const title = await row.locator("th").innerText();
    await row.hover();
    await settled(page);
    const { left, right, top, bottom } = await highlightBox(page);
    await page.getByRole("button", { name: "Previous" }).click();
    await page.mouse.click((left + right) / 2, (top + bottom) / 2);
    await eventually(() => text('.side [aria-current="true"] th')).toBe(title);
    const [chosen, list] = await Promise.all(
      ['.side [aria-current="true"]', ".side .scroll"].map((part) => page.locator(part).boundingBox()),
    );
    expect(chosen.y + chosen.height).toBeLessThanOrEqual(list.y + list.height + 1);
  });

  test.each([
    ["wide", {}],
    ["narrow", PHONE],
  ])("shows a chosen cluster whole, and its list on the screen, when %s", async (_, screen) => {
    const { page } = await report(STORE_FILES, STORE_FLAGS, screen);
    const frame = await page.locator(".map").boundingBox();
    await zoomAt(page, frame.x + 60, frame.y + 60, 6);
    for (const button of await page.locator(".side tbody button").all()) {
      await button.click();
      await page.mouse.move(0, 0);
      await settled(page);
      const [map, list] = await Promise.all([".map", ".drawer"].map((part) => page.locator(part).boundingBox()));
      const cluster = await highlightBox(page);
      expect(map.y).toBeGreaterThanOrEqual(0);
      expect(Math.min(cluster.top - map.y, list.y - cluster.bottom)).toBeGreaterThan(5);
      expect(Math.min(cluster.left - map.x, map.x + map.width - cluster.right)).toBeGreaterThan(5);
      expect(list.y + list.height).toBeLessThanOrEqual(page.viewportSize().height + 1);
    }
  });

  test("finds a row whatever its case and accents, with its name and weight first", async () => {
    const { folder, page, table, text } = await report(STORE_FILES, `${STORE_FLAGS} -o out.csv`);
    const { cluster, people } = folder.rows("out.csv")[123];
    await page.getByLabel("Find a row").fill("CAFE lodz");
    await eventually(async () => (await table("Matches")).map((row) => row.slice(0, 3))).toEqual([
      ["name", "people", "Cluster"],
      ["Łódź Café", people, expect.stringContaining(`(cluster ${cluster})`)],
    ]);
    await page.getByRole("button", { name: "Łódź Café" }).click();
    expect(await text('.side [aria-current="true"] .ordinal')).toBe(cluster);

    await page.getByLabel("Find a row").fill("home 12");
    await eventually(() => text(".drawer tbody th")).toBe("Home 12");
    await page.getByLabel("Find a row").fill("store_15");
    await eventually(() => text(".drawer")).toMatch(/0 rows and 1 site[\s\S]*Store_15/);
  });

  test("lists outliers and unusable rows, and finds them too", async () => {
    const files = { "homes.csv": `${HOMES_CSV}\n,,Nowhere Road,3,Lost\n25,55,Far Road,9,Remote` };
    const { page, table, text, openTab } = await report(files, "-m 50 --weight people --outliers 1");
    expect(await text(".figures")).toContain("1 row left out, with 9 people. 1 row skipped as unusable.");
    await openTab("Left out");
    await eventually(async () => (await table("Left out")).map((row) => row.slice(0, 4))).toEqual([
      ["name", "people", "Why", "Line"],
      ["Remote", "9", "Outlier", "203"],
      ["Lost", "3", "Unusable values", "202"],
    ]);
    await page.getByLabel("Find a row").fill("nowhere");
    await eventually(() => text(".drawer tbody tr")).toMatch(/Lost\s+3\s+Left out/);
  });
});
