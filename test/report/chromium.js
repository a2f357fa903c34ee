import { pathToFileURL } from "node:url";
import axe from "axe-core";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { CHROMIUM, launchBrowser, openPage } from "../support/browser.js";
import { workspace } from "../support/command.js";

/**
 * A suite that needs Chromium, and says so if there is none. Its body gets `visit(url, options, allowed)`, which opens
 * a page and fails the test if that page logs an error or requests anything but `url` and what starts as one of `allowed`.
 */
export function describeInChromium(name, body) {
  if (!CHROMIUM) process.stderr.write(`Skipped the tests of ${name}: there is no chromium on PATH.\n`);
  describe.skipIf(!CHROMIUM)(name, () => {
    let browser;
    beforeAll(async () => {
      browser = await launchBrowser();
    });
    afterAll(() => browser?.close());
    body(async (url, options, allowed = []) => {
      const { page, problems, requests } = await openPage(browser, url, options);
      onTestFinished(async () => {
        await page.close();
        expect(problems).toEqual([]);
        expect(requests.filter((request) => !allowed.some((start) => request.startsWith(start)))).toEqual([url]);
      });
      return page;
    });
  });
}

export const PHONE = { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, isMobile: true, hasTouch: true };

export const eventually = (read) => expect.poll(read, { timeout: 30_000 });

/** Runs the command on the first of `files`, and opens its report. */
export async function openReport(visit, files, flags, { command = "cluster", allowed, ...options } = {}) {
  const folder = workspace(files);
  const words = Array.isArray(flags) ? flags : flags.split(" ");
  const summary = folder.json([command, Object.keys(files)[0], ...words, "--report", "report.html"]);
  const page = await visit(pathToFileURL(folder.path("report.html")).href, options, allowed);
  await page.waitForSelector('.map[aria-busy="false"], .mapless');
  return {
    ...{ folder, summary, page },
    text: (selector) => page.locator(selector).first().innerText(),
    openTab: (name) => page.getByRole("tab", { name }).click(),
    /** The cells of the table with this name, row by row, after its headings. */
    table: (name) =>
      page
        .getByRole("table", { name })
        .evaluate(({ rows }) => [...rows].map(({ cells }) => [...cells].map((cell) => cell.textContent.trim()))),
  };
}

/** Runs in the page. From then on, `painted` holds the last position of each text that a canvas has drawn. */
export function watchCanvasText() {
  const { fillText } = CanvasRenderingContext2D.prototype;
  globalThis.painted = {};
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    globalThis.painted[text] = { x, y, width: this.measureText(text).width, align: this.textAlign };
    fillText.call(this, text, x, y);
  };
}

/** Shows the whole map, and returns the texts on it with their positions in its pixels. */
export async function mapTexts(page) {
  await page.evaluate(watchCanvasText);
  await page.getByRole("button", { name: "Show all" }).click();
  await page.waitForSelector('.map[aria-busy="false"]');
  return page.evaluate(() => globalThis.painted);
}

/** The box, in the page's pixels, of what is drawn over the map in the dark ink of a highlight. */
export function highlightBox(page) {
  return page
    .locator(".map canvas")
    .last()
    .evaluate((canvas) => {
      const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const frame = canvas.getBoundingClientRect();
      const ratio = width / frame.width;
      const [xs, ys] = [[], []];
      for (let i = 0; i < data.length; i += 4) {
        const [x, y] = [((i / 4) % width) / ratio, Math.floor(i / 4 / width) / ratio];
        const isKey = x > frame.width - 27 && x < frame.width - 13 && y > frame.height - 100;
        if (data[i + 2] > 70 || data[i] > 50 || data[i + 3] < 200 || isKey) continue;
        xs.push(frame.left + x);
        ys.push(frame.top + y);
      }
      if (xs.length === 0) return undefined;
      return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
    });
}

/** What axe-core finds serious or critical in the page as it stands. */
export async function seriousFindings(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

/** Clicks a button, and returns the name and bytes of the file that it saves. */
export async function downloadFrom(page, button) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button }).click(),
  ]);
  return {
    name: download.suggestedFilename(),
    bytes: Buffer.concat(await (await download.createReadStream()).toArray()),
  };
}
