import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { box, collection, grid } from "../areas/shapes.js";
import { settled } from "../support/browser.js";
import { workspace } from "../support/command.js";
import { describeInChromium, highlightBox } from "./chromium.js";

/** Two blocks of four areas side by side, and an island. */
const MAP = collection([...grid(4, 2), box(0, 2.2, 0.2, 0.2)], (i) => ({ name: `Area ${i}`, kind: i % 4 < 2 ? 0 : 9 }));
const ASKED = "cluster in.geojson -m 4 --contiguous --islands leave --columns kind";

test("the picture fills each area, and draws a border only where regions end", () => {
  const files = workspace({ "in.geojson": MAP });
  files.json(`${ASKED} --report map.svg`);
  const paths = (style) =>
    [...files.read("map.svg").matchAll(new RegExp(`<path d="([^"]*)"[^>]*${style}`, "g"))].map(([, d]) => d);
  expect(paths('fill-opacity="0.55"').map((d) => d.split("M").length - 1)).toEqual([4, 4]);
  const [borders] = paths('stroke="#1b2430"');
  // Each point after the first of a run ends an edge, and a block of four areas has eight on its rim.
  expect(borders.match(/[\d.-]+ [\d.-]+/g).length - borders.match(/M/g).length).toBe(16);
});

describeInChromium("the report of regions", (visit) => {
  test("names the area under the pointer, far from its centroid too", async () => {
    const files = workspace({ "in.geojson": MAP });
    files.json(`${ASKED} --report map.html`);
    const page = await visit(pathToFileURL(files.path("map.html")).href);
    const map = await page.waitForSelector('.map[aria-busy="false"]');
    const { x, y, width, height } = await map.boundingBox();
    await page.mouse.move(x + width / 2 + 15, y + height / 2 - 15);
    await page.locator(".tooltip", { hasText: "Area 6" }).waitFor();
    expect(await page.locator("#app").innerText()).toContain("1 row left out on small islands");
    await page.getByRole("tab", { name: "Left out" }).click();
    await page.getByRole("row", { name: "Area 8 On a small island" }).click();
    await settled(page);
    expect((await highlightBox(page)).bottom).toBeLessThan(y + height / 4);
  });
});
