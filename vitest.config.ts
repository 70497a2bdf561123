import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** These wait out timeouts, so they start first, and the others use the cores meanwhile. */
const WAITING = /\/(commands\/|(cram|isolation|watch)\.test)/;

class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => Number(WAITING.test(moduleId));
    return (await super.sort(files)).toSorted((a, b) => isSlow(b) - isSlow(a));
  }
}

/** The tests that start commands. They run again with the launcher of macOS and Windows. */
const LAUNCHING = [
  "test/commands/*.test.ts",
  "test/layouts/cram.test.ts",
  "test/run/{broken-runs,isolation,bytes}.test.ts",
];

/** The tests of commands and cram. `.ci/run` runs them again with BusyBox's tools, as on Alpine. */
const WITH_TOOLS = ["test/commands/*.test.ts", "test/layouts/cram.test.ts"];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "all", include: ["test/**/*.test.ts"] } },
      {
        extends: true,
        test: { name: "spawn", include: LAUNCHING, setupFiles: "test/support/not-linux.ts" },
      },
      {
        extends: true,
        test: { name: "busybox", include: WITH_TOOLS, setupFiles: "test/support/use-busybox.ts" },
      },
    ],
    // `npm run test:full` runs what `npm test` leaves: all rounds of `law`, `huge`, and `spawn`.
    tags: [
      { name: "law", description: "A property test. It has few rounds without REGTEST_FULL." },
      { name: "huge", description: "A test of a huge input, or of memtest's 200,000 passes." },
    ],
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
