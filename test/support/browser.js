// Drives the Chromium on PATH, and watches each page for errors and for requests.
import { accessSync, constants } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** Undefined if there is none. */
export const CHROMIUM = NAMES.flatMap((name) =>
  (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)),
).find(isExecutable);

export function launchBrowser() {
  if (!CHROMIUM) throw new Error(`This needs a browser on PATH: one of ${NAMES.join(", ")}.`);
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return chromium.launch({ executablePath: CHROMIUM, args });
}

/** Opens a page. `problems` collects its errors and dialogs, and `requests` all that it asks for. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const [problems, requests] = [[], []];
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.context().on("request", (request) => /^(blob|data):/.test(request.url()) || requests.push(request.url()));
  await page.goto(url);
  return { page, problems, requests };
}

/** Waits until the map shows the present view in full. */
export function settled(page) {
  return page.waitForSelector('.map[aria-busy="false"]');
}

/** Turns the wheel over a place on the page, so that the map grows by `factor` about it. */
export async function zoomAt(page, x, y, factor) {
  await page.mouse.move(x, y);
  await page.mouse.wheel(0, -500 * Math.log2(factor));
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await settled(page);
}
