// The console's `#save` adds one case, and changes nothing else.

import { expect, test } from "vitest";
import { inProcess, upInProcess } from "../support/in-process.js";
import { transcript, upper } from "../support/project.js";

function open() {
  let total = 0;
  const run = () => {
    total++;
    return "ok";
  };
  return { run, close: () => `total ${total}` };
}
const COUNTING = { stages: { count: { open } } };

test("a removed case, and a changed one on the same line of an included file, are left", async () => {
  const golden = transcript(["c", "stale"], ["gone", "GONE"]);
  const { run, read } = upInProcess({
    "up.dat": "%include part.inc\n",
    "part.inc": "\nc",
    "up.txt": golden,
  });
  await run(["--console", "up"], { input: "b\n#save up.dat\n" });
  expect(read("up.txt").replace(upper("b"), "<saved>")).toMatch(
    /^\nInput: c\nstale\n(<saved>\nInput: gone\nGONE\n|\nInput: gone\nGONE\n<saved>)$/,
  );
});

test("a closing that was right follows the new case, and one that was wrong stops the save", async () => {
  const { run, read } = inProcess(
    {
      "count1.dat": "a\n",
      "count1.txt": `${transcript(["a", "ok"])}total 1\n`,
      "count2.dat": "a\n",
      "count2.txt": `${transcript(["a", "ok"])}total 9\n`,
    },
    COUNTING,
  );
  const { stderr } = await run(["--console", "count"], {
    input: "b\n#save count1.dat\nb\n#save count2.dat\n",
  });
  expect(read("count1.txt")).toBe(`${transcript(["a", "ok"], ["b", "ok"])}total 2\n`);
  expect([read("count2.dat"), read("count2.txt"), stderr]).toEqual([
    "a\n",
    `${transcript(["a", "ok"])}total 9\n`,
    expect.stringContaining("cannot write only a part of count2.txt"),
  ]);
});

test("nothing is saved for a command that reads the file itself", async () => {
  const { run, has } = inProcess({}, { stages: { s: { command: "cat {file}" } } });
  const { stderr } = await run(["--console", "s"], { input: "a\n#save s.dat\n" });
  expect([has("s.dat"), stderr]).toEqual([false, expect.stringContaining("reads whole files")]);
});

test("a last case that fails keeps its text, and goes on failing", async () => {
  const golden = transcript(["a", "ok\nprecious"]);
  const { run, read } = inProcess(
    {
      "count.dat": "a\n",
      "count.txt": `${golden}total 1\n`,
    },
    COUNTING,
  );
  await run(["--console", "count"], { input: "b\n#save count.dat\n" });
  expect([read("count.txt"), (await run()).status]).toEqual([
    `${golden + transcript(["b", "ok"])}total 2\n`,
    1,
  ]);
});

test("a suite that passes only because all its cases are skipped is not made to fail", async () => {
  const { run, read } = upInProcess({
    "up.dat": "# regtest: skip\na\n",
    "up.txt": upper("a", "gone"),
  });
  const { stderr } = await run(["--console", "up"], { input: "b\n#save up.dat\n" });
  expect([stderr, read("up.txt")]).toEqual([
    expect.stringContaining("it passes now"),
    upper("a", "gone"),
  ]);
});
