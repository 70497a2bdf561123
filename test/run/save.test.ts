// The console's `#save` adds one case, and changes nothing else.

import { expect, test } from "vitest";
import { inProcess, upInProcess, withStage } from "../support/in-process.js";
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
    expect.stringContaining("the file passes now, but with this case added, line 2 would fail"),
    upper("a", "gone"),
  ]);
});

const summing = {
  open() {
    let sum = 0;
    const run = (input) => {
      sum += JSON.parse(input);
      return `${sum}`;
    };
    return { run, close: () => `total ${sum}` };
  },
};

test("#save --all appends every input of the session, except those that failed", async () => {
  const { run, read } = withStage(summing, {
    "s.dat": "0\n",
    "s.txt": `${transcript([0, 0])}total 0\n`,
  });
  const input = "9\n#new\n1\noops\n2\n#save --all s.dat\n";
  const { stdout, stderr } = await run(["--console", "s"], { input });
  expect(stdout).toContain("Saved 2 inputs from s.dat:2 on, and in s.txt.\n\nInput");
  expect(stderr).toContain("1 input failed");
  expect([read("s.dat"), read("s.txt")]).toEqual([
    "0\n1\n2\n",
    `${transcript([0, 0], [1, 1], [2, 3])}total 3\n`,
  ]);
});

test("a plain #save that records another output than was shown names --all", async () => {
  const { stdout } = await withStage(summing, {}).run(["--console", "s"], {
    input: "1\n2\n#save s.dat\n",
  });
  expect(stdout).toMatch(/There it prints:\n2\n.*#save --all/);
});
