// Keeps dist in step with src, for the quick loop and its watch mode.
import { execFileSync, spawnSync } from "node:child_process";

const BUILD = [process.execPath, ["scripts/build.mjs", "--quick"], { stdio: "inherit" }];

export function setup(project) {
  execFileSync(...BUILD);
  // A half-written edit shows its error, and the watch goes on.
  project.onTestsRerun(() => void spawnSync(...BUILD));
}
