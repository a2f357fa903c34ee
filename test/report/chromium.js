import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { CHROMIUM, launchBrowser, openPage } from "../support/browser.js";

/**
 * A suite that needs Chromium, and says so if there is none. Its body gets `visit(url, options, allowed)`, which opens
 * a page and fails the test if that page logs an error or requests anything but `url` and what is `allowed`.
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
        expect(requests.filter((request) => !allowed.includes(request))).toEqual([url]);
      });
      return page;
    });
  });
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
