// Servers that are not a plain, open Redis.
import { describe, expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { seeded } from "../support/inputs.js";
import { toCsv } from "./local.js";
import { ask, isInstalled, startCluster, startRedis, startWorker } from "./servers.js";

const random = seeded(4);
const INPUT = { "in.csv": toCsv(random.list(300, () => [random(), random()])) };
const CLUSTER = "cluster in.csv -m 5 --columns v0,v1 --metric euclidean --method fast --tile-size 150 -o out.csv";

async function expectServed(files, workerFlags, flags = workerFlags) {
  const worker = await startWorker(files, workerFlags);
  expect(files.json(`${CLUSTER} ${flags}`).points).toBe(300);
  expect(files.rows("out.csv")).toHaveLength(300);
  worker.child.kill("SIGTERM");
  expect(await worker.done).toMatchObject({ status: 0, stderr: expect.stringMatching(/^Ready.*\nFinishing.*\n$/) });
}

async function withUser(files, rules) {
  const redis = await startRedis(files);
  await ask(redis, "ACL", "SETUSER", "jobs", "on", ">hunter2", ...rules.split(" "));
  return { redis, flags: redis.flags.replace("//", "//jobs:hunter2@") };
}

describe.skipIf(!isInstalled("redis-server", "clusters and ACLs"))("on Redis", () => {
  test.each([1, 3])("a cluster of %i serves a run, through any of its nodes", async (count) => {
    const files = workspace(INPUT);
    const nodes = await startCluster(files, count);
    await expectServed(files, nodes[0].flags, nodes.at(-1).flags);
  });

  test.each(["-info", "-@dangerous"])("a user with %s serves a run", async (rule) => {
    const files = workspace(INPUT);
    await expectServed(files, (await withUser(files, `~bull:* +@all ${rule}`)).flags);
  });

  test.each(["~other:* +@all", "~* +@all -@scripting", "~* +@all -@stream"])(
    "with the ACL %s, the command says what is refused",
    async (rules) => {
      const files = workspace(INPUT);
      const { status, stderr } = files.run(`${CLUSTER} ${(await withUser(files, rules)).flags}`);
      expect([status, stderr]).toEqual([2, expect.stringMatching(/error: Redis at .* refused a request/)]);
    },
  );

  test.each(["~other:* +@all", "~* +@all -@scripting", "~* +@all -@blocking"])(
    "with the ACL %s, a worker says so once and ends",
    async (rules) => {
      const files = workspace();
      const { status, stderr } = await files.start(`worker ${(await withUser(files, rules)).flags}`).done;
      expect([status, stderr]).toEqual([
        2,
        expect.stringMatching(/^(Ready.*\n)?error: .*refuses what a worker needs.*\n$/),
      ]);
      expect(stderr).not.toContain("hunter2");
    },
  );

  test("a failure to tidy up after a whole output is a notice", async () => {
    const busy = `
      const fs = require("node:fs");
      const remove = fs.rmSync;
      fs.rmSync = (path, options) => {
        if (options?.recursive) throw Object.assign(new Error("EBUSY: resource busy"), { code: "EBUSY", syscall: "rmdir" });
        remove(path, options);
      };
      require("node:module").syncBuiltinESMExports();`;
    const files = workspace({ ...INPUT, "busy.cjs": busy });
    const { flags } = await startRedis(files);
    await startWorker(files, flags);
    const { status, stdout, stderr } = await files.start(`${CLUSTER} ${flags}`, ["--require", "./busy.cjs"]).done;
    expect([status, stderr]).toEqual([0, expect.stringMatching(/Could not remove the work.*EBUSY/)]);
    expect(stdout).toMatch(/^300 points/);
    expect(files.rows("out.csv")).toHaveLength(300);
  });
});
