// Remakes the screenshots of reports in docs/images, or those that are named. Needs a build, and Chromium.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchBrowser, openPage, settled, zoomAt } from "../test/support/browser.js";
import { palettePng } from "./palette-png.mjs";

/** Runs in the browser. */
async function decodePng(base64) {
  const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
  const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
  context.drawImage(image, 0, 0);
  return { width: image.width, pixels: new Uint8Array(context.getImageData(0, 0, image.width, image.height).data) };
}

const PICTURES = {
  // `npm run demo` writes this input.
  territories: { request: "demo/towns.csv --clusters 6 --balance 10% --weight population" },
  postcodes: {
    request: "node_modules/vega-datasets/data/zipcodes.csv --min-size 100",
    // The whole map reaches to Palau. This closes in on the contiguous states.
    zoom: [1420, 470, 2.9],
  },
  counties: {
    request: "node_modules/us-atlas/counties-10m.json --layer counties --min-size 40 --contiguous --islands leave",
  },
};

const folder = mkdtempSync(join(tmpdir(), "quorate-picture-"));
const browser = await launchBrowser();
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PICTURES)) {
    const { request, zoom } = PICTURES[name];
    const report = join(folder, `${name}.html`);
    const command = ["dist/cli/main.js", "cluster", ...request.split(" "), "--report", report];
    execFileSync(process.execPath, command, { stdio: "inherit" });
    const { page } = await openPage(browser, pathToFileURL(report).href, { viewport: { width: 1500, height: 790 } });
    await settled(page);
    if (zoom) await zoomAt(page, ...zoom);
    await page.mouse.move(0, 0);
    await settled(page);
    mkdirSync("docs/images", { recursive: true });
    const blank = await browser.newPage();
    const { width, pixels } = await blank.evaluate(decodePng, (await page.screenshot()).toString("base64"));
    writeFileSync(`docs/images/${name}.png`, palettePng(pixels, width));
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
