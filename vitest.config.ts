import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    setupFiles: "test/support/seed.ts",
    alias: { regtest: new URL("./src/index.ts", import.meta.url).pathname },
    testTimeout: 120_000,
    // Most tests wait for a process of their own, so there can be more of them than cores.
    maxWorkers: availableParallelism() + 1,
    isolate: false,
  },
});
