// One suite with every layout and kind of stage must record the same bytes in any surroundings.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { busyBoxVariables, HAS_BUSYBOX } from "../support/busybox.js";
import { project, ROOT, transcript } from "../support/project.js";

const CONFIG = String.raw`
  import { isatty } from "node:tty";

  const { env, stdout } = process;
  const paint = (text) => (env.CI || env.FORCE_COLOR ? "\x1b[1m" + text + "\x1b[0m" : text);
  const look = (input) => {
    console.log("logged", input.trim());
    const leaks = [[0, 1, 2].some(isatty), stdout.columns, env.GIT_DIR, env.GIT_INDEX_FILE];
    return paint(input.trim()) + " " + leaks.filter(Boolean).length;
  };
  const offsets = (input, { file }) => look("</mnt>") + " " + input.indexOf("b") + " " + file + "\n";

  export default {
    replace: [[/\x1b\[[0-9;]*m/g, ""]],
    stages: {
      function: { run: look },
      session: { open: () => ({ run: look }) },
      each: { command: "tr a-z A-Z | cat" },
      whole: { command: ["sh", "-c", 'echo; echo Input: a; wc -c <"$0" | tr -d " "', "{file}"] },
      prompt: { command: "sh", after: "echo END", prompt: "END\n" },
      offsets: { files: "t/*.src", golden: "{file}.out", run: offsets },
      program: {
        files: "t/*.in",
        golden: "{file}.out",
        command: ["sh", "-c", "test -t 1 || test -t 2 || pwd; echo $GIT_DIR"],
        env: { GIT_DIR: "own" },
      },
      inline: { files: "t/*.dd", format: "datadriven", run: look },
      corpus: { files: "t/*.corpus", format: "tree-sitter", run: (input) => "(doc (n" + input.length + "))" },
      cram: { files: "t/*.t", format: "cram" },
    },
  };`;

const GIT_COMMAND = "  $ git init -q . && echo x >scratch && git add -A && git ls-files\n";
const PRINTING_COMMAND = String.raw`  $ printf '\033[31mred\033[0m\n\n\t%s\n' "$TESTDIR"`;
const CORPUS = "===\none\n===\na\nb\n---\n\n";

const INPUTS = {
  "regtest.config.mjs": CONFIG,
  "function.dat": "a\n",
  "session.dat": "a\n",
  "each.dat": "a\n",
  "whole.dat": "a\n",
  "prompt.dat": "x=1\necho $x\n",
  "t/a.src": "a\nb\n",
  "t/a.in": "",
  "t/a.dd": "say\na\n----\n",
  "t/a.corpus": `${CORPUS}(doc)\n`,
  "t/a.t": `${GIT_COMMAND}${PRINTING_COMMAND}\n`,
};

const RECORDED = {
  "function.txt": transcript(["a", "a 0"]),
  "session.txt": transcript(["a", "a 0"]),
  "each.txt": transcript(["a", "A"]),
  "whole.txt": transcript(["a", "2"]),
  "prompt.txt": `\nInput: x=1\n${transcript(["echo $x", "1"])}`,
  "t/a.src.out": "</mnt> 0 2 {root}/t/a.src\n",
  "t/a.in.out": "{root}\nown\n",
  "t/a.dd": "say\na\n----\na 0\n",
  "t/a.corpus": `${CORPUS}(doc\n  (n3))\n`,
  "t/a.t": `${GIT_COMMAND}  scratch\n${PRINTING_COMMAND}\n  red\n  \n  \\t{root}/t (esc)\n`,
};

const REGTEST = `"${process.execPath}" "${join(ROOT, "dist/regtest.js")}"`;
const succeeds = (line) => spawnSync("sh", ["-c", line]).status === 0;
const HAS_SCRIPT = succeeds("script -qec true /dev/null");
const CAN_MOUNT =
  succeeds("unshare -rm mount --bind /tmp /mnt") &&
  !ROOT.startsWith("/mnt") &&
  !process.execPath.startsWith("/mnt");

/** Runs a line of shell in a project's folder, with none of git's variables and none of its config. */
function shell({ path, home }, line, variables = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(GIT_|CI$|\w+_COLOR$)/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    XDG_CACHE_HOME: join(home, "cache"),
    GIT_CONFIG_GLOBAL: "/dev/null",
    RECORD: `${REGTEST} --update`,
    ...variables,
  };
  const { status, stdout, stderr } = spawnSync("sh", ["-c", line], {
    cwd: path("."),
    env,
    encoding: "utf8",
  });
  return { status, output: stdout + stderr };
}

const goldensIn = ({ read }, folder = ".") =>
  Object.fromEntries(Object.keys(RECORDED).map((name) => [name, read(join(folder, name))]));

test.for([
  { where: "in a pipe" },
  { where: "in a terminal", line: 'script -qec "$RECORD" /dev/null', isPossible: HAS_SCRIPT },
  { where: "where colours are forced", variables: () => ({ CI: "true", FORCE_COLOR: "1" }) },
  { where: "with BusyBox's tools", variables: busyBoxVariables, isPossible: HAS_BUSYBOX },
  {
    where: "at the top of the disk",
    line: `unshare -rm sh -c 'mount --bind . /mnt && cd /mnt && eval "$RECORD"'`,
    isPossible: CAN_MOUNT,
  },
  {
    where: "in a folder with an accent",
    line: 'mkdir ../café && cp -R . ../café && cd ../café && eval "$RECORD"',
    folder: "../café",
  },
])("the suite records the same bytes $where", (surroundings, { skip }) => {
  const { line = 'eval "$RECORD"', variables, folder, isPossible = true } = surroundings;
  skip(!isPossible);
  const suite = project(INPUTS);
  expect(shell(suite, line, variables?.())).toMatchObject({
    status: 0,
    output: expect.stringContaining("logged a"),
  });
  expect(goldensIn(suite, folder)).toEqual(RECORDED);
});

test.each([
  ["the main worktree", ".", "true"],
  ["a linked worktree", "../linked", "git worktree add -q ../linked && cd ../linked"],
])("in a hook in %s, it records the same bytes and leaves the commit alone", (_, folder, enter) => {
  const suite = project(INPUTS);
  const commit = "git -c user.name=t -c user.email=t@example.com commit -qam";
  expect(shell(suite, `git init -q . && git add -A && ${commit} one`).status).toBe(0);
  suite.write(".git/hooks/pre-commit", '#!/bin/sh\neval "$RECORD" >/dev/null 2>&1\n');
  fs.chmodSync(suite.path(".git/hooks/pre-commit"), 0o755);
  const line = `${enter} && echo >>package.json && ${commit} two && git diff --name-only HEAD~ HEAD`;
  expect(shell(suite, line)).toEqual({ status: 0, output: "package.json\n" });
  expect(goldensIn(suite, folder)).toEqual(RECORDED);
});

const VARIABLES = [
  "FORCE_COLOR",
  "CLICOLOR_FORCE",
  "COLUMNS",
  "LINES",
  "NO_COLOR",
  "CI",
  "GIT_AUTHOR_NAME",
  "GIT_AUTHOR_DATE",
];

/** Records which of those variables a case sees, in each kind of stage. */
async function variablesSeen(env, own = {}) {
  const list = `env | grep -E '^(${VARIABLES.join("|")})=' | sort | xargs echo seen`;
  const suite = project({
    "regtest.config.mjs": `
      const env = ${JSON.stringify(own)};
      const set = ${JSON.stringify(VARIABLES.toSorted())}.filter((name) => name in process.env);
      const run = () => ["seen", ...set.map((name) => name + "=" + process.env[name])].join(" ");
      export default {
        stages: {
          each: { command: "sh", env },
          prompt: { command: "sh", after: "echo END", prompt: "END\\n", env },
          file: { files: "a.sh", command: "sh {file}", env },
          cram: { files: "a.t", format: "cram", env },
          function: { run },
        },
      };`,
    "each.dat": list,
    "prompt.dat": list,
    "a.sh": list,
    "a.t": `  $ ${list}\n`,
    "function.dat": "a",
  });
  const unset = Object.fromEntries(
    [...VARIABLES, "GIT_EXEC_PATH", "GIT_INDEX_FILE"].map((name) => [name, undefined]),
  );
  const { failures } = await suite.json([], { env: { ...unset, ...env } });
  return Object.fromEntries(failures.map(({ file, actual }) => [file, actual.trim()]));
}

const seenByAll = (text) =>
  Object.fromEntries(
    ["each.dat", "prompt.dat", "a.sh", "a.t", "function.dat"].map((file) => [file, text]),
  );

test.each([
  [{ FORCE_COLOR: "1", CLICOLOR_FORCE: "1", COLUMNS: "61", LINES: "9" }, "seen"],
  [{ CI: "true" }, "seen CI=true NO_COLOR=1"],
  [{ GIT_INDEX_FILE: ".git/index", GIT_AUTHOR_NAME: "Ann", GIT_AUTHOR_DATE: "@1" }, "seen"],
  [{ GIT_AUTHOR_NAME: "Ann" }, "seen GIT_AUTHOR_NAME=Ann"],
])("under %j, a case prints %j", async (env, text) => {
  // cram sets a width of its own.
  const { "a.t": cram, ...others } = await variablesSeen(env);
  expect({ ...others, "a.t": cram.replace(" COLUMNS=80", "") }).toEqual(seenByAll(text));
});

test("a stage can ask for colours and a width, even in CI", async () => {
  const seen = await variablesSeen({ CI: "1", COLUMNS: "61" }, { FORCE_COLOR: "1", COLUMNS: "40" });
  expect(seen).toEqual({
    ...seenByAll("seen CI=1 COLUMNS=40 FORCE_COLOR=1"),
    "function.dat": "seen CI=1 NO_COLOR=1",
  });
});

test("a GIT_DIR that the user has set is inherited", async () => {
  const { run } = project({ "a.in": "" });
  const env = { GIT_DIR: "mine", GIT_EXEC_PATH: undefined, GIT_INDEX_FILE: undefined };
  const { stdout } = await run(["--exec", "sh -c 'echo $GIT_DIR'", "-t", "a.in"], { env });
  expect(stdout).toBe("mine\n");
});

test("with CRLF in every file, each case passes or names the line endings", async () => {
  const { json, write } = project(INPUTS);
  for (const [name, text] of Object.entries({ ...INPUTS, ...RECORDED }))
    write(name, text.replaceAll("\n", "\r\n"));
  const { failures } = await json();
  const message = expect.stringContaining("the test file has CRLF line endings");
  expect(failures).toMatchObject(
    ["t/a.corpus", "t/a.src", "whole.dat"].map((file) => ({ file, message })),
  );
});

test("with trailing spaces stripped, each file passes or names that", async () => {
  const { json, write } = project(INPUTS);
  for (const [name, text] of Object.entries(RECORDED)) write(name, text.replace(/ +$/gm, ""));
  const { results } = await json();
  expect(results.filter(({ status }) => status !== "pass")).toMatchObject([
    { file: "t/a.t", error: expect.stringContaining("stripped the trailing spaces of line 5") },
  ]);
});

test.skipIf(process.platform === "win32").each([
  ["a .dat may be in it", {}, { status: 1, stdout: expect.stringContaining("config's exclude") }],
  ["it is excluded", { exclude: ["db"] }, { status: 0 }],
  [
    "no glob reaches it",
    { stages: { s: { files: "{t,u}/**/*.in", command: "cat", golden: false } } },
    { status: 0 },
  ],
  [
    "it cannot hold an orphan's case",
    {
      stages: { s: { files: "{t,u}/*.in", command: "cat", missing: "empty", orphans: "t/*.out" } },
    },
    { status: 1, stdout: expect.stringContaining("To delete orphans") },
  ],
])("beside an unreadable folder, where %s", async (_, overrides, outcome) => {
  const { run, path, home, copyBuild } = project({
    ...INPUTS,
    ...RECORDED,
    "db/": "",
    "base.mjs": CONFIG,
    "regtest.config.mjs": `import base from "./base.mjs"; export default { ...base, ...${JSON.stringify(overrides)} };`,
  });
  // Root may read anything, so the command runs as nobody, from a copy that nobody can read.
  const options = {
    dist: copyBuild(),
    env: { HOME: home },
    uid: process.getuid() === 0 ? 65534 : undefined,
  };
  fs.chmodSync(path(".."), 0o755);
  fs.chmodSync(path("db"), 0);
  const result = await run([], options);
  fs.chmodSync(path("db"), 0o755);
  expect(result).toMatchObject(outcome);
});

test.each(["process.exit(1)", 'process.kill(process.pid, "SIGKILL")'])(
  "all that a core logs reaches stderr, though it ends with %s",
  async (ending) => {
    const run = `() => { for (let n = 0; n < 5000; n++) console.log("x".repeat(199)); ${ending}; }`;
    const { stderr } = await project({
      "regtest.config.mjs": `export default { stages: { s: { run: ${run} } } };`,
      "s.dat": "a",
    }).run();
    expect(stderr).toBe(`s.dat:1: ${"x".repeat(199)}\n`.repeat(5000));
  },
);

test.skipIf(process.platform !== "linux")("a core can open /dev/stderr", async () => {
  const { stderr } = await project({
    "regtest.config.mjs": `import fs from "node:fs";
      export default { stages: { s: { run: () => (fs.writeFileSync("/dev/stderr", "hello"), "") } } };`,
    "s.dat": "a",
  }).run();
  expect(stderr).toBe("hello");
});

test("a todo that passes is not blamed on its CRLF", async () => {
  const { json } = project({
    "regtest.config.mjs": 'export default { stages: { s: { files: "*.src", run: () => "ok" } } };',
    "a.src": "// regtest: todo\r\n",
    "a.src.s.txt": "ok\n",
  });
  expect((await json()).failures).toMatchObject([
    { kind: "fixed", message: expect.not.stringContaining("CRLF") },
  ]);
});
