import { expect, test } from "vitest";
import { linesAndKinds, project, transcript } from "../support/project.js";

const CORE = `
  const kept = [];
  const cache = new Map();
  let serial = 0;
  const run = (input) => {
    if (input.startsWith("object")) kept.push({ input });
    if (input === "slot") kept.push(0);
    if (input === "buffer") kept.push(Buffer.alloc(1000));
    if (input === "cache") cache.set(serial++, { input });
    if (cache.size > 5000) cache.delete(serial - 5001);
    return "ok";
  };
  const open = () => {
    const own = [];
    return { run: (input) => (own.push({ input }), run(input)) };
  };
  export default { stages: { f: { run }, s: { open } } };`;

const MEMTEST = { command: "memtest" };

function suites(files, config = CORE) {
  const goldenOf = (dat) => transcript(...dat.split("\n").map((input) => [input, "ok"]));
  const entries = Object.entries(files).flatMap(([name, dat]) => [
    [`${name}.dat`, dat],
    [`${name}.txt`, goldenOf(dat)],
  ]);
  return project({ "regtest.config.mjs": config, ...Object.fromEntries(entries) });
}

test("a leak is narrowed down to its lines", async () => {
  const { json } = suites({
    f1: "a\nobject\nb\nc\nbuffer",
    f2: "object1\nobject2\nobject3",
    s1: "a\nb\nobject\nc",
  });
  const { status, results } = await json([], MEMTEST);
  expect(status).toBe(1);
  expect(results.map(({ failures }) => linesAndKinds(failures))).toEqual([
    [
      [2, "leak"],
      [5, "leak"],
    ],
    [[1, "leak"]],
    [[3, "leak"]],
  ]);
  expect(results[0].memory.bytesPerPass).toBeGreaterThan(1000);
  expect(results[2].memory.bytesPerPass).toBeLessThan(100);
});

test("a leak of one array slot is found, and told apart from a cache beside it", async () => {
  const { failures } = await suites({ f: "a\ncache\nslot\nb" }).json([], MEMTEST);
  expect(linesAndKinds(failures)).toEqual([[3, "leak"]]);
});

test("a bounded cache and a session's own state are no leaks", async () => {
  const { status, results } = await suites({ f: "a\ncache", s: "a\nb" }).json([], MEMTEST);
  expect([status, ...results.map(({ memory }) => memory)]).toEqual([
    0,
    ...Array(2).fill({ checked: true, bytesPerPass: 0 }),
  ]);
});

test("each file gets one verdict", async () => {
  const { run, write } = suites({ f1: "a", f2: "a", f3: "buffer", f4: "buffer" });
  for (const name of ["f2.txt", "f4.txt"]) write(name, "");
  const { stdout } = await run([], MEMTEST);
  expect(stdout.match(/^\S.*?(?= +f\d\.dat)/gm).slice(0, 4)).toEqual([
    "OK",
    "WRONG RESULTS",
    "LEAK",
    "WRONG RESULTS + LEAK",
  ]);
});
