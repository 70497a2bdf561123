import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    setupFiles: "test/support/seed.ts",
    alias: { regtest: new URL("./src/index.ts", import.meta.url).pathname },
    testTimeout: 120_000,
  },
});
