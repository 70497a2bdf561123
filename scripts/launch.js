// `node scripts/launch.js [regtest | memtest] ...` brings dist/ up to date, then runs the command.

import { join } from "node:path";
import { buildIfStale, ROOT } from "./build.js";

const [command] = process.argv.splice(2, 1);
if (!(await buildIfStale())) process.exit(2);

// The command watches the built core, so an edit in src/ need only be built for it to run again.
if (process.argv.includes("--watch")) {
  const { watch } = await import("chokidar");
  let building = Promise.resolve(true);
  watch(join(ROOT, "src"), {
    ignoreInitial: true,
    awaitWriteFinish: { stabilityThreshold: 50, pollInterval: 20 },
  }).on("all", () => {
    building = building.then(buildIfStale);
  });
}

if (command) await import(`../dist/${command}.js`);
