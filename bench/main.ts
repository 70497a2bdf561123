// `npm run bench [-- WORKLOAD ...]`. docs/performance.md has the method and the figures.

import { availableParallelism, cpus } from "node:os";
import { large, many, small } from "./built-in.js";
import { folders, rollup } from "./folders.js";
import { broken, calculator, commands, fixtures, sweeping } from "./own-core.js";
import { named, order } from "./waiting.js";

console.log(
  `Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0]?.model}`,
);
const chosen = process.argv.slice(2);
for (const [name, workload] of Object.entries({
  small,
  many,
  large,
  order,
  named,
  calculator,
  commands,
  rollup,
  folders,
  fixtures,
  sweeping,
  broken,
})) {
  if (chosen.length === 0 || chosen.includes(name)) await workload();
}
