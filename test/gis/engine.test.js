import { expect, test } from "vitest";
import { isInstalled, startRedis, startWorker } from "../engine/servers.js";
import { workspace } from "../support/command.js";

const hasRedis = isInstalled("redis-server", "coordinate systems on the engine");

test.skipIf(!hasRedis)("the engine takes a system, and gives its unit and its centers", async () => {
  const files = workspace({ "in.csv": "x,y\n1113000,8399738\n1116937,8399738\n" });
  const { flags } = await startRedis(files);
  await startWorker(files, flags);
  for (const [system, radius, unit] of [
    ["EPSG:2229 --unit m", 1200, "m"],
    ["EPSG:3857", 1.9663, "km"],
  ]) {
    const summary = files.json(`cluster in.csv -m 2 --crs ${system} --centers-out centers.csv ${flags}`);
    const [center] = files.rows("centers.csv");
    expect([summary.unit, center.y, center.crs]).toEqual([unit, "8399738", system.split(" ")[0]]);
    for (const length of [summary.radius, Number(center.radius)]) expect(length).toBeCloseTo(radius, 3);
  }
});
