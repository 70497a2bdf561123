// An update of an inline file writes over no case and no mark, and can update all that it has written.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const inline = (format, text, stage = {}) =>
  inProcess({ "s.t": text }, { stages: { s: { files: "s.t", format, ...stage } } });
const printing = (output) => ({ run: () => output });

test.each([
  ["cram", "  $ echo a\n  a\n  $echo b\n  b\n", 3],
  ["cram", "  $ echo a\n  a\n  $\techo b\n", 3],
  ["datadriven", "say\na\n----\nold\nshout\nb\n----\nb\n", 7],
  ["datadriven", "say\n----\n----\nold\n----\n\nsay\nb\n----\nb\n----\n----\n", 7],
  ["tree-sitter", "===\na\n===\nx\n-----\nmore\n---\n", 7],
])("%s: %j has something like a case on line %i, and is kept", async (format, text, line) => {
  const { json, read } = inline(format, text, format === "cram" ? {} : printing("(new)"));
  const { status, failures } = await json(["-u"]);
  expect([status, read("s.t")]).toEqual([1, text]);
  expect(failures).toMatchObject([
    { readOnly: true, message: expect.stringContaining(`line ${line} is nearly`) },
  ]);
});

test.each([
  ["cram", '  $ cat "$TESTDIR/out"\n', ">one\n$HOME\\x\n   $ ls\n$t0 = 1\n$ ls\n> 3\n"],
  ["datadriven", "query\n----\n", "query\n----\nbob\n"],
])(
  "%s: output that looks like a case is written so that it can be updated again",
  async (format, text, output) => {
    const command = format === "cram" ? undefined : "cat out";
    const { run, read, write } = inline(format, text, command && { command });
    for (const each of [output, "plain\n"]) {
      write("out", each);
      expect([(await run(["-u"])).status, (await run()).status]).toEqual([0, 0]);
    }
    expect(read("s.t")).toBe(text + (command ? "plain\n" : "  plain\n"));
  },
);

test.each([">seq1", "$.a[0]", "$[1]", "$(pwd)", "$$", "$_"])(
  "cram: the output %s is written and replaced as it is",
  async (line) => {
    const command = `  $ echo '${line}2'\n`;
    const { run, read } = inline("cram", `${command}  ${line}1\n`);
    expect([(await run(["-u"])).status, read("s.t")]).toEqual([0, `${command}  ${line}2\n`]);
  },
);

test("a table with one separator is updated while the output has one too", async () => {
  const { run, read } = inline(
    "datadriven",
    "q\n----\nname\n----\nbob\n",
    printing("name\n----\neve\n"),
  );
  expect([(await run(["-u"])).status, read("s.t")]).toEqual([
    0,
    "q\n----\n----\nname\n----\neve\n----\n----\n",
  ]);
});

const CASE = "say\n----\nwanted\n\n";

test.each(["todo", "skip"])("%s at the top of a file with one case marks it", async (mark) => {
  const text = `# regtest: ${mark} not yet\n${CASE}`;
  const { json, read, write } = inline("datadriven", text, { ...printing("wrong"), files: "*.t" });
  write("other.t", "say\n----\nwrong\n");
  const { status, results } = await json(["-u"]);
  expect([status, results[1].marked, read("s.t")]).toEqual([
    0,
    [{ mark, file: "s.t", line: 2, name: "say", reason: "not yet" }],
    text,
  ]);
});

test.each([
  [`# regtest: todo\n${CASE}${CASE}`, 1],
  [`${CASE}# regtest: skip\n${CASE}`, 5],
  [`${CASE}\n# regtest: todo\n${"# more\n".repeat(5)}`, 6],
])("a mark anywhere else stops the update of %j, and says so", async (text, line) => {
  const { json, read } = inline("datadriven", text, printing("wrong"));
  const { status, stderr, failures } = await json(["-u"]);
  expect([status, read("s.t"), failures[0].readOnly]).toEqual([1, text, true]);
  expect(stderr).toContain(`s.t:${line}: this mark counts for nothing`);
});

test("a mark that the stage honours stops nothing", async () => {
  const marked = "say\nregtest: todo\n----\nwanted\n\n";
  const todo = (input) => input.includes("regtest: todo");
  const { run, read } = inline("datadriven", marked + CASE, { ...printing("new"), todo });
  expect([await run(["-u"]), read("s.t")]).toMatchObject([
    { status: 0, stderr: "" },
    marked + CASE.replace("wanted", "new"),
  ]);
});

test.each([
  ["in an output", "say\n----\nregtest: todo\n"],
  ["above what may be two cases", "# regtest: todo\nsay\n----\nwanted\nsay\n----\nmore\n"],
])("a mark %s excuses nothing", async (_, text) => {
  const { run, read } = inline("datadriven", text, printing("wrong"));
  expect([(await run(["-u"])).status, read("s.t")]).toEqual([1, text]);
});

test("a mark on a case's last line stops the update, though the next case is marked", async () => {
  const text = `${"prose\n".repeat(5)}  $ echo a # regtest: todo\n  $ echo b\n`;
  const { run, read } = inline("cram", text, { todo: (input) => input === "echo b" });
  const { stderr } = await run(["-u"]);
  expect([stderr, read("s.t")]).toEqual([expect.stringContaining("s.t:6: this mark"), text]);
});
