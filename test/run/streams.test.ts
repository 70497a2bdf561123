// How one golden holds a command's stdout, stderr and exit status. The program is `prog`, a script.

import { describe, expect, test } from "vitest";
import { withStage } from "../support/in-process.js";

const HEADER = "\nInput: a\n";
const LAYOUTS = [
  ["a .dat", { command: "sh prog" }, "s.dat", "s.txt", HEADER],
  [
    "a .dat that a command takes whole",
    { command: `sh -c 'echo; echo Input: a; . ./prog' {file}` },
    "s.dat",
    "s.txt",
    HEADER,
  ],
  ["a file", { files: "*.in", command: "sh prog" }, "a.in", "a.in.s.txt", ""],
];

describe.each(LAYOUTS)("in %s", (_, stage, file, golden, header) => {
  const suiteOf = (prog, text, keys) =>
    withStage(
      { ...stage, ...keys },
      { [file]: "a\n", prog, ...(text && { [golden]: header + text }) },
    );

  test.each([
    ["echo out", "out\n"],
    ["echo err >&2", "[stderr]\nerr\n"],
    ["echo err >&2; printf out; exit 2", "out\n[stderr]\nerr\n[exit 2]\n"],
  ])("%j is recorded as %j", async (prog, text) => {
    const { run, read } = suiteOf(prog);
    expect([(await run(["-u"])).status, read(golden), (await run()).status]).toEqual([
      0,
      header + text,
      0,
    ]);
  });

  test.each([
    ["echo a >&2", "a\n"],
    ["echo a", "[stderr]\na\n"],
    ["echo a; echo b; echo c >&2", "a\n[stderr]\nb\nc\n"],
  ])("%j fails against %j, even if replace would take the line out", async (prog, text) => {
    for (const keys of [{}, { replace: [[/\[\w+\]\n/g, ""]] }])
      expect((await suiteOf(prog, text, keys).run()).status).toBe(1);
  });

  test("2>&1 merges the streams", async () => {
    const keys = { command: `${stage.command} 2>&1` };
    expect((await suiteOf("echo a >&2; echo b", "a\nb\n", keys).run()).status).toBe(0);
  });

  test("stderr that replace takes out whole leaves no [stderr] line", async () => {
    const keys = { replace: [[/^warning.*\n/gm, ""]] };
    expect((await suiteOf("echo a; echo warning >&2", "a\n", keys).run()).status).toBe(0);
  });

  const PRINTS_JSON = `echo '{"b": 2, "a": 1}'; echo note >&2; exit 3`;

  test.each([
    ['{"a":1,"b":2}\n[stderr]\nnote\n[exit 3]\n', 0],
    ['{"a":1,"b":9}\n[stderr]\nnote\n[exit 3]\n', 1],
    ['{"a":1,"b":2}\n[stderr]\nother\n[exit 3]\n', 1],
    ['{"a":1,"b":2}\n[stderr]\nnote\n[exit 4]\n', 1],
    ['{"a":1,"b":2}\n[stderr]\nnote\n', 1],
    ['{"a":1,"b":2}\n', 1],
  ])("as JSON, stdout with stderr and a status against %j gives %i", async (text, status) => {
    expect((await suiteOf(PRINTS_JSON, text, { normalize: "json" }).run()).status).toBe(status);
  });

  test("a golden from before the [stderr] line gets it from one update, status and all", async () => {
    const { run, read } = suiteOf("echo out; echo err >&2; exit 3", "out\nerr\n[exit 3]\n");
    expect([(await run(["-u"])).status, read(golden)]).toEqual([
      0,
      `${header}out\n[stderr]\nerr\n[exit 3]\n`,
    ]);
  });
});

test("an update keeps a JSON golden's form before its stderr and status", async () => {
  const rest = "[stderr]\nnote\n[exit 3]\n";
  const { run, read } = withStage(
    { files: "*.sh", command: "sh", normalize: "json" },
    {
      "a.sh": `echo '{"b": 7, "a": 1}'; echo note >&2; exit 3`,
      "a.sh.s.txt": `{\n    "a": 1,\n    "b": 2\n}\n${rest}`,
    },
  );
  expect([(await run(["-u"])).status, read("a.sh.s.txt")]).toEqual([
    0,
    `{\n    "a": 1,\n    "b": 7\n}\n${rest}`,
  ]);
});

test.each([
  [{ format: "datadriven", command: "sh" }, "say\necho out; echo err >&2\n----\nout\nerr\n"],
  [{ format: "cram" }, "  $ echo err >&2; echo out\n  err\n  out\n"],
])("the inline format of %j has no [stderr] line", async (keys, text) => {
  const { run } = withStage({ files: "a.t", ...keys }, { "a.t": text });
  expect((await run()).status).toBe(0);
});
