// Runs the benchmark, which is TypeScript. Its bundle is one folder below the top, as its source is.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { ROOT } from "./build.js";

const outfile = join(ROOT, "dist/bench.mjs");
buildSync({
  entryPoints: [join(ROOT, "bench/main.ts")],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
});
await import(pathToFileURL(outfile).href);
