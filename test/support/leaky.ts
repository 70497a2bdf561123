// A core that leaks, or only seems to. Its tests are in three files, as each waits out some seconds.
// Only a large leak is proven sooner, so that serves where the size is not under test.

import { withWorkers } from "./in-process.js";
import { transcript } from "./project.js";

const CORE = `
  const kept = [];
  const cache = new Map();
  let serial = 0;
  const run = (input) => {
    if (input === "object") kept.push({ input });
    if (input === "once" && serial++ > 0) throw new Error("it is defined already");
    if (input === "slot") kept.push(0);
    if (input === "buffer") kept.push(Buffer.alloc(1000));
    if (input.startsWith("large")) kept.push(Buffer.alloc(200_000));
    if (input === "cache") cache.set(serial++, { input });
    if (cache.size > 1500) cache.delete(serial - 1501);
    return "ok";
  };
  const open = () => {
    const own = [];
    return { run: (input) => (own.push({ input }), run(input)) };
  };
  export default { stages: { f: { run }, s: { open } } };`;

export const MEMTEST = { command: "memtest" };

export function suites(files) {
  const goldenOf = (dat) => transcript(...dat.split("\n").map((input) => [input, "ok"]));
  const entries = Object.entries(files).flatMap(([name, dat]) => [
    [`${name}.dat`, dat],
    [`${name}.txt`, goldenOf(dat)],
  ]);
  return withWorkers({ "regtest.config.mjs": CORE, ...Object.fromEntries(entries) });
}
