import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { Queue, QueueEvents } from "bullmq";
import { describe, expect, onTestFinished, test } from "vitest";
import { QUEUE, VERSION } from "../../dist/engine/redis.js";
import { workspace } from "../support/command.js";
import { seeded } from "../support/inputs.js";
import { clusterInTiles, toCsv } from "./local.js";
import { isInstalled, startRedis, startWorker, until } from "./servers.js";

const random = seeded(2);
const POINTS = random.list(24_000, () => [random(), random()]);
const CLUSTER = "cluster in.csv -m 5 --columns v0,v1 --metric euclidean --method fast --tile-size 2000 -o out.csv";

let undisturbed;

/** The table from running every job once, in order, in this process. */
async function expectedTable() {
  undisturbed ??= (await clusterInTiles(POINTS, { minSize: 5 }, 2000)).text;
  return undisturbed;
}

async function setUp(redisOptions) {
  const files = workspace({ "in.csv": toCsv(POINTS) });
  const redis = await startRedis(files, redisOptions);
  const stored = () => (existsSync(files.path("work")) ? readdirSync(files.path("work"), { recursive: true }) : []);
  return {
    files,
    redis,
    start: () => files.start(`${CLUSTER} ${redis.flags}`),
    amidTiles: () => until(() => stored().some((name) => /solve-\w+\.done$/.test(name))),
    async expectFinished({ done }, says = /./) {
      const { status, stderr } = await done;
      expect([status, stderr]).toEqual([0, expect.stringMatching(says)]);
      expect(files.read("out.csv") === (await expectedTable())).toBe(true);
      return stderr;
    },
    async expectStopped({ done }, code, says) {
      const { status, stderr } = await done;
      expect([status, stderr]).toEqual([code, expect.stringMatching(says)]);
      expect(files.list()).toEqual(["in.csv", "work"]);
    },
  };
}

/** Loaded into a worker's threads, it makes the writing of a solved tile go wrong. */
const sabotage = (action) => `
  const fs = require("node:fs");
  const rename = fs.renameSync;
  fs.renameSync = (from, to) => {
    if (/solve-\\w+\\.tile-3$/.test(to)) ${action};
    rename(from, to);
  };
  require("node:module").syncBuiltinESMExports();`;

function startFaultyWorker(files, flags, action) {
  mkdirSync(files.path("work"), { recursive: true });
  files.write("work/fault.cjs", sabotage(action));
  return startWorker(files, flags, { nodeFlags: ["--require", files.path("work/fault.cjs")] });
}

const hasRedis = isInstalled("redis-server", "the engine's recovery and its workers");

describe.skipIf(!hasRedis)("the same table comes", () => {
  test("from any number of workers", async () => {
    const { files, redis, start, expectFinished } = await setUp();
    await Promise.all([1, 2].map((threads) => startWorker(files, redis.flags, { threads })));
    await expectFinished(start());
  });

  test("when a worker is killed in the middle of a tile", async () => {
    const { files, redis, start, expectFinished } = await setUp();
    const doomed = await startFaultyWorker(files, redis.flags, 'process.kill(process.pid, "SIGKILL")');
    const driver = start();
    expect((await doomed.done).signal).toBe("SIGKILL");
    await startWorker(files, redis.flags);
    await expectFinished(driver);
  });

  test.each(["SIGKILL", "SIGINT"])("from a rerun after the driver gets %s", async (signal) => {
    const { files, redis, start, amidTiles, expectFinished, expectStopped } = await setUp();
    await startWorker(files, redis.flags);
    const driver = start();
    await amidTiles();
    driver.child.kill(signal);
    await expectStopped(driver, ...(signal === "SIGINT" ? [130, /Stopped.*run again to resume/] : [null, /Step/]));
    expect(await expectFinished(start(), /Resuming/)).not.toMatch(/Step (read|partition)/);
  });

  test("when Redis restarts and forgets everything", async () => {
    const { files, redis, start, amidTiles, expectFinished } = await setUp();
    await startWorker(files, redis.flags);
    const driver = start();
    await amidTiles();
    await redis.stop();
    await redis.start();
    await expectFinished(driver);
  });

  test("from a rerun after a full disk", async () => {
    const { files, redis, start, expectFinished, expectStopped } = await setUp();
    const full = 'throw Object.assign(new Error("no space"), { code: "ENOSPC", syscall: "write" })';
    const cramped = await startFaultyWorker(files, redis.flags, full);
    await expectStopped(start(), 2, /Cannot write in .*: the disk is full.*run again to resume/);
    cramped.child.kill("SIGTERM");
    await cramped.done;
    await startWorker(files, redis.flags);
    await expectFinished(start(), /Resuming/);
  });

  test("from a rerun after there was no worker, or Redis stayed away", async () => {
    const [unstaffed, cutOff] = [await setUp(), await setUp()];
    const waiting = unstaffed.start();
    await startWorker(cutOff.files, cutOff.redis.flags);
    const driver = cutOff.start();
    await cutOff.amidTiles();
    await cutOff.redis.stop();
    await unstaffed.expectStopped(waiting, 2, /No worker is connected.*quorate worker/);
    await cutOff.expectStopped(driver, 2, /Redis at .* has not answered/);
    await cutOff.redis.start();
    await cutOff.expectFinished(cutOff.start(), /Resuming/);
  });
});

describe.skipIf(!hasRedis)("a worker", () => {
  test("with another folder says so", async () => {
    const { files, redis, start, expectStopped } = await setUp();
    await startWorker(files, `${redis.flags}/elsewhere`);
    await expectStopped(start(), 2, /--work-dir must be the same shared folder/);
  });

  test("refuses a job that points outside its folder", async () => {
    const { files, redis } = await setUp();
    const [run, linked] = ["run-0000000000000000", "run-1111111111111111"];
    for (const folder of [`work/${run}`, "outside"]) mkdirSync(files.path(folder), { recursive: true });
    const scanOf = (file) => {
      const args = { source: { file, name: "x", format: "csv" }, settings: { read: {}, tileSize: 9 } };
      return JSON.stringify({ step: "scan", args });
    };
    files.write("outside/a.job", scanOf("data"));
    files.write("outside/data", "x,y\n1,2\n");
    files.write(`work/${run}/data`, "x,y\n1,2\n");
    symlinkSync(files.path("outside"), files.path(`work/${linked}`));
    symlinkSync(files.path("outside/data"), files.path(`work/${run}/link`));
    const jobs = { fine: "data", relative: "../../outside/data", absolute: files.path("outside/data"), link: "link" };
    for (const [key, file] of Object.entries(jobs)) files.write(`work/${run}/${key}.job`, scanOf(file));
    files.write(`work/${run}/step.job`, JSON.stringify({ step: "constructor" }));

    await startWorker(files, redis.flags);
    const connection = { host: "127.0.0.1", port: redis.port };
    const [queue, events] = [new Queue(QUEUE, { connection }), new QueueEvents(QUEUE, { connection })];
    onTestFinished(() => Promise.all([queue.close(), events.close()]));
    await events.waitUntilReady();
    const answerTo = async (run, key) => {
      const job = await queue.add("step", { version: VERSION, run, key });
      return (await job.waitUntilFinished(events).catch((error) => error))?.message;
    };
    expect(await answerTo(run, "fine")).toBeUndefined();
    for (const key of ["relative", "absolute", "../../outside/a"])
      expect(await answerTo(run, key)).toMatch(/outside its run/);
    expect(await answerTo(run, "link")).toMatch(/follow no links/);
    expect(await answerTo(run, "step")).toMatch(/does not have/);
    expect(await answerTo("../outside", "a")).toMatch(/names no run/);
    expect(await answerTo(linked, "a")).toMatch(/cannot find the run/);
    expect(readdirSync(files.path("outside")).sort()).toEqual(["a.job", "data"]);
  });
});
