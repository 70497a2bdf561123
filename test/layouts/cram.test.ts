import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { isInstalled } from "../support/project.js";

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
  const { run, read } = cram(`${command}  id \\d+ (re)\n  *.h (glob)\n\nMore.\n  $ echo; echo`);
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

test("a command that did not run keeps its output", async () => {
  const text = "  $ exit\n  $ echo a\n  a\n";
  const { run, read } = cram(text);
  expect([(await run(["-u"])).status, read("t/a.t")]).toEqual([1, text]);
});

test("a command that hangs fails on its line, and env reaches the shell", async () => {
  const { json } = cram("  $ echo $BIN\n  */bin (glob)\n  $ sleep 60\n", {
    timeout: 5,
    env: { BIN: "{root}/bin" },
  });
  expect((await json()).failures).toMatchObject([{ line: 3, kind: "timeout" }]);
});
