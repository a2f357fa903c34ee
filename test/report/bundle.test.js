import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { buildSync } from "esbuild";
import { clusterAsync, verify } from "quorate";
import { expect, onTestFinished, test } from "vitest";
import { describeInChromium } from "./chromium.js";
import { scatter, TOWNS } from "./files.js";

/** As a user's bundler would, with no shims and nothing left external. */
function bundle(contents) {
  const options = { bundle: true, minify: true, write: false, platform: "browser", format: "esm", logLevel: "silent" };
  const { outputFiles, warnings } = buildSync({ stdin: { contents, resolveDir: process.cwd() }, ...options });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

// A loose alarm, which a dependency or a Node-only part that slips in would set off.
test.each([
  ["*", "quorate", 300_000],
  ["{ verify }", "quorate", 25_000],
  ["*", "quorate/geometry", 120_000],
  ["*", "quorate/hardness", 120_000],
])("%s of %s bundles for a browser", (names, from, most) => {
  expect(gzipSync(bundle(`export ${names} from "${from}";`)).length).toBeLessThan(most);
});

const JOB = `
  import { clusterAsync } from "quorate";
  onmessage = async ({ data: { points, options } }) =>
    postMessage({ result: await clusterAsync(points, options), sharing: typeof SharedArrayBuffer });`;

async function serve(files, headers) {
  const pages = { "/": '<link rel="icon" href="data:,">', ...files };
  const server = createServer(({ url }, response) => {
    const type = url === "/" ? "text/html" : "text/javascript";
    response.writeHead(url in pages ? 200 : 404, { "Content-Type": type, ...headers }).end(pages[url]);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Clusters in the page's worker, checks the result against Node's, and returns whether memory could be shared. */
async function compareWithNode(page, path, points, options) {
  const { result, sharing } = await page.evaluate(
    ([script, message]) =>
      new Promise((resolve) => {
        const worker = new Worker(script, { type: "module" });
        worker.onmessage = ({ data }) => resolve(data);
        worker.postMessage(message);
      }),
    [path, { points, options }],
  );
  expect([...result.labels]).toEqual([...(await clusterAsync(points, options)).labels]);
  expect(verify(points, result, options).valid).toBe(true);
  return sharing === "function";
}

describeInChromium("the library in a Web Worker", (visit) => {
  const square = [
    [0, 1],
    [0, 1],
  ];
  const plane = scatter(600, square);
  const weights = scatter(600, [[0, 5]], 2).flat();
  // Real positions have ties, which show up any difference in the last bit of a sine.
  const postcodes = parse(readFileSync("node_modules/vega-datasets/data/zipcodes.csv"), { columns: true, to: 4000 });
  const places = postcodes.map(({ longitude, latitude }) => [Number(longitude), Number(latitude)]);
  test.each([
    ["postcodes", places, { minSize: 10, metric: "haversine" }],
    ["the plane", plane, { minSize: 5 }],
    ["the globe", TOWNS, { minSize: 8, metric: "haversine" }],
    ["weights and outliers", plane, { minSize: 30, weights, outliers: 5, metric: "manhattan", method: "fast" }],
  ])("gives Node's labels without SharedArrayBuffer, for %s", async (_, points, options) => {
    const url = await serve({ "/job.js": bundle(JOB) });
    const page = await visit(url, {}, [`${url}job.js`]);
    expect(await compareWithNode(page, "/job.js", points, options)).toBe(false);
  });

  test("gives Node's labels where WebAssembly does the polish", async () => {
    const url = await serve({ "/job.js": bundle(JOB) });
    const page = await visit(url, {}, [`${url}job.js`]);
    const points = { coords: Float64Array.from(scatter(110_000, square).flat()), dims: 2 };
    expect(await compareWithNode(page, "/job.js", points, { minSize: 4 })).toBe(false);
  });

  test("gives Node's labels on several threads in a cross-origin isolated page", async () => {
    const files = { "/app/job.js": bundle(JOB), "/worker.js": bundle('import "./dist/worker.js";') };
    const isolation = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
    const url = await serve(files, isolation);
    const page = await visit(url, {}, [`${url}app/job.js`, `${url}worker.js`]);
    const points = { coords: Float64Array.from(scatter(70_000, square).flat()), dims: 2 };
    expect(await compareWithNode(page, "/app/job.js", points, { minSize: 4, method: "fast", threads: 2 })).toBe(true);
  });
});
