// The core path in Firefox. Playwright cannot drive Debian's, so a page of our own drives the report in a frame.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { workspace } from "../support/command.js";
import { STORE_FILES, STORE_FLAGS } from "./files.js";

const hasFirefox = spawnSync("firefox", ["--version"]).status === 0;
if (!hasFirefox) process.stderr.write("Skipped the test in Firefox: there is no firefox on PATH.\n");

/** Runs in the page around the frame. */
async function drive(frame) {
  const waitFor = async (selector, words = "") => {
    for (;;) {
      const found = [...frame.document.querySelectorAll(selector)].find((node) => node.textContent.includes(words));
      if (found) return found;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  };
  await waitFor('.map[aria-busy="false"]');
  (await waitFor(".side tbody button")).click();
  await waitFor(".drawer tbody th", "Home");
  const members = frame.document.querySelectorAll(".drawer tbody tr").length;
  const search = await waitFor("[type=search]");
  search.value = "lodz";
  search.dispatchEvent(new frame.Event("input"));
  await waitFor('.drawer[aria-label="Found"] tbody th', "Łódź Café");
  const saved = new Promise((resolve) => {
    frame.URL.createObjectURL = resolve;
    frame.HTMLAnchorElement.prototype.click = () => {};
  });
  frame.URL.revokeObjectURL = () => {};
  (await waitFor("button", "PNG")).click();
  const { width, height } = await createImageBitmap(await saved);
  return { title: (await waitFor("h1")).textContent, members, png: [width, height] };
}

const DRIVER = `<!doctype html><meta charset="utf-8"><iframe src="/report" width="1200" height="700"></iframe><script>
  onload = async () => {
    const outcome = await (${drive})(frames[0]).catch(String);
    fetch("/outcome", { method: "POST", body: JSON.stringify(outcome) });
  };</script>`;

test.skipIf(!hasFirefox)("Firefox opens a report, lists a cluster, finds a row and saves the slide", async () => {
  const folder = workspace(STORE_FILES);
  folder.json(`cluster homes.csv ${STORE_FLAGS} -o out.csv --report report.html`);
  const server = createServer(async (request, response) => {
    if (request.url === "/outcome") server.emit("outcome", await json(request));
    response
      .setHeader("Content-Type", "text/html")
      .end({ "/": DRIVER, "/report": folder.read("report.html") }[request.url]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  // Without names to look up, Firefox's own services reach nobody.
  folder.write("user.js", 'user_pref("network.dns.disabled", true);\n');
  const flags = [
    "--headless",
    "--no-remote",
    "--profile",
    folder.path("."),
    `http://127.0.0.1:${server.address().port}/`,
  ];
  const firefox = spawn("firefox", flags, { stdio: "ignore", env: { ...process.env, HOME: folder.path(".") } });
  const ended = once(firefox, "exit");
  onTestFinished(async () => {
    firefox.kill();
    await ended;
  });
  const [outcome] = await once(server, "outcome");
  const members = folder.rows("out.csv").filter((row) => row.cluster === "0").length;
  expect(outcome).toEqual({ title: "200 rows in 8 clusters", members, png: [2560, 1440] });
});
