// The engine from file to file on one and on two one-thread workers: time, each process's peak memory, the work
// folder's peak size, and what those costs project for ten billion points. Then its radius and mean against one
// machine's. QUORATE_BENCH_POINTS sets a smaller size.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { RunFolder } from "../dist/engine/folder.js";
import { Random } from "../dist/random.js";
import { blobs, uniform } from "./support/inputs.mjs";
import { rounded } from "./support/timing.mjs";

const POINTS = Number(process.env.QUORATE_BENCH_POINTS ?? 20e6);
const PROJECTED_POINTS = 10e9;
const TILE_SIZE = 1e6;
const PIECE_BYTES = 32 * TILE_SIZE;
/** Steps that more workers do not speed up. `scan` is one job for each file, and here there is one file. */
const SERIAL_STEPS = ["start", "copy", "scan", "detect", "plan", "tally", "number", "join"];
const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const REPORT_PEAK = `data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))`;

/** GPS fixes around 2,000 towns of very different widths. */
function writeFixes(path) {
  const random = new Random(1);
  const draw = () => random.fraction();
  const towns = Array.from({ length: 2000 }, () => [-120 + 45 * draw(), 28 + 20 * draw(), 0.005 * 100 ** draw()]);
  fs.writeFileSync(path, "id,lat,lon\n");
  for (let row = 0, text = ""; row < POINTS; row++) {
    const [lon, lat, width] = towns[random.below(towns.length)];
    const [away, angle] = [width * Math.sqrt(-2 * Math.log(1 - draw())), 2 * Math.PI * draw()];
    text += `${row},${(lat + away * Math.sin(angle)).toFixed(6)},${(lon + away * Math.cos(angle)).toFixed(6)}\n`;
    if (text.length < 2 ** 22 && row < POINTS - 1) continue;
    fs.appendFileSync(path, text);
    text = "";
  }
}

/** `ready` resolves when the child prints `sign`, and `done` with all that it printed, each piece with its time. */
function launch(program, args, cwd, sign) {
  const child = spawn(program, args, { cwd });
  const log = [];
  const done = once(child, "close").then(([status]) => ({ status, log, text: log.map(([text]) => text).join("") }));
  const ready = new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        log.push([text, performance.now()]);
        if (text.includes(sign)) resolve();
      });
    }
    done.then(({ text }) => reject(new Error(text)));
  });
  return { child, ready, done };
}

const quorate = (line, cwd, sign) =>
  launch(process.execPath, ["--import", REPORT_PEAK, MAIN, ...line.split(" ")], cwd, sign);
const peakOf = ({ text }) => Math.round(Math.max(...Array.from(text.matchAll(/peak (\d+)/g), ([, kb]) => kb / 1024)));

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function bytesIn(folder) {
  try {
    const sizeOf = (name) => fs.statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0;
    return fs.readdirSync(folder, { recursive: true }).reduce((sum, name) => sum + sizeOf(name), 0);
  } catch {
    // The run has just been removed.
    return 0;
  }
}

function serialSeconds(log, start, end) {
  const marks = log.flatMap(([text, time]) => Array.from(text.matchAll(/Step (\w+)\./g), ([, step]) => [step, time]));
  const steps = [["start", start], ...marks, ["end", end]];
  return (
    steps.reduce((sum, [step, time], i) => sum + (SERIAL_STEPS.includes(step) ? steps[i + 1][1] - time : 0), 0) / 1000
  );
}

async function measure(cwd, engine, workerCount) {
  const workers = Array.from({ length: workerCount }, () => quorate(`worker ${engine} --threads 1`, cwd, "Ready"));
  let disk = 0;
  // Seldom, because listing the folder takes a core from the workers.
  const gauge = setInterval(() => {
    disk = Math.max(disk, bytesIn(join(cwd, "work")));
  }, 3000);
  try {
    await Promise.all(workers.map(({ ready }) => ready));
    const start = performance.now();
    const driver = quorate(`cluster fixes.csv --min-size 10 -o out.csv --json ${engine}`, cwd, "Step");
    const [, ended] = await Promise.all([driver.ready, driver.done]);
    const end = performance.now();
    if (ended.status !== 0) throw new Error(ended.text);
    for (const { child } of workers) child.kill();
    const workerPeaks = (await Promise.all(workers.map(({ done }) => done))).map(peakOf);
    const hash = createHash("sha256");
    for await (const chunk of fs.createReadStream(join(cwd, "out.csv"))) hash.update(chunk);
    fs.rmSync(join(cwd, "out.csv"));
    return {
      ...{ seconds: (end - start) / 1000, serial: serialSeconds(ended.log, start, end), disk, workerPeaks },
      ...{ driverPeak: peakOf(ended), hash: hash.digest("hex"), summary: JSON.parse(/^\{.*/m.exec(ended.text)[0]) },
    };
  } finally {
    clearInterval(gauge);
    for (const { child } of workers) child.kill("SIGKILL");
  }
}

/** Every tile fetches a range of every piece, and every piece one of every tile. This is what one fetch costs. */
async function fetchSeconds(cwd) {
  const folder = new RunFolder(cwd, "run-0000000000000000");
  folder.create();
  await folder.writeArrays("probe", { values: new Float64Array(1000) });
  const start = performance.now();
  for (let i = 0; i < 5000; i++)
    folder.readArrays("probe", (read) => [0, 1, 2, 3, 4, 5].map((at) => read("values", at, 99)));
  return (performance.now() - start) / 1000 / 5000;
}

function printProjection(one, inputBytes, fetch) {
  const scale = PROJECTED_POINTS / POINTS;
  const fetches = 2 * (PROJECTED_POINTS / TILE_SIZE) * ((inputBytes * scale) / PIECE_BYTES);
  const [shared, shuffle, serial] = [(one.seconds - one.serial) * scale, fetches * fetch, one.serial * scale];
  const hours = (seconds) => rounded(seconds / 3600, 1);
  console.log(
    `Projection, not a measurement, for ${PROJECTED_POINTS / 1e9} billion points in one file: ${hours(shared)} ` +
      `thread-hours of jobs, ${hours(shuffle)} for ${fetches.toPrecision(2)} fetches between tiles and pieces, and ` +
      `${hours(serial)} hours that one process works alone. The work folder peaks at ` +
      `${((one.disk * scale) / 1e12).toFixed(1)} TB. It assumes a shared disk that keeps up and is as quick as this one.`,
  );
  console.table([16, 64, 256].map((threads) => ({ threads, hours: hours(serial + (shared + shuffle) / threads) })));
}

/** Eight tiles against one machine, with `quorate verify` on the engine's table and certificate. */
async function compareQuality(cwd, engine) {
  const count = Math.min(POINTS, 1e6);
  const summaryOf = async (line) => {
    const { ready, done } = quorate(`${line} --min-size 10 --metric euclidean --json`, cwd, '"metric"');
    await ready;
    return JSON.parse(/^\{.*/m.exec((await done).text)[0]);
  };
  const worker = quorate(`worker ${engine}`, cwd, "Ready");
  const table = {};
  try {
    await worker.ready;
    for (const [name, { coords, dims }] of Object.entries({
      square: uniform(count),
      cube: uniform(count, 3),
      blobs: blobs(count),
    })) {
      const rows = Array.from({ length: count }, (_, row) => coords.subarray(row * dims, (row + 1) * dims).join());
      fs.writeFileSync(join(cwd, "in.csv"), `${[..."xyz".slice(0, dims)].join()}\n${rows.join("\n")}\n`);
      const whole = await summaryOf("cluster in.csv");
      const tiled = await summaryOf(
        `cluster in.csv -o out.csv --certificate-out proof.json --tile-size ${Math.ceil(count / 8)} ${engine}`,
      );
      const { valid, boundChecked } = await summaryOf("verify out.csv --certificate proof.json");
      const ratios = ["radius", "meanDistance", "lowerBound"].map((key) => [key, rounded(tiled[key] / whole[key], 3)]);
      table[name] = { ...Object.fromEntries(ratios), verified: valid && boundChecked };
    }
  } finally {
    worker.child.kill();
  }
  console.log(`${count} points in 8 tiles, as multiples of one machine's figures:`);
  console.table(table);
}

export default async function () {
  if (spawnSync("redis-server", ["--version"]).error) return console.log("Skipped: redis-server is not installed.");
  const cwd = fs.mkdtempSync(join(tmpdir(), "quorate-bench-"));
  const port = await freePort();
  const redis = launch(
    "redis-server",
    ["--bind", "127.0.0.1", "--port", `${port}`, "--save", ""],
    cwd,
    "Ready to accept",
  );
  try {
    await redis.ready;
    writeFixes(join(cwd, "fixes.csv"));
    const engine = `--engine redis://127.0.0.1:${port} --work-dir work`;
    const runs = [await measure(cwd, engine, 1), await measure(cwd, engine, 2)];
    const [one, two] = runs;
    const { points, clusters, radius, lowerBound } = one.summary;
    if (points !== POINTS || one.hash !== two.hash) throw new Error("Rows were lost, or the two runs differ.");
    console.log(`${points} points in ${clusters} clusters; radius / lower bound = ${(radius / lowerBound).toFixed(3)}`);
    console.table(
      runs.map(({ seconds, serial, driverPeak, workerPeaks, disk }) => ({
        workers: workerPeaks.length,
        seconds: rounded(seconds, 1),
        "of them serial": rounded(serial, 1),
        "speed-up": rounded(one.seconds / seconds),
        "driver MiB": driverPeak,
        "worker MiB": workerPeaks.join(", "),
        "folder bytes a point": Math.round(disk / POINTS),
      })),
    );
    printProjection(one, fs.statSync(join(cwd, "fixes.csv")).size, await fetchSeconds(cwd));
    await compareQuality(cwd, engine);
  } finally {
    redis.child.kill();
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
