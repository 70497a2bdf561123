// A core may start worker threads of its own.

import { expect, test } from "vitest";
import { outputOf } from "./core.js";

/** A core that returns the first message of the thread that these arguments start. */
const starting = (args) => `
  import { once } from "node:events";
  import { Worker } from "node:worker_threads";
  export const run = async () => String(await once(new Worker(${args}), "message"));`;

const posting = (value) =>
  `import { parentPort, workerData } from "node:worker_threads"; parentPort.postMessage(${value});`;

test("process.execArgv can be passed on to a thread", async () => {
  const files = {
    "src/core.js": starting(
      'new URL("thread.mjs", import.meta.url), { execArgv: [...process.execArgv, "--no-deprecation"] }',
    ),
    "src/thread.mjs": posting("process.execArgv"),
  };
  expect(await outputOf(files)).toBe("--no-deprecation");
});
