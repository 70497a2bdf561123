// However a file is reached, it is one module.

import fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withWorkers } from "../support/in-process.js";
import { transcript } from "../support/project.js";
import { CONFIG, MODULES, tsconfig } from "./core.js";

const COUNTER = "let count = 0; export const next = () => ++count;";

/** As on macOS, where the system gives a name as it is stored, and Node keeps it as it was written. */
const RESPELLING = `
  const { realpathSync } = require("node:fs");
  const { native } = realpathSync;
  realpathSync.native = (path) => native(path).replace("caf\\u00e9", "Cafe\\u0301");`;

test("a name that is stored in another case and composition", async () => {
  const { run, path, has, write } = withWorkers({
    "package.json": MODULES,
    "regtest.config.ts": CONFIG,
    "src/Cafe\u0301.js": COUNTER,
    "src/plain.js": 'export { next } from "./caf\u00e9.js";',
    "src/core.ts": `import { next } from "./caf\u00e9.js"; import * as plain from "./plain.js";
      export const run = () => [next(), plain.next()].join();`,
    "s.dat": "a",
  });
  const env = {};
  if (!has("src/caf\u00e9.js")) {
    fs.linkSync(path("src/Cafe\u0301.js"), path("src/caf\u00e9.js"));
    write("respell.cjs", RESPELLING);
    env.NODE_OPTIONS = "--require ./respell.cjs";
  }
  expect((await run(["-t", "s.dat"], { env })).stdout).toBe(transcript(["a", "1,2"]));
});

test("a project behind a link, as a temporary folder is on macOS", async () => {
  const { run, path, home, write } = withWorkers({
    "regtest.config.ts": CONFIG,
    "src/counter.ts": COUNTER,
    "made/other.ts": 'export { next } from "./counter.js";',
    "s.dat": "a",
  });
  const link = join(home, "link");
  fs.symlinkSync(path("."), link, "junction");
  write("tsconfig.json", tsconfig({ rootDirs: [join(link, "src"), join(link, "made")] }));
  write(
    "src/core.ts",
    `import * as near from "./counter.js"; import * as laidOver from "./other.js";
     import * as linked from ${JSON.stringify(join(link, "src/counter.js"))};
     export const run = () => [near.next(), laidOver.next(), linked.next()].join();`,
  );
  const { stdout } = await run(["--config", join(link, "regtest.config.ts"), "-t", "s.dat"]);
  expect(stdout).toBe(transcript(["a", "1,2,3"]));
});
