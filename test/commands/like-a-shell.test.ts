// A command means what it would in a shell, but that a crash is never taken for an exit.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { environmentOf } from "../../src/commands/programs.js";
import { pipelineText } from "../../src/commands/shell/shell-text.js";
import { inProcess, withWorkers } from "../support/in-process.js";
import { HAS_SHELL_LAUNCHER, isInstalled } from "../support/project.js";
import { rounds } from "../support/seed.js";

const INPUT = "b\na\n";

const program = fc
  .tuple(
    fc.constantFrom(
      "cat",
      "tr a-z A-Z",
      "sh -c 'cat; echo $PWD >&2; exit 3'",
      ...(HAS_SHELL_LAUNCHER ? ["cat /dev/stdin", "sort -o /dev/stdout", "tee /dev/stderr"] : []),
    ),
    fc.constantFrom("", "", "< /dev/stdin", "< other", "< /dev/null"),
    fc.constantFrom(
      "",
      "",
      "> /dev/stdout",
      "> /dev/stderr",
      "2>&1",
      "2>&1 > /dev/null",
      "> /dev/stderr 2>&1",
      "2>&1 > /dev/stderr",
      "> /dev/fd/1",
    ),
  )
  .map((parts) => parts.join(" "));
const pipeline = fc.array(program, { minLength: 1, maxLength: 3 }).map((all) => all.join(" | "));

/** Programs that share a stream write to it in no fixed order. */
const sorted = (text) => [...text].sort().join("");

test("small pipelines give what sh gives", { tags: "law" }, async () => {
  const stage = { files: "a.in", golden: { stdout: "a.out", stderr: "a.err" } };
  let command = "";
  const { run, read, path } = inProcess(
    { "a.in": INPUT, other: "o\n" },
    { stages: { s: { ...stage, command: () => command } } },
  );
  await fc.assert(
    fc.asyncProperty(fc.array(pipeline, { minLength: 1, maxLength: 2 }), async (pipelines) => {
      command = pipelines.join(" && ");
      // Only `pipefail` sees a status that is not a pipeline's last.
      fc.pre(
        !/exit 3[^&]*(&1[^&]*)?\|/.test(command) && !/\|[^|]*< (other|\/dev\/null)/.test(command),
      );
      // dash opens a file anew for `< /dev/stdin`, where other shells go on in it, as we do.
      fc.pre(!/< \/dev\/stdin.*&&|&&.*< \/dev\/stdin/.test(command));
      const piped = `{ { ${command} || echo "[exit $?]"; } 2>&1 >&3 < a.in | cat > sh.err; } 3>&1 | cat > sh.out`;
      spawnSync("sh", ["-c", piped], { cwd: path(".") });
      // An update would not record a change of exit status, so each round is a first recording.
      for (const golden of ["a.out", "a.err"]) fs.rmSync(path(golden), { force: true });
      expect((await run(["-u"])).status).toBe(0);
      for (const stream of ["out", "err"])
        expect(sorted(read(`a.${stream}`))).toBe(
          sorted(read(`sh.${stream}`).replaceAll(path("."), "{root}")),
        );
    }),
    { numRuns: rounds(80) },
  );
});

test.runIf(HAS_SHELL_LAUNCHER).each([
  ["a line of a .dat", {}, "s.dat"],
  ["an inline case", { files: "s.dd", format: "datadriven" }, "s.dd"],
  [
    "a prompt",
    {
      prompt: "!\n",
      command: "sh -c 'while echo !; read x < /dev/stdin; do echo $x$x > /dev/stderr; done'",
    },
    "s.dat",
  ],
])("the standard streams have their names for %s", async (_, stage, file) => {
  const command = "sed 's/.*/&&/' /dev/stdin";
  const { run } = inProcess(
    { "s.dat": "h\\i%", "s.dd": "go\nh\\i%\n----\n" },
    { stages: { s: { command, ...stage } } },
  );
  expect((await run(["-t", file])).stdout).toMatch(/^\nInput: h\\i%\n(h\\?i%){2}\n$/);
});

test.each(["HUP:129", "INT:130", "ABRT:134", "KILL:137", "SEGV:139", "PIPE:141", "TERM:143"])(
  "%s: a signal is told from an exit, wherever it stands",
  async (pair) => {
    const [signal, status] = pair.split(":");
    for (const command of ["sh", "sh | cat", "cat | sh"]) {
      const { json } = inProcess(
        { "s.dat": `kill -${signal} $$\nexit ${status}` },
        { stages: { s: { command } } },
      );
      expect((await json(["-g", ""])).failures).toMatchObject([
        { kind: "crashed", message: `sh was killed by SIG${signal}` },
        { kind: "added", actual: `[exit ${status}]\n` },
      ]);
    }
  },
);

test.runIf(isInstalled("bash"))(
  "where sh is bash, its account of a crash is not taken for a report",
  () => {
    const pipe = { path: "/dev/null" };
    const shell = { tag: "TAG", env: process.env, pipes: { stdout: pipe, stderr: pipe } };
    const pipeline = [{ words: ["sh", "-c", "kill -SEGV $$"] }];
    const text = pipelineText(shell, pipeline, environmentOf("/"), { isExact: false });
    const { stderr } = spawnSync("bash", ["--posix"], {
      input: `exec 5</dev/null; ${text}`,
      encoding: "utf8",
    });
    expect(stderr.match(/TAG .*/g)).toEqual(["TAG status 0 139 end"]);
  },
);

test("a program that cannot start, or dies only once, is never recorded", async () => {
  const { json, path } = inProcess(
    {
      "s.dat": "./plain\n./lost\n./once",
      plain: "",
      lost: "#!/no/such/shell",
      once: "#!/bin/sh\n[ -e seen ] && exit; : > seen; kill -INT $$",
    },
    { stages: { s: { command: (input) => [input] } } },
  );
  for (const name of ["lost", "once"]) fs.chmodSync(path(name), 0o755);
  expect((await json(["-u"])).failures.map(({ message }) => message)).toEqual([
    "cannot start ./plain: permission denied",
    "cannot start ./lost: no such file or directory",
    expect.stringContaining(
      HAS_SHELL_LAUNCHER ? "ended with 130, which may stand for a crash" : "was killed by SIGINT",
    ),
  ]);
});

test("a program is no built-in, keeps its name, and gets any variable", async () => {
  const stage = {
    command: "echo 'a\\nb' && printenv a.b UID && cat nowhere",
    env: { "a.b": "it's", UID: "7" },
  };
  const { stdout } = await inProcess({ "s.dat": "x" }, { stages: { s: stage } }).run([
    "-t",
    "s.dat",
  ]);
  expect(stdout).toMatch(/\na\\nb\nit's\n7\n\[stderr\]\ncat: .*nowhere/);
});

test("{file} leads to the case where cwd is a link", async () => {
  const { run, path } = inProcess(
    { "a.in": "hi", "../far/out/": "" },
    { stages: { s: { files: "*.in", cwd: "build", command: "cat {file}" } } },
  );
  fs.symlinkSync("../far/out", path("build"));
  expect((await run(["-t", "a.in"])).stdout).toBe("hi");
});

test("a background child's output is awaited, or else there is a note", async () => {
  const { run } = withWorkers({
    "regtest.config.mjs": 'export default { stages: { s: { command: ["sh"] } }, timeout: 4 };',
    "s.dat": "(sleep 0.3; echo soon) &\n(sleep 9; echo late) &\necho next",
  });
  expect(await run(["-t", "s.dat"])).toMatchObject({
    stdout: expect.stringMatching(/&\nsoon\n\n.*&\n\nInput: echo next\nnext\n$/),
    stderr: expect.stringContaining("s.dat: sh has left a background process"),
  });
});

test.each([
  ["k=v/node_modules/.bin", { cwd: "k=v", env: { MODE: "x" } }],
  ["k=v", { env: { PATH: `{root}/k=v:${process.env.PATH}` } }],
  ["50%func", { env: { PATH: `{root}/50%func:${process.env.PATH}` } }],
  [".", { env: { PATH: `:${process.env.PATH}` } }],
  ["node_modules/.bin", { env: { "-i": "x", UNSET: null } }],
])("the program in %s is the one that runs", async (folder, stage) => {
  const { run, path } = inProcess(
    { "s.dat": "x", [`${folder}/true`]: "#!/bin/sh\necho own$UNSET" },
    { stages: { s: { command: "true", ...stage } } },
  );
  fs.chmodSync(path(`${folder}/true`), 0o755);
  expect((await run(["-t", "s.dat"])).stdout).toBe("\nInput: x\nown\n");
});

test.runIf(HAS_SHELL_LAUNCHER).each([
  ["ends alike", "exit 127", { kind: "added", actual: "[stderr]\nfirst\n[exit 127]\n" }],
  [
    "ends otherwise",
    "exit 1",
    { kind: "crashed", message: expect.stringMatching(/on every run\nfirst$/) },
  ],
  ["crashes", "kill -INT $$", { kind: "crashed", message: "sh was killed by SIGINT\nfirst" }],
  [
    "hangs",
    "sleep 60",
    { kind: "crashed", message: expect.stringMatching(/on every run\nfirst$/) },
  ],
])("where a second run %s, the report has the first one's output", async (_, second, failure) => {
  const { json } = inProcess(
    { "s.dat": `if mkdir seen; then echo first >&2; exit 127; else ${second}; fi` },
    { stages: { s: { command: "sh", timeout: 3 } } },
  );
  expect((await json(["-g", ""])).failures).toMatchObject([failure]);
});

test("a second run has the whole timeout again", async () => {
  const { json } = withWorkers({
    "regtest.config.mjs": 'export default { stages: { s: { command: "sh", timeout: 7 } } };',
    "s.dat": "sleep 4; exit 127",
  });
  expect((await json(["-g", ""])).failures).toMatchObject([{ actual: "[exit 127]\n" }]);
});

test("a megabyte in one write arrives whole, on each stream", async () => {
  const script = "for (const fd of ['stdout', 'stderr']) process[fd].write('x'.repeat(2 ** 20))";
  const { json } = inProcess(
    { "s.dat": "a" },
    { stages: { s: { command: ["node", "-e", script] } } },
  );
  const [{ actual }] = (await json(["-g", ""])).failures;
  expect(actual.split("\n").map((line) => line.length)).toEqual([
    2 ** 20,
    "[stderr]".length,
    2 ** 20,
    0,
  ]);
});

test.each([
  [{}, "PWD={root}\n"],
  [{ PWD: "/x", OLDPWD: "/usr" }, "OLDPWD=/usr\nPWD=/x\n"],
])("a program has no OLDPWD, and its folder as PWD, but for the env %j", async (env, output) => {
  const stage = {
    files: "a.in",
    golden: "a.out",
    command: "env | grep -E '^(OLD)?PWD=' | sort",
    env,
  };
  const { run, read } = withWorkers({
    "a.in": "",
    "regtest.config.mjs": `process.env.OLDPWD = "/usr";
      export default { stages: { s: ${JSON.stringify(stage)} } };`,
  });
  await run(["-u"]);
  expect(read("a.out")).toBe(output);
});

test.each(["cat && true", "true && cat"])(
  "%s reads a .dat's case on its stdin",
  async (command) => {
    const { run } = inProcess({ "s.dat": "hello" }, { stages: { s: { command } } });
    expect((await run(["-t", "s.dat"])).stdout).toBe("\nInput: hello\nhello\n");
  },
);
