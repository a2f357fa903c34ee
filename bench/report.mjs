// The report at a million points: the size of its page, and how smoothly Chromium moves its map.
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { clusterAsync } from "../dist/index.js";
import { createTable, tablePoints } from "../dist/io/index.js";
import { Random } from "../dist/random.js";
import { rowsOf, subjectOf } from "../dist/report/subject.js";
import { writeReport } from "../dist/report/write.js";
import { CHROMIUM, launchBrowser, openPage, settled } from "../test/support/browser.js";

async function seconds(work) {
  const start = performance.now();
  const value = await work();
  return [(performance.now() - start) / 1000, value];
}

/** Turns the wheel a little on every frame, and returns the milliseconds between frames. */
async function zoomFrames(map) {
  const frames = [];
  let last = await new Promise(requestAnimationFrame);
  for (let i = 0; i < 90; i++) {
    map.dispatchEvent(new WheelEvent("wheel", { deltaY: -20, clientX: 800, clientY: 400, view: window }));
    const now = await new Promise(requestAnimationFrame);
    frames.push(now - last);
    last = now;
  }
  return frames.sort((a, b) => a - b);
}

async function measure(browser, path, count) {
  const random = new Random(1);
  const column = (name, low, span) => ({
    name,
    values: Float64Array.from({ length: count }, () => Math.round((low + span * random.fraction()) * 1e5) / 1e5),
  });
  const table = createTable([column("longitude", -10, 40), column("latitude", 36, 24)]);
  const points = tablePoints(table);
  const settings = { minSize: 10 };
  const [solving, result] = await seconds(() => clusterAsync(points, { ...settings, metric: "haversine" }));
  const report = { subject: subjectOf(table, points, points), runs: [{ name: "", settings, result, gains: [] }] };
  const [writing] = await seconds(() => writeReport(path, "html", report, rowsOf(table, points)));
  const [opening, page] = await seconds(async () => {
    const opened = await openPage(browser, pathToFileURL(path).href);
    await settled(opened.page);
    return opened.page;
  });
  const frames = await page.locator(".map").evaluate(zoomFrames);
  await page.close();
  const round = (value) => Number(value.toFixed(2));
  return {
    points: count,
    MB: round(statSync(path).size / 1e6),
    "writing ÷ clustering": round(writing / solving),
    "seconds to open": round(opening),
    "median frame, ms": round(frames[frames.length >> 1]),
    "slowest frame, ms": round(frames.at(-1)),
  };
}

export default async function () {
  if (!CHROMIUM) return console.log("Skipped the report: there is no chromium on PATH.");
  const folder = mkdtempSync(join(tmpdir(), "quorate-bench-"));
  const browser = await launchBrowser();
  try {
    const rows = [];
    for (const count of [10_000, 1_000_000]) rows.push(await measure(browser, join(folder, "report.html"), count));
    console.table(rows);
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}
