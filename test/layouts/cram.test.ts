import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { inProcess, withStage } from "../support/in-process.js";
import { isInstalled, outcomeOf } from "../support/project.js";

const cram = (text, stage = {}) =>
  inProcess({ "t/a.t": text }, { stages: { s: { files: "t/*.t", format: "cram", ...stage } } });
const CRAM = ["cram3", "cram"].find(isInstalled);

/** Where cram is installed, it must give the same verdicts. */
test.each([
  ["pass", "Prose.\n\n  $ x=1; cd ..\n  $ cat <<E\n  > $x\n  > \n  > E\n  1\n  \n"],
  ["pass", "  $ echo a >&2; echo b; (exit 3)\n  a\n  b\n  [3]\n  $ echo $?\n  0"],
  ["fail", "  $ false\n"],
  ["fail", "  $ echo a; echo b\n  a\n"],
  ["fail", "  $ echo 'a '\n  a\n"],
  ["pass", "  $ printf a\n  a (no-eol)\n"],
  ["fail", "  $ printf a\n  a\n"],
  [
    "pass",
    "  $ printf 'a\\tb\\\\\\033\\n\\303\\251\\n\\303\\251\\n'\n  a\\tb\\\\\\x1b (esc)\n  \\xc3\\xa9 (esc)\n  é\n",
  ],
  ["pass", "  $ printf 'a\\r\\nb\\rc\\n'\n  a\\r (esc)\n  b\\r (no-eol) (esc)\n  c\n"],
  ["fail", "  $ printf 'a\\r\\n'\n  a\n"],
  [
    "pass",
    "  $ echo ab12; echo 'x (re)'; echo aa\n  [a-z]+\\d{,2} (re)\n  x (re)\n  (?P<n>a)(?P=n)\\Z (re)\n",
  ],
  ["fail", "  $ echo ab12\n  ab1 (re)\n"],
  ["fail", "  $ echo 'x  ab'\n  ab (re)\n"],
  ["fail", "  $ echo abc\n  a? (glob)\n"],
  ["fail", "  $ echo a\n  a? (glob)\n"],
  ["fail", "  $ echo a\n  ( (re)\n"],
  [
    "pass",
    "  $ echo 'a.c*'; pwd; echo $TESTDIR\n  ?.c\\* (glob)\n  /*/a.t (glob)\n  /*/t (glob)\n",
  ],
  ["fail", "  $ echo abc\n  a.c (glob)\n"],
  [
    "pass",
    "  $ ls; echo $LANG $LC_ALL $LANGUAGE $TZ $COLUMNS $TESTFILE $TESTSHELL\n  C C C GMT 80 a.t /bin/sh\n  $ test $TMPDIR = $CRAMTMP/tmp -a -d $TMP\n",
  ],
  ["pass", "  $ true\n  $ nowhere\n  /bin/sh: *4: nowhere: *not found (glob)\n  [127]\n"],
  ["skip", "  $ echo wrong\n  $ exit 80\n  $ false\n"],
  ["pass", "  $ (exit 80)\n  [80]\n"],
  ["fail", "  $ exit 1\n  $ echo a\n  a\n"],
  ["fail", "Prose.\n  indented\n  $ true\n"],
  ["fail", "  $ trap 'echo bye' EXIT\n"],
  ["pass", "  $ trap 'echo one; echo two' EXIT\n  $ false\n  [1]\n  one\n  two (no-eol)\n"],
  ["pass", "  $ trap 'printf bye' EXIT\n\nProse.\n  by (no-eol)\n"],
  ["fail", "  $ trap 'echo bye' EXIT\n\nProse.\n  other (no-eol)\n"],
  ["fail", "  $ echo a\n\nProse.\n  a\n"],
  ["pass", "  $ echo a; exit\n  a (no-eol)\n"],
  ["fail", "  $ echo a\n  a (no-eol)\n"],
  ["pass", "  $ echo 'a (esc)'; echo 'b (esc)'\n  a \\x28esc) (esc)\n  b (esc)\n"],
  ["pass", "  $ echo 'a (re)'\n  a * (glob)\n"],
  ["pass", "  $ # Only a comment.\n  $ \n  $ alias hi='echo hi' # and one here\n  $ hi\n  hi\n"],
  ["pass", "  $ set -e\n  $ exec 9>log 3>&1\n  $ echo a >&9; echo b >&3\n  b\n  $ cat log\n  a\n"],
  ["pass", "  $ pwd\n  */cramtests-*/a.t (glob)\n"],
])("%s: %j", async (verdict, text) => {
  const { json, path } = cram(text);
  const { status, summary } = await json();
  expect(status === 1 ? "fail" : summary.skipped > 0 ? "skip" : "pass").toBe(verdict);
  if (CRAM)
    expect(
      { ".": "pass", "!": "fail", s: "skip" }[
        String(spawnSync(CRAM, ["-q", path("t/a.t")]).stdout)[0]
      ],
    ).toBe(verdict);
});

test("an update keeps each pattern that still matches", async () => {
  const command = "  $ echo new; echo id 12; echo x.c; printf 'a\\t'; false\n";
  const { run, read } = cram(
    `${command}  id \\d+ (re)\n  *.h (glob)\n  [1]\n\nMore.\n  $ echo; echo`,
  );
  expect([(await run(["-u"])).status, (await run()).status]).toEqual([0, 0]);
  expect(read("t/a.t")).toBe(
    `${command}  new\n  id \\d+ (re)\n  x.c\n  a\\t (no-eol) (esc)\n  [1]\n\nMore.\n  $ echo; echo\n  \n  \n`,
  );
});

test.each([" $ echo b\n", "   $ echo b\n"])(
  "%j is nearly a command, and is not deleted",
  async (line) => {
    const text = `  $ echo a\n  a\n${line}`;
    const { run, read } = cram(text);
    expect([await run(["-u"]), read("t/a.t")]).toMatchObject([
      { status: 1, stdout: expect.stringContaining("nearly a command") },
      text,
    ]);
  },
);

const SHELLS = ["sh", "bash"].filter((shell) => shell === "sh" || isInstalled(shell));

describe.each(SHELLS)("in %s", (command) => {
  test("stdin is an empty pipe, and the shell's own state is as it was", async () => {
    const text = [
      "  $ sleep 0 & job=$!",
      "  $ test -p /dev/stdin && cat && cat /dev/stdin && echo pipe",
      "  pipe",
      '  $ test "$job" = "$!" && set -eu',
      "  $ echo next",
      "  next\n",
    ].join("\n");
    expect((await cram(text, { command }).json()).failures).toEqual([]);
  });

  test.each([79, 81])("only the status 80 skips a file, and not %i", async (status) => {
    const { json } = cram(`  $ echo a\n  wrong\n  $ exit ${status}\n  [${status}]\n`, { command });
    expect(await json()).toMatchObject({
      status: 1,
      summary: { skipped: 0 },
      failures: [{ line: 1 }],
    });
  });

  test.each([
    ["an exit", "  $ exit\n  $ true\n  $ echo a\n  a\n", [2, 3]],
    ["set -e", "  $ set -e\n  $ (exit 3)\n  [3]\n  $ true\n", [4]],
    ["an exec", "  $ exec true\n  $ true\n", [2]],
  ])("after %s, each command fails and keeps its text", async (_, text, lines) => {
    const { json, run, read } = cram(text, { command });
    const { status, failures } = await json(["-u"]);
    expect([status, read("t/a.t")]).toEqual([1, text]);
    expect(failures).toMatchObject(
      lines.map((line) => ({ line, message: "did not run: the shell had ended" })),
    );
    expect((await run()).stdout).toContain(`1 file, ${lines.length} not run)`);
    expect((await run(["-t", "t/a.t"])).status).toBe(1);
  });

  test.each([
    ["a here-document", '  $ cat > "$TESTDIR/made" <<E\n  red\n  E\n', "timeout"],
    ["a quote", '  $ echo > "$TESTDIR/made" \'red\n', "timeout"],
    ["a syntax error", "  $ fi\n  kept\n", "crashed"],
  ])("a command that is cut short by %s swallows no other", async (_, broken, kind) => {
    const text = `${broken}  $ cat <<E # '\n  > x\n  > E\n  x\n`;
    const { json, read, has } = cram(text, { command, timeout: 3 });
    const { failures } = await json(["-u"]);
    expect([failures.map((each) => each.kind), read("t/a.t"), has("t/made")]).toEqual([
      [kind, "crashed"],
      text,
      false,
    ]);
    expect(failures[0].message).not.toContain("CRAM");
  });

  test.each([
    ["its stdin is empty", "  $ cat; read line\n  [1]\n  $ echo next\n  next\n"],
    ["the one that exits has the status", "  $ echo a; exit 3\n  a\n  [3]\n"],
    ["the last newline may be there", "  $ echo a; exit\n  a\n"],
    ["no mark is redirected", "  $ exec 3>&1 >log 2>&1\n  $ echo a\n  $ cat log >&3\n  a\n"],
    ["no mark is traced", "  $ set -x\n  $ true\n  + true\n"],
    ["no mark is repeated", "  $ set -v\n  $ true\n  true\n"],
    ["echo may be replaced", "  $ echo() { :; }; alias command=:; IFS=1\n  $ false\n  [1]\n"],
    [
      "set -e spares what it should",
      "  $ set -e\n  $ false && true\n  [1]\n  $ ! true\n  [1]\n  $ true\n",
    ],
    [
      "a trap's output is the last command's",
      "  $ trap 'echo bye' EXIT\n  $ true\n  bye (no-eol)\n",
    ],
    ["paths have their names", '  $ echo "$PWD $TESTDIR"\n  {tmp}/a.t {root}/t\n'],
    ["a line like a pattern is none", "  $ echo '.* (re)'\n  .* \\x28re) (esc)\n"],
  ])("%s", async (_, text) => {
    const { run, read } = cram(text.replace(/^ {2}[^$>].*\n/gm, ""), { command });
    expect([(await run(["-u"])).status, read("t/a.t"), (await run()).status]).toEqual([0, text, 0]);
  });
});

test("a line that ends like an escape is not taken for one", async () => {
  expect((await cram("  $ echo 'a (esc)'\n  a\n").run()).status).toBe(1);
});

test("the commands after a todo that ends the shell are checked", async () => {
  const { json } = cram("  $ exit 1\n  $ echo a\n  b\n", { todo: (input) => input === "exit 1" });
  expect(await json()).toMatchObject({
    summary: { todo: 1 },
    failures: [{ line: 2, kind: "changed" }],
  });
});

test("under --repeat, output may vary just where a pattern allows it", async () => {
  const { json } = cram("  $ echo $$; pwd\n  \\d+ (re)\n  {tmp}/a.t\n  $ echo $$\n  1\n");
  expect((await json(["--repeat", "2"])).failures).toMatchObject([{ line: 4, kind: "flaky" }]);
});

test("under --repeat, a command that runs only the first time is flaky", async () => {
  const { json } = cram('  $ mkdir "$TESTDIR/seen" 2>/dev/null || exit 0\n  $ true\n');
  expect((await json(["--repeat", "2"])).failures).toMatchObject([{ line: 2, kind: "flaky" }]);
});

test.each([
  ["echo $WHO; echo new", 0, "new"],
  ["echo x; echo $WHO$WHO", 1, "old"],
])("two shells update a file if both pass with the new text: %s", async (line, status, last) => {
  const stage = (WHO) => ({ files: "a.t", format: "cram", env: { WHO } });
  const text = `  $ ${line}\n  ? (glob)\n  old\n`;
  const { run, read } = inProcess({ "a.t": text }, { stages: { a: stage("a"), b: stage("b") } });
  expect([(await run(["-u"])).status, read("a.t")]).toEqual([status, text.replace("old", last)]);
});

test.each(["./bin/own", "bin/own", "{root}/bin/own"])(
  "the shell %s is found from the config",
  async (command) => {
    const { run, write, path } = cram('  $ echo "$TESTSHELL"\n  {root}/bin/own\n', {
      command: [command],
    });
    write("bin/own", "#!/bin/sh\nexec sh\n");
    fs.chmodSync(path("bin/own"), 0o755);
    expect((await run()).status).toBe(0);
  },
);

test("a command that hangs fails on its line, and env reaches the shell", async () => {
  const { json } = cram("  $ echo $BIN\n  */bin (glob)\n  $ sleep 60\n", {
    timeout: 5,
    env: { BIN: "{root}/bin" },
  });
  expect((await json()).failures).toMatchObject([{ line: 3, kind: "timeout" }]);
});

test("a sourced script keeps its descriptor, or is told why not", async () => {
  const text = (n, first = "true") =>
    `  $ ${first}\n  $ . "$TESTDIR/lib"; start ${n}\n  $ say ${n}; cat log\n  hi\n`;
  const { run, write, read } = cram(text(9));
  write("t/lib", 'start() { eval "exec $1>log"; }; say() { eval "echo hi >&$1"; }\n');
  expect((await run()).status).toBe(0);
  write("t/a.t", text(7));
  expect([(await run(["-u"])).stdout, read("t/a.t")]).toEqual([
    expect.stringContaining("has taken the descriptor 7"),
    text(7),
  ]);
  write("t/a.t", text(7, "# 7>"));
  expect((await run()).status).toBe(0);
});

test("a pattern in a cram file is held against the escaped line", async () => {
  const text = "  $ printf 'a\\tb\\n'\n  a.b (re)\n";
  const suite = withStage({ files: "*.t", format: "cram" }, { "a.t": text });
  expect(await outcomeOf(suite)).toEqual([1, [1, "changed"]]);
});

test.skipIf(!isInstalled("zsh"))("in zsh, the commands after set -e run", async () => {
  const text = "  $ set -eu\n  $ echo one\n  one\n  $ cat; echo two\n  two\n";
  expect(await outcomeOf(cram(text, { command: "zsh" }))).toEqual([0]);
});

test.each([
  [
    "  $ echo a; echo; echo; echo b\n  a\n\n\n  b\n",
    3,
    "an empty line of output needs its two spaces",
  ],
  ["  $ echo; echo b\n\n  b\n", 2, "an empty line of output needs its two spaces"],
  ["  $ cat <<E\n  >\n  > E\n", 2, '"  >" needs a space after it'],
])("the error for %j names the stripped spaces", async (text, line, rule) => {
  const { json, read } = cram(text);
  const { results } = await json(["-u"]);
  expect([results[0].error, read("t/a.t")]).toEqual([
    expect.stringContaining(`trailing spaces of line ${line}, put them back: ${rule}`),
    text,
  ]);
});

const COLOURS = [new RegExp(`${"\x1b"}\\[\\d*m`, "g"), ""];

test.each([
  ["printf '\\033[31mred\\033[0m\\n'", COLOURS, "red"],
  ["printf 'a\\tb\\n'", ["\t", " "], "a b"],
  ['echo "$$µs é"', [/\d+µs/g, "N"], "N \\xc3\\xa9 (esc)"],
  ["printf 'a\\r\\n'", ["\r", ""], "a"],
  ["printf '1\\377\\n'; false", [/\d/g, "N"], "N\\xff (esc)\n  [1]"],
  ['echo "$TESTDIR" "$PWD"', [/\{root\}\/t|\d/g, "here"], "here {tmp}/a.t"],
  ["printf '\\t%s\\n' \"$TESTDIR\"", COLOURS, "\\t{root}/t (esc)"],
])("replace sees the output of %s before it is escaped", async (command, replacement, text) => {
  const { run, read } = cram(`  $ ${command}\n`, { replace: [replacement] });
  expect([(await run(["-u"])).status, read("t/a.t"), (await run()).status]).toEqual([
    0,
    `  $ ${command}\n  ${text}\n`,
    0,
  ]);
});

test("replace does not see the escaped form of an output", async () => {
  const { json } = cram("  $ printf '\\033[1mbold\\n'\n  bold (esc)\n", {
    replace: [[/\\x1b\[1m/g, ""]],
  });
  expect((await json()).failures).toMatchObject([{ actual: "\\x1b[1mbold (esc)\n" }]);
});

test("replace never sees a status, so a rule for numbers cannot hide one", async () => {
  const numbers = { replace: [[/\d+/g, "N"]] };
  const fresh = cram("  $ echo took 12 ms; (exit 4)\n", numbers);
  expect([(await fresh.run(["-u"])).status, fresh.read("t/a.t")]).toEqual([
    0,
    "  $ echo took 12 ms; (exit 4)\n  took N ms\n  [4]\n",
  ]);
  const hidden = cram("  $ (exit 4)\n  [N]\n", numbers);
  expect((await hidden.json()).failures).toMatchObject([{ expected: "[N]\n", actual: "[4]\n" }]);
});

test.each([
  ["Größe: * (glob)", 0],
  ["Gr??e: 12 (glob)", 0],
  ["Gr.ße: \\d+ (re)", 0],
  ["Gr[öo]ße: 12 (re)", 0],
  ["Grüße: * (glob)", 1],
  ["Grüße: \\d+ (re)", 1],
])("the pattern %j may have letters that are not ASCII", async (pattern, status) => {
  const { run } = cram(`  $ echo Größe: 12\n  ${pattern}\n`);
  expect((await run()).status).toBe(status);
});

test("an update keeps a pattern for a path, beside a line that has changed", async () => {
  const text = (word) =>
    `  $ pwd; echo "$TESTDIR"; echo new\n  /*/a.t (glob)\n  /.*/t (re)\n  ${word}\n`;
  const { run, read } = cram(text("old"));
  expect([(await run(["-u"])).status, read("t/a.t")]).toEqual([0, text("new")]);
});
