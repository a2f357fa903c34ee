import { expect, test } from "vitest";
import { workspace } from "../support/command.js";
import { scatter } from "./files.js";

test("a thousand points start no worker", async () => {
  const folder = workspace({
    "in.csv": scatter(1000),
    "watch.mjs": `process.on("worker", () => console.error("worker"));`,
  });
  const line = "cluster in.csv --min-size 10 -o out.csv";
  const { status, stderr } = await folder.start(line, ["--import", "./watch.mjs"]).done;
  expect([status, stderr]).toEqual([0, ""]);
  expect(folder.rows("out.csv")).toHaveLength(1000);
});
