// A core may start worker threads of its own.

import { expect, test } from "vitest";
import { MODULES, outputOf, tsconfig } from "./core.js";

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

const COLOUR = { "src/colour.ts": "export enum Colour { Red = 7 }" };
const THREAD = `import { Colour } from "./colour.js"; ${posting("Colour.Red + workerData")}`;

test.for([
  [
    "by the name of its build",
    {
      "package.json": MODULES,
      "src/core.ts": starting('new URL("thread.js", import.meta.url), { workerData: 1 }'),
    },
  ],
  [
    "by its path in a CommonJS project",
    {
      "tsconfig.json": tsconfig({ module: "commonjs" }),
      "src/core.ts": starting('__dirname + "/thread.ts", { workerData: 1, execArgv: [] }'),
    },
  ],
  [
    "from another thread",
    {
      "src/core.ts": starting('"./src/middle.ts"'),
      "src/middle.ts": `${starting('"./src/thread.ts", { workerData: 1 }')} ${posting("await run()")}`,
    },
  ],
])("a thread in TypeScript is started %s", async ([, files]) => {
  expect(await outputOf({ ...COLOUR, "src/thread.ts": THREAD, ...files })).toBe("8");
});
