import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** A few seconds from each part of the library. These need no browser, server or other program. */
const QUICK = [
  "test/assign/assign.test.js",
  "test/cli/{start,wording}.test.js",
  "test/geometry/{flow,net-prune}.test.js",
  "test/hardness/{decode,dimacs,sides}.test.js",
  "test/io/{parsing,writing}.test.js",
  "test/proof/enclosing-ball.test.js",
  "test/report/drawing.test.js",
  "test/solver/{bound,constraints,errors,guarantee}.test.js",
  "test/space/kd-tree.test.js",
  "test/verify/tampering.test.js",
];

/** These send signals and kill workers at chosen moments, which a busy machine would shift. */
const ALONE = ["test/cli/interrupt.test.js", "test/engine/{command,recovery}.test.js", "test/proof/session.test.js"];

// Tests import the public API as "quorate", which is the build: Node 20 cannot start a worker from TypeScript.
const project = (name, settings) => ({
  test: { name, testTimeout: 180_000, hookTimeout: 180_000, server: { deps: { external: [/\/dist\//] } }, ...settings },
});

// `--mode rebuild` makes a quick build before each run.
export default defineConfig(({ mode }) => ({
  // Otherwise each build would set off the next run.
  server: { watch: { ignored: ["**/dist/**"] } },
  test: {
    maxWorkers: availableParallelism(),
    globalSetup: mode === "rebuild" ? ["test/support/rebuild.js"] : [],
    forceRerunTriggers: ["**/src/**", "**/assembly/**"],
    projects: [
      project("quick", { include: QUICK }),
      project("rest", { include: ["test/**/*.test.js"], exclude: [...QUICK, ...ALONE] }),
      project("alone", { include: ALONE, fileParallelism: false, sequence: { groupOrder: 1 } }),
    ],
  },
}));
