// The page by keyboard, on a phone, and as an automated check of accessibility sees it.
import { expect, test } from "vitest";
import { settled } from "../support/browser.js";
import { describeInChromium, eventually, highlightBox, openReport, PHONE, seriousFindings } from "./chromium.js";
import { csv, MAPLESS_FILES, MAPLESS_FLAGS, STORE_FILES, STORE_FLAGS, scatter, TOWNS_CSV } from "./files.js";

const WIDE = {
  "wide.csv": csv(
    "a,b,c",
    scatter(80, [
      [0, 1],
      [0, 500],
      [-9, 9],
    ]),
  ),
};

const PLANS = [
  ["stores", STORE_FILES, `${STORE_FLAGS} --outliers 2`, {}],
  ["a sweep in the dark", { "towns.csv": TOWNS_CSV }, "-m 2,20,999", { command: "sweep", colorScheme: "dark" }],
  ["own distances", MAPLESS_FILES, MAPLESS_FLAGS, {}],
  ["three dimensions", WIDE, "-m 8 --columns a,b,c", {}],
];

function keyboardOf(page) {
  const focused = () =>
    page.evaluate(() => {
      const { activeElement } = document;
      return activeElement === document.body
        ? undefined
        : (activeElement.ariaLabel ?? activeElement.textContent).trim();
    });
  /** Fails if the key drops the focus. */
  const press = async (key) => {
    await page.keyboard.press(key);
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    const name = await focused();
    expect(name, `the focus after ${key}`).toBeDefined();
    return name;
  };
  const tabTo = async (pattern, key = "Tab") => {
    for (let presses = 0; presses < 30; presses++) if (pattern.test(await press(key))) return;
    expect.unreachable(`${key} does not reach ${pattern}`);
  };
  return { focused, press, tabTo };
}

describeInChromium("the report for everyone", (visit) => {
  const report = (...request) => openReport(visit, ...request);

  test.each(
    PLANS.flatMap((plan) => [
      [...plan, {}],
      [`${plan[0]} on a phone`, ...plan.slice(1), PHONE],
    ]),
  )("has no serious finding, and nothing wider than the screen, for %s", async (_, files, flags, options, screen) => {
    const { page, openTab } = await report(files, flags, { ...options, ...screen });
    const check = async () => {
      expect(await seriousFindings(page)).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(page.viewportSize().width);
    };
    await openTab("Clusters");
    await page.locator(".side tbody button").first().click();
    for (const tab of await page.getByRole("tab").all()) {
      await tab.click();
      await check();
    }
    await page.getByLabel("Find a row").fill("21");
    await page.waitForSelector('.drawer[aria-busy="false"]');
    await check();
  });

  test("works by keyboard alone, and never drops the focus", async () => {
    const { page, text, table } = await report(STORE_FILES, STORE_FLAGS);
    const { press, tabTo } = keyboardOf(page);
    await tabTo(/^people$/);
    expect(await press("Enter")).toBe("people");
    const titles = (await table("Clusters")).slice(1).map(([title]) => title);
    await tabTo(/^\d Store/);
    expect(await press("ArrowDown")).toBe(titles[1]);
    await settled(page);
    expect(await highlightBox(page)).toBeDefined();

    const [cluster, name] = titles[1].split(" ");
    expect(await press("Enter")).toBe(`${name} (cluster ${cluster})`);
    await tabTo(/^Home/);
    const member = await press("End");
    await press("Enter");
    expect(await text('.drawer [aria-current="true"] th')).toBe(member);
    expect(await press("Escape")).toBe(titles[1]);
    expect(await page.isVisible(".drawer")).toBe(false);

    await tabTo(/^Clusters 8$/, "Shift+Tab");
    expect(await press("ArrowRight")).toBe("Closed sites 4");
    expect(await press("ArrowRight")).toBe("Proof");
    await tabTo(/^Find a row$/);
    await page.keyboard.type("lodz");
    await eventually(() => text(".drawer tbody th")).toBe("Łódź Café");
    expect(await press("Enter")).toBe("Łódź Café");
    await press("Enter");
    await tabTo(/^Close the list$/, "Shift+Tab");
    expect(await press("Enter")).toBe("Find a row");

    await tabTo(/^Map of the clusters/);
    const picture = () =>
      page
        .locator(".map canvas")
        .first()
        .evaluate((canvas) => canvas.toDataURL());
    const pictures = new Set();
    for (const key of ["0", "+", "ArrowLeft"]) {
      await press(key);
      await settled(page);
      pictures.add(await picture());
    }
    expect(pictures.size).toBe(3);
  });

  test("keeps the focus through pages, runs, printing and a change of theme", async () => {
    const { page, text } = await report({ "towns.csv": TOWNS_CSV }, "-m 20,2", { command: "sweep" });
    const { focused, press, tabTo } = keyboardOf(page);
    await tabTo(/^2$/);
    expect(await press("Enter")).toBe("2");
    expect(await text(".asked")).toContain("at least 2 rows");
    await page.emulateMedia({ colorScheme: "dark" });
    await page.pdf();
    expect(await focused()).toBe("2");

    await tabTo(/^Compare$/, "Shift+Tab");
    await press("ArrowRight");
    await tabTo(/^0 /);
    for (let turn = 0; turn < 9; turn++) await press("PageDown");
    expect(await press("PageDown")).toMatch(/^100 /);
    expect(await press("ArrowUp")).toMatch(/^99 /);
    await tabTo(/^Next$/);
    for (let turn = 0; turn < 3; turn++) expect(await press("Enter")).toBe("Next");
  });
});
