import { defineConfig } from "vitest/config";

// Tests import the public API as "quorate", which is the build: Node 20 cannot start a worker from TypeScript.
export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
