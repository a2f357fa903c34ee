// The PNG and the printed page. Poppler reads the PDF that Chromium prints.
import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { LIGHT } from "../../dist/report/theme.js";
import { settled, zoomAt } from "../support/browser.js";
import { describeInChromium, downloadFrom, openReport, PHONE, watchCanvasText } from "./chromium.js";
import { csv, MAPLESS_FILES, MAPLESS_FLAGS, STORE_FILES, STORE_FLAGS } from "./files.js";
import { pixelsOf } from "./pixels.js";

const hasPoppler = spawnSync("pdftoppm", ["-v"]).status === 0;
if (!hasPoppler) process.stderr.write("Skipped the tests of printing: install poppler-utils.\n");

const poppler = (program, flags, input) => execFileSync(program, flags.split(" "), { input, maxBuffer: 2 ** 28 });
const pdfText = (pdf) => String(poppler("pdftotext", "-layout - -", pdf));

/** In shares of a slide's width and height. */
const KEY = [0, 0.3, 0.05, 1];
const MAP = [0.32, 0, 1, 0.9];

describeInChromium("the slide", (visit) => {
  const report = (...request) => openReport(visit, ...request);

  test("is saved as a PNG with the title, the key and the labels, on white even from a dark phone", async () => {
    const { folder, page } = await report(STORE_FILES, STORE_FLAGS, { ...PHONE, colorScheme: "dark" });
    await page.evaluate(watchCanvasText);
    const { name, bytes } = await downloadFrom(page, "PNG");
    const png = await pixelsOf(page, bytes);
    expect([name, png.width, png.height]).toEqual(["homes.png", 2560, 1440]);
    expect(png.find(LIGHT.paper, [0, 0, 0.3, 1]).share).toBeGreaterThan(0.8);
    expect(png.find(LIGHT.ink, [0, 0.06, 0.3, 0.1]).share).toBeGreaterThan(0.05);
    for (const colour of LIGHT.clusters.slice(0, 8)) {
      for (const part of [KEY, MAP]) expect(png.find(colour, part).count).toBeGreaterThan(150);
    }
    const painted = await page.evaluate(() => globalThis.painted);
    for (const text of [...folder.rows("stores.csv").map((site) => site.NAME), "center", "closed site"]) {
      const [x, y] = [(400 + painted[text].x) / 1280, painted[text].y / 720];
      const around = [x - 0.02, y - 0.015, x + 0.02, y];
      expect(png.find(LIGHT.ink, around).count + png.find(LIGHT.muted, around).count, text).toBeGreaterThan(10);
    }
  });

  test("shows the part of the map that is in view", async () => {
    const { page } = await report(STORE_FILES, STORE_FLAGS);
    await zoomAt(page, 600, 300, 5);
    const png = await pixelsOf(page, (await downloadFrom(page, "PNG")).bytes);
    const shown = LIGHT.clusters.filter((colour) => png.find(colour, MAP).count > 150);
    expect(shown.length).toBeGreaterThan(0);
    expect(shown.length).toBeLessThan(5);
  });

  test.skipIf(!hasPoppler)("is printed on one page, in colour, and is the same as the PNG", async () => {
    const { page, table } = await report(STORE_FILES, STORE_FLAGS, { colorScheme: "dark" });
    const pdf = await page.pdf({ preferCSSPageSize: true });
    expect(String(poppler("pdfinfo", "-", pdf))).toMatch(/Pages: +1\n[\s\S]*Page size: +960 x 540/);
    const words = pdfText(pdf);
    expect(words).toMatch(/homes\.csv\s+200 rows in 8 clusters\s+Asked for 8 clusters/);
    for (const [title, people, used] of (await table("Clusters")).slice(1)) {
      expect(words).toMatch(new RegExp(`${title} +${people} +${used}`));
    }
    expect(words).not.toContain("Find a row");
    const printed = await pixelsOf(page, poppler("pdftoppm", "-png -r 192 -singlefile -", pdf));
    for (const colour of LIGHT.clusters.slice(0, 8)) {
      for (const part of [KEY, MAP]) expect(printed.find(colour, part).count).toBeGreaterThan(100);
    }
    // Each line of text in the one has its ink in the same place in the other.
    const png = await pixelsOf(page, (await downloadFrom(page, "PNG")).bytes);
    for (const part of [[0, 0.06, 0.3, 0.1], [0.03, 0.35, 0.3, 1], MAP]) {
      const [a, b] = [png, printed].map((picture) => picture.find(LIGHT.ink, part).box);
      for (const side of [0, 1, 2, 3]) expect(Math.abs(a[side] - b[side])).toBeLessThan(12);
    }
    await settled(page);
    expect(await page.locator(".slide").count()).toBe(0);
  });

  test.skipIf(!hasPoppler).each([
    ["upright A4", { format: "A4" }, {}],
    ["wide letter paper, from a phone", { format: "Letter", landscape: true }, PHONE],
  ])("keeps a circle round on %s", async (_, paper, screen) => {
    const ring = Array.from({ length: 40 }, (_, i) =>
      [Math.cos, Math.sin].map((part) => 500 * part((i * Math.PI) / 20)),
    );
    const { page } = await report({ "ring.csv": csv("x,y", ring) }, "-k 1", screen);
    const pdf = await page.pdf(paper);
    expect(String(poppler("pdfinfo", "-", pdf))).toMatch(/Pages: +1\n/);
    const printed = await pixelsOf(page, poppler("pdftoppm", "-png -r 150 -singlefile -", pdf));
    const [left, top, right, bottom] = printed.find(LIGHT.clusters[0], [0.32, 0, 0.95, 1]).box;
    expect((right - left) / (bottom - top)).toBeCloseTo(1, 1);
  });

  test.skipIf(!hasPoppler)("has the table of clusters where there is no map", async () => {
    const { page } = await report(MAPLESS_FILES, MAPLESS_FLAGS);
    expect(pdfText(await page.pdf())).toMatch(/p21 +3 +0\.0% +6\b/);
    expect((await pixelsOf(page, (await downloadFrom(page, "PNG")).bytes)).find(LIGHT.ink, MAP).count).toBeGreaterThan(
      300,
    );
  });
});
