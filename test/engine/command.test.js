import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { readTable, writeTable } from "quorate/io";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { workspace } from "../support/command.js";
import { seeded } from "../support/inputs.js";
import { freePort, isInstalled, startRedis, startWorker } from "./servers.js";

const HEADER = "name,lat,lon,people\n";
const random = seeded(1);
const ROWS = random.list(4000, (i) => {
  const name = i % 500 === 0 ? `"Stop ${i},\nnorth"` : i === 7 ? "=1+1" : `Stop ${i}`;
  const position = i % 900 === 5 ? "," : `${(48 + random()).toFixed(5)},${(11 + random()).toFixed(5)}`;
  return `${name},${position},${random.between(0, 9)}\n`;
});
const STOPS = HEADER + ROWS.join("");

async function withWorker(contents) {
  const files = workspace(contents);
  const { flags } = await startRedis(files);
  await startWorker(files, flags);
  return { files, engine: `${flags} --tile-size 500 --method fast` };
}

describe("before any server is asked", () => {
  test.each([
    ["--by name", /--engine does not support --by/],
    ["--outliers 3", /does not support --outliers 3/],
    ["--method exact", /does not support --method exact/],
    ["--max-radius 2", /does not support --max-radius/],
    ["--report map.html", /does not support --report/],
    ["--threads 2", /--threads. Give it to quorate worker/],
    ["--max-size 2", /--max-size is 2; it must be at least --min-size/],
    ["-o out.xlsx", /writes CSV, TSV and Parquet, and out.xlsx is xlsx/],
    ["-o stops.csv", /would replace the input/],
    ["stops.csv", /given twice/],
    ["stops.json", /reads CSV, TSV and Parquet, and stops.json is json/],
    ["-", /cannot read standard input/],
  ])("%s is refused", async (extra, message) => {
    const files = workspace({ "stops.csv": STOPS, "stops.json": "[[1, 2]]" });
    const engine = `--engine redis://127.0.0.1:${await freePort()} --work-dir work`;
    const { status, stderr } = files.run(`cluster stops.csv ${extra} -m 5 ${engine}`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });

  test("the engine's flags need one another", async () => {
    const { run } = workspace({ "stops.csv": STOPS });
    expect(run("cluster stops.csv -m 5 --tile-size 9").stderr).toMatch(/--tile-size needs --engine/);
    expect(run("cluster stops.csv stops.csv -m 5").stderr).toMatch(/only --engine reads several files/);
    expect(run(`cluster stops.csv -m 5 --engine redis://127.0.0.1:${await freePort()}`).stderr).toMatch(
      /needs --work-dir/,
    );
  });

  test.each(["worker", "cluster stops.csv -m 5 -o out.csv"])(
    "%s says that there is no Redis, and keeps the password",
    async (line) => {
      const files = workspace({ "stops.csv": STOPS });
      const address = `127.0.0.1:${await freePort()}`;
      for (const [url, message] of [
        [`redis://me:hunter2@${address}`, `Cannot use Redis at ${address}`],
        [`ftp://me:hunter2@${address}`, "--engine takes redis://"],
        [`redis://me:hunter2%@${address}`, "--engine takes redis://"],
      ]) {
        const { status, stderr, stdout } = files.run(`${line} --engine ${url} --work-dir work`);
        expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
        expect(stderr + stdout).not.toContain("hunter2");
      }
      expect(files.list()).toEqual(["stops.csv", "work"]);
    },
  );

  test("without bullmq the message says what to install", async () => {
    const files = workspace();
    for (const name of ["dist", "package.json", "node_modules/commander"]) {
      cpSync(new URL(`../../${name}`, import.meta.url), files.path(name), { recursive: true });
    }
    const words = `dist/cli/main.js worker --engine redis://127.0.0.1:${await freePort()} --work-dir work`.split(" ");
    const { status, stderr } = spawnSync(process.execPath, words, { cwd: files.path("."), encoding: "utf8" });
    expect([status, stderr]).toEqual([2, expect.stringContaining("npm install bullmq ioredis")]);
  });
});

describe.skipIf(!isInstalled("redis-server", "quorate cluster --engine"))("on Redis", () => {
  test("the table, centers, summary and certificate are those of one machine in form, and verify", async () => {
    const { files, engine } = await withWorker({ "stops.csv": STOPS });
    const asked = "-m 40 --max-size 90 --weight people --unit mi";
    const outputs = (name) => `-o ${name}.csv --centers-out ${name}-centers.csv --certificate-out ${name}.json`;
    const tiled = files.json(`cluster stops.csv ${asked} ${outputs("tiled")} ${engine}`);
    const whole = files.json(`cluster stops.csv ${asked} ${outputs("whole")} --method fast`);

    expect(Object.keys(tiled)).toEqual(Object.keys(whole));
    const { points, skipped, metric, unit, columns, lowerBound } = whole;
    expect(tiled).toMatchObject({ points, skipped, metric, unit, columns, lowerBound, unassigned: 0 });
    expect(JSON.parse(files.read("tiled.json"))).toEqual(tiled.certificate);
    const inputCells = (name) => files.rows(name).map((row) => Object.entries(row).slice(0, 4));
    expect(inputCells("tiled.csv")).toEqual(inputCells("whole.csv"));
    expect(files.json(`verify tiled.csv ${asked} --certificate tiled.json`)).toMatchObject({
      ...{ valid: true, boundChecked: true, clusters: tiled.clusters, radius: expect.closeTo(tiled.radius, 9) },
    });

    const rows = files.rows("tiled.csv");
    const total = (cell) => rows.reduce((sum, row) => sum + (row.cluster === "" ? 0 : cell(row)), 0);
    expect(tiled.weightedMeanDistance).toBeCloseTo(
      total((row) => row.people * row.distance) / total((row) => +row.people),
    );
    const centers = files.rows("tiled-centers.csv");
    expect(Object.keys(centers[0])).toEqual(Object.keys(files.rows("whole-centers.csv")[0]));
    expect(centers).toHaveLength(tiled.clusters);
    for (const [i, center] of centers.entries()) {
      const members = rows.filter((row) => row.cluster === String(i));
      const own = members.find((row) => row.is_center === "true");
      expect(center).toMatchObject({ cluster: String(i), name: own.name, lat: String(+own.lat) });
      expect(+center.size).toBe(members.reduce((sum, row) => sum + +row.people, 0));
      expect(+center.radius).toBe(Math.max(...members.map((row) => +row.distance)));
    }
    expect(readdirSync(files.path("work"))).toEqual([]);
  });

  test("several files, a folder, gzip and Parquet are read as one table", async () => {
    const { files, engine } = await withWorker({ "stops.csv": STOPS });
    mkdirSync(files.path("parts"));
    files.write("parts/_SUCCESS", "");
    files.write("parts/1.csv", HEADER);
    files.write("parts/2.csv.gz", gzipSync(HEADER + ROWS.slice(0, 1500).join("")));
    files.write("parts/10.csv", HEADER + ROWS.slice(1500).join(""));
    const names = files.rows("stops.csv").map(({ name }) => name);
    const namesIn = async (file) => {
      const table = await readTable(files.path(file));
      return names.map((_, row) => table.text(row, 0));
    };

    const { status, stdout, stderr } = files.run(
      `cluster parts -m 5 -o out.csv.gz --certificate-out proof.json ${engine}`,
    );
    expect([status, stdout]).toEqual([0, expect.stringMatching(/3,995 points in .*That line is in parts/s)]);
    expect(stderr.match(/Skipped/g)).toHaveLength(1);
    expect(stderr).toMatch(/Step solve/);
    expect(stderr).not.toContain("input-");
    expect(gunzipSync(readFileSync(files.path("out.csv.gz"))).toString()).toContain("'=1+1");
    expect(files.json("verify out.csv.gz -m 5 --certificate proof.json")).toMatchObject({
      valid: true,
      boundChecked: true,
    });

    for (const part of ["2.csv.gz", "10.csv"]) {
      await writeTable(
        await readTable(files.path(`parts/${part}`)),
        files.path(`${Number.parseInt(part, 10)}.parquet`),
      );
    }
    for (const input of ["2.parquet 10.parquet", "stops.csv"]) {
      const outputs = "-o out.parquet --centers-out centers.parquet --certificate-out proof.json";
      const { clusters } = files.json(`cluster ${input} -m 5 ${outputs} ${engine}`);
      expect(await namesIn("out.parquet")).toEqual(names);
      expect((await readTable(files.path("centers.parquet"))).rowCount).toBe(clusters);
      expect(files.json("verify out.parquet -m 5 --certificate proof.json")).toMatchObject({ valid: true, clusters });
    }
  });

  test("GeoParquet gets each row's geometry", async () => {
    const { files, engine } = await withWorker({ "stops.csv": STOPS });
    files.json(`cluster stops.csv -m 5 -o out.geoparquet --centers-out centers.geoparquet ${engine}`);
    for (const name of ["out.geoparquet", "centers.geoparquet"]) {
      const table = await readTable(files.path(name));
      const [lon, lat, geometry] = ["lon", "lat", "geometry"].map((column) =>
        table.value(table.rowCount - 1, table.columns.indexOf(column)),
      );
      expect(geometry).toEqual({ type: "Point", coordinates: [lon, lat] });
    }
  });

  test("other encodings are written as one machine writes them", async () => {
    const text = "name;x;y\r\nCafé;0,5;1\r\nGrün;1,5;1\r\nSøby;2,5;1\r\n";
    const { files, engine } = await withWorker({
      "wide.csv": Buffer.from(`\ufeff${text}`, "utf16le"),
      "old.csv": Buffer.from(text, "latin1"),
    });
    for (const input of ["wide.csv", "old.csv --encoding windows-1252"]) {
      files.json(`cluster ${input} -m 3 -o tiled.csv ${engine}`);
      files.json(`cluster ${input} -m 3 -o whole.csv`);
      expect(files.read("tiled.csv")).toBe(files.read("whole.csv"));
    }
  });

  test("faults of the input name the user's file and line, and leave nothing behind", async () => {
    const { files, engine } = await withWorker({
      "stops.csv": STOPS,
      "ragged.csv": HEADER + ROWS.with(2999, "a,1,2,3,4\n").join(""),
      "other.csv": "lat,lon\n1,2\n",
      "empty.csv": HEADER,
    });
    for (const [line, code, message] of [
      ["ragged.csv -m 5", 2, /Line 3007 of ragged.csv has 5 fields/],
      ["stops.csv other.csv -m 5", 2, /same columns.*other.csv has "lat", "lon"/],
      ["empty.csv -m 5", 2, /empty.csv has no rows/],
      ["stops.csv -m 5 --strict", 2, /--strict refuses/],
      ["stops.csv -m 5 --weight age", 2, /stops.csv has no column "age"/],
      ["stops.csv -m 5 --metric manhattan --unit mi", 2, /--unit is for longitude and latitude/],
      ["stops.csv -m 5000", 3, /impossible: The total is 3,995 points/],
    ]) {
      const { status, stderr } = files.run(`cluster ${line} -o out.csv ${engine}`);
      expect([status, stderr]).toEqual([code, expect.stringMatching(message)]);
    }
    expect(files.list()).not.toContain("out.csv");
  });

  test.skipIf(!isInstalled("openssl", "TLS"))("TLS, a password and a database number work", async () => {
    const files = workspace({ "stops.csv": STOPS });
    const [key, certificate] = [files.path("key.pem"), files.path("certificate.pem")];
    const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", certificate], { stdio: "ignore" });
    const settings = (port) => [
      ...["--port", 0, "--tls-port", port, "--tls-cert-file", certificate, "--tls-key-file", key],
      ...["--tls-auth-clients", "no", "--requirepass", "hunter/2"],
    ];
    const { port } = await startRedis(files, { settings });
    const flagsWith = (password) => `--engine rediss://:${password}@127.0.0.1:${port}/3 --work-dir work`;
    const flags = flagsWith("hunter%2F2");
    expect(files.run(`cluster stops.csv -m 5 ${flags}`).stderr).toMatch(/Cannot use Redis.*self-signed/);

    vi.stubEnv("NODE_EXTRA_CA_CERTS", certificate);
    onTestFinished(() => vi.unstubAllEnvs());
    const refused = files.run(`cluster stops.csv -m 5 ${flagsWith("hunter3")}`);
    expect(refused.stderr).toMatch(/Cannot use Redis.*WRONGPASS/);
    const worker = await startWorker(files, flags);
    const done = files.run(`cluster stops.csv -m 5 --method fast ${flags}`);
    worker.child.kill("SIGTERM");
    const stopped = await worker.done;
    expect([done.status, stopped.status]).toEqual([0, 0]);
    expect(JSON.stringify([refused, done, stopped])).not.toContain("hunter");
  });
});
