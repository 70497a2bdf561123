import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** The tests of memtest take longest, however short their files are. */
class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(moduleId.includes("/memtest/"));
    return (await super.sort(files)).toSorted((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    setupFiles: "test/support/seed.ts",
    alias: { regtest: new URL("./src/index.ts", import.meta.url).pathname },
    testTimeout: 120_000,
    // Most tests wait for a process of their own, so there can be more of them than cores.
    maxWorkers: availableParallelism() + 2,
    sequence: { sequencer: SlowestFirst },
    isolate: false,
  },
});
