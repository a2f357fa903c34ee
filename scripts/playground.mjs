// Bundles the playground and serves it on loopback. `--port N` chooses the port, and 0 any free one.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { loadTable } from "../dist/io/crs/load.js";

const SOURCES = "src/playground";
const HOST = "127.0.0.1";
const DEFAULT_PORT = 4173;

// The browser itself stops the page from sending anything anywhere.
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; worker-src blob:; img-src data:; form-action 'none'";

const read = (path) => readFileSync(path, "utf8");

/** The other formats need Node, or libraries that would outweigh the page. */
const textFormatsOnly = {
  name: "text-formats-only",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /\/(read|write)\.js$/ }, ({ path, kind }) =>
      kind === "dynamic-import" && !/\/(csv|json|geojson|tsplib)\//.test(path) ? { path, namespace: "absent" } : null,
    );
    onLoad({ filter: /./, namespace: "absent" }, () => ({
      contents:
        'throw new Error("This page reads CSV, JSON and GeoJSON. The quorate command reads the other formats.")',
    }));
  },
};

/** A page can load neither a file nor a package when it comes to need them, so it brings both. */
const coordinateSystems = {
  name: "coordinate-systems",
  setup({ onLoad }) {
    onLoad({ filter: /crs[\\/]load\.ts$/ }, () => ({
      contents: `import proj4 from "proj4";
        export const loadProj4 = () => proj4;
        export const loadTable = () => ${JSON.stringify(loadTable())};`,
    }));
  },
};

async function bundle(entry, define = {}) {
  const options = { bundle: true, minify: true, write: false, format: "esm", target: "es2022", define };
  const { outputFiles } = await build({
    entryPoints: [`${SOURCES}/${entry}`],
    plugins: [textFormatsOnly, coordinateSystems],
    ...options,
  });
  return outputFiles[0].text;
}

const { values } = parseArgs({ options: { port: { type: "string" } } });
const port = Number(values.port ?? DEFAULT_PORT);
if (!Number.isInteger(port) || port < 0 || port > 65535) {
  console.error(`--port is ${values.port}; it must be a whole number from 0 to 65535.`);
  process.exit(2);
}

const script = await bundle("main.ts", {
  ATLAS: read("dist/report/assets/atlas.json"),
  WORKER_SOURCE: JSON.stringify(await bundle("worker.ts")),
});
const files = new Map([
  ["/", ["text/html", read(`${SOURCES}/index.html`)]],
  ["/playground.js", ["text/javascript", script]],
  ["/playground.css", ["text/css", read("dist/report/assets/viewer.css") + read(`${SOURCES}/style.css`)]],
]);

const server = createServer((request, response) => {
  const [type, body] = files.get(request.url.split("?")[0]) ?? ["text/plain"];
  response.writeHead(body ? 200 : 404, { "Content-Type": `${type}; charset=utf-8`, "Content-Security-Policy": POLICY });
  response.end(body ?? "Not found");
});
server.on("listening", () => console.log(`The playground is at http://${HOST}:${server.address().port}/`));
server.on("error", (error) => {
  if (error.code === "EADDRINUSE" && values.port === undefined) return server.listen(0, HOST);
  console.error(`Cannot serve on port ${port} (${error.code}). Choose another with --port.`);
  process.exit(2);
});
server.listen(port, HOST);
