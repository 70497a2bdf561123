import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { describeCrash } from "../../src/commands/crash.js";
import { parseScript } from "../../src/commands/script.js";
import { inProcess, withWorkers } from "../support/in-process.js";
import { isRunning, linesAndKinds, project, transcript } from "../support/project.js";

const staged = (stage, files = { "a.in": "b\na\n" }) =>
  inProcess(files, { stages: { s: { files: "**/*.in", ...stage } } });
const outcomeOf = async (stage, files) => {
  const { failures } = await staged(stage, files).json(["-g", ""]);
  return failures[0].message ? `${failures[0].kind}: ${failures[0].message}` : failures[0].actual;
};

test("a command has words, quotes and five operators", () => {
  expect(parseScript(`C:\\bin\\cc "a b"'|'c<in|sort 2>&1 >out&&x >o 2>&1 ""`)).toEqual([
    [
      { words: ["C:\\bin\\cc", "a b|c"], stdin: "in" },
      { words: ["sort"], stderr: "pipe", stdout: "out" },
    ],
    [{ words: ["x", ""], stdout: "o", stderr: "file" }],
  ]);
});

test.each([
  ["a; b", ";, a separator"],
  ["a\nb", "a new line"],
  ["a || b", "||, an operator"],
  ["a &", "&, an operator"],
  ["a >> b", ">>, an operator"],
  ["a 2> b", "2>, an operator"],
  ["a $HOME", "$, a variable"],
  ["a `b`", "`, a command substitution"],
  ["a *.c", "*, a wildcard"],
  ["(a)", "(, a subshell"],
  ["X=1 a", "set the variable in the stage's env"],
  ["a 'b", "a ' that is never closed"],
  ["a | | b", "must name a program before |"],
  ["a &&", "must name a program at its end"],
  ["a >", "needs a file after >"],
])("%j is refused by name", (command, message) => {
  expect(() => parseScript(command)).toThrow(message);
});

test.each([
  ["sort", "a\nb\n"],
  ["cat {file} | sort | tr a-z A-Z", "A\nB\n"],
  ["sort < {file} > {tmp}/x && cat {tmp}/x && ls {tmp}", "a\nb\nx\n"],
  ["true && cat && cat", "b\na\n"],
  ["false && echo no", "[exit 1]\n"],
  ["sh -c 'exit 3' | sh -c 'exit 4' | true", "[exit 4]\n"],
  ["sh -c 'echo 1 >&2; echo 2; echo 3 >&2'", "2\n[stderr]\n1\n3\n"],
  ["sh -c 'echo 1 >&2; echo 2; echo 3 >&2' 2>&1", "1\n2\n3\n"],
  ["sh -c 'echo 1 >&2; echo 2; echo 3 >&2' 2>&1 | tr 123 abc", "a\nb\nc\n"],
  ["sh -c 'echo 1 >&2; echo 2' 2>&1 > /dev/null", "1\n"],
  ["yes | head -n 1", "y\n"],
  ["seq 300000 | tail -n 1", "300000\n"],
  ["echo {tmp}/a {root}/b {name}", "{tmp}/a {root}/b a\n"],
  ["sh -c 'echo oops >&2; kill -SEGV $$' | cat", "crashed: sh was killed by SIGSEGV\noops"],
  [
    "sh -c 'echo a; sleep 0.6; echo b; kill -SEGV $$' | head -n 1",
    "crashed: sh was killed by SIGSEGV\na",
  ],
  ["sh -c 'echo a; sleep 0.6; echo b; exit 3' | grep -q a", "[exit 3]\n"],
  ["sh -c 'sleep 0.3; kill -PIPE $$' | true", "crashed: sh was killed by SIGPIPE"],
  ["sh -c 'sleep 0.3; exit 141' | true", "[exit 141]\n"],
  ["sh -c 'yes; exit' | cat | head -n 1", "y\n"],
  ["true | no-such-program", "crashed: cannot start no-such-program: no such file or directory"],
  ["cat < nowhere", "crashed: cannot open nowhere: no such file or directory"],
])("%s gives %j", async (command, outcome) => {
  expect(await outcomeOf({ command })).toBe(outcome);
});

test("more output than a pipe holds arrives whole", async () => {
  expect((await outcomeOf({ command: "seq 300000" })).split("\n")).toHaveLength(300_001);
});

test("a file's name is one word, and never syntax", async () => {
  const name = "-a b && {tmp} $(x) '>.in";
  expect(await outcomeOf({ command: "printf '[%s]' {file}" }, { [name]: "" })).toBe(
    `[./${name}]\n`,
  );
});

test.each([
  [{ command: "sh -c 'echo out; exit 3'", exit: [0, 3] }, "out\n"],
  [
    { command: "sh -c 'echo out; echo why >&2; exit 2'", exit: [0, 1] },
    "exit: sh exited with 2, not 0 or 1\nout\n[stderr]\nwhy",
  ],
  [
    { command: "sh -c 'echo $A; printenv HOME || echo unset'", env: { A: "set", HOME: undefined } },
    "set\nunset\n",
  ],
  [{ command: "sh -c 'pwd; echo $0' {file}", cwd: "sub" }, "{root}/sub\n../a.in\n"],
  [{ command: (input, { name }) => ["echo", name, input.trim()] }, "a b\na\n"],
  [{ command: () => "echo a | tr a b" }, "b\n"],
  [
    { command: () => "a; b" },
    expect.stringContaining("threw: the command that was returned has ;"),
  ],
  [{ command: "tool" }, "local {root}/node_modules/.bin/tool\n"],
  [{ command: ["node_modules/.bin/tool"] }, "local node_modules/.bin/tool\n"],
  [{ command: "echo a", replace: [["a", "b"]] }, "b\n"],
])("the stage %# does as its keys say", async (stage, outcome) => {
  const files = {
    "a.in": "b\na\n",
    "sub/": "",
    "node_modules/.bin/tool": "#!/bin/sh\necho local $0",
  };
  const { json, path } = staged(stage, files);
  fs.chmodSync(path("node_modules/.bin/tool"), 0o755);
  const [{ kind, message, actual }] = (await json(["-g", ""])).failures;
  expect(message ? `${kind}: ${message}` : actual).toEqual(outcome);
});

test("each stream may have a golden, and one that has none is shown on a failure", async () => {
  const command = "sh -c 'echo out; echo err >&2; exit 1'";
  const both = staged({ command, golden: { stdout: "{name}.out", stderr: "{name}.err" } });
  await both.run(["-u"]);
  expect([both.read("a.out"), both.read("a.err")]).toEqual(["out\n[exit 1]\n", "err\n"]);
  const one = staged(
    { command, exit: 1, golden: { stderr: "{name}.err" } },
    { "a.in": "", "a.err": "old" },
  );
  expect((await one.run()).stdout).toMatch(/not compared:\n +! out\n +- old/);
});

test("on Windows a crash is a status", () => {
  expect(
    [0xc0000005, -1073741819, 3, 0xffffffff].map((status) => describeCrash(status, null)),
  ).toEqual([...Array(2).fill("crashed with the status 0xC0000005"), undefined, undefined]);
});

const SHELL = { command: "sh", after: "echo END", prompt: "END\n" };
const dialogue = (dat, stage = SHELL) => inProcess({ "s.dat": dat }, { stages: { s: stage } });

test("with a prompt, one process serves the file, and both streams come in order", async () => {
  const { run } = dialogue("x=5\necho 1 >&2; echo $x; echo 3 >&2");
  expect((await run(["-t", "s.dat"])).stdout).toBe(
    "\nInput: x=5\n\nInput: echo 1 >&2; echo $x; echo 3 >&2\n1\n5\n3\n",
  );
});

test("without after, the banner is dropped, and what comes at the end is the closing", async () => {
  const command = [
    "sh",
    "-c",
    "printf 'banner\\n> '; while read line; do printf '%s!\\n> ' $line; done; echo bye; exit 2",
  ];
  expect((await dialogue("a\nb", { command, prompt: "> " }).run(["-t", "s.dat"])).stdout).toBe(
    `${transcript(["a", "a!"], ["b", "b!"])}bye\n[exit 2]\n`,
  );
});

test.each([
  ["echo partial; sleep 60", 2, "timeout", /without the prompt "END\\n"; this arrived:\npartial$/],
  ["echo bye; exit 3", 2, "crashed", /^sh exited with 3 before its prompt\nbye$/],
  ["echo END", 3, "threw", /more prompts than there are cases/],
])("the input %j is a fault", async (input, line, kind, message) => {
  const { json, has } = dialogue(`true\n${input}\ntrue`, { ...SHELL, timeout: 5 });
  const faults = (await json(["-u"])).failures.filter((failure) => failure.message);
  expect([linesAndKinds(faults), faults[0].message, has("s.txt")]).toEqual([
    [[line, kind]],
    expect.stringMatching(message),
    false,
  ]);
});

const NEVER_EXITS = {
  command: ["sh", "-c", `printf '> '; while read -r l; do eval "$l"; printf '> '; done; sleep 60`],
  prompt: "> ",
  timeout: 2,
};

test.each(["%%%\necho a\nsleep 60\n%%%", "printf '> '\nsleep 60"])(
  "a last case that hangs after an early prompt is not recorded: %j",
  async (dat) => {
    const { json, has } = dialogue(dat, NEVER_EXITS);
    const { status, failures } = await json(["-u"]);
    expect([status, has("s.txt")]).toEqual([1, false]);
    expect(failures.at(-1)).toMatchObject({
      kind: "timeout",
      message: expect.stringContaining("had not exited 2 s after its input ended"),
    });
  },
);

test("a program that answers every case and never exits fails, and gets each case once", async () => {
  const { json, has, read } = dialogue("echo a >> seen\necho b >> seen", NEVER_EXITS);
  const { status, failures } = await json(["-u"]);
  expect([status, failures.at(-1).kind, has("s.txt")]).toEqual([1, "timeout", false]);
  expect(read("seen")).toBe("a\nb\n");
});

test("a prompt stage works in the console, and with #save", async () => {
  const { run, read } = inProcess(
    {
      "s.dat": "x=7\n",
      "s.txt": "\nInput: x=7\n",
    },
    { stages: { s: SHELL } },
  );
  const { stdout } = await run(["--console", "s"], { input: "x=5\necho $x\n#save s.dat\n" });
  expect(stdout).toMatch(/echo \$x\n5\n.*There it prints:\n7\n/s);
  expect(read("s.txt")).toBe("\nInput: x=7\n\nInput: echo $x\n7\n");
});

test("the setup runs once, before the core is used, and its failure is shown", async () => {
  const { run, read, write } = withWorkers({
    "regtest.config.mjs":
      'import { word } from "./built.mjs"; export default { setup: "sh build.sh", stages: { s: { run: () => word } } };',
    "built.mjs": 'export const word = "stale";',
    "build.sh": "echo run >> runs; sed -i.old s/stale/fresh/ built.mjs",
    "s.dat": "a",
  });
  await run(["-u"]);
  expect([read("runs"), read("s.txt")]).toEqual(["run\n", transcript(["a", "fresh"])]);
  write("build.sh", "echo no rule >&2; exit 4");
  expect(await run()).toMatchObject({
    status: 2,
    stderr: "regtest: setup failed: sh exited with 4\nno rule\n",
  });
});

test.each(["a timeout", "Ctrl-C"])("no process and no {tmp} outlives %s", async (ending) => {
  const stage = {
    files: "*.in",
    command: "sh -c 'echo $$ $0 > seen; exec sleep 60' {tmp} | cat",
    timeout: ending === "Ctrl-C" ? 60 : 1,
  };
  const { start, read } = project({
    "regtest.config.mjs": `export default { stages: { s: ${JSON.stringify(stage)} } };`,
    "a.in": "",
  });
  const { child, done } = start([]);
  await vi.waitFor(() => expect(read("seen")).toContain("\n"), 30_000);
  if (ending === "Ctrl-C") child.kill("SIGINT");
  expect((await done).status).toBe(ending === "Ctrl-C" ? 130 : 1);
  const [pid, folder] = read("seen").trim().split(" ");
  await vi.waitFor(() => expect([isRunning(pid), fs.existsSync(folder)]).toEqual([false, false]));
});
