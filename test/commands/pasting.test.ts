// A failing command shows a line that does the same in a shell, and keeps its {tmp} if it ran alone.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { withWorkers } from "../support/in-process.js";
import { contentsOf, project } from "../support/project.js";

const ODD = `it's "$HOME" \`x\` \\n 100% *`;

/** A line is for the folder in which its worker began, so these need workers of their own. */
const inWorkers = (stage, files) =>
  withWorkers({
    "regtest.config.mjs": `export default { stages: { s: ${inspect(stage)} } };`,
    ...files,
  });

/** Runs a line in `sh`, and returns what it printed in the form of a golden. */
function pasted({ path, home }, line, cwd = ".") {
  const env = { PATH: process.env.PATH, TMPDIR: home, GONE: "inherited" };
  const { stdout, stderr, status } = spawnSync("sh", ["-c", line], {
    cwd: path(cwd),
    env,
    encoding: "utf8",
  });
  return stdout + (stderr && `[stderr]\n${stderr}`) + (status ? `[exit ${status}]\n` : "");
}

const FILES = {
  "t/a.in": "b\na\n",
  "t/b.in": "",
  "node_modules/.bin/tool": '#!/bin/sh\necho tool "$@"',
};
const onFiles = (stage) => ({ files: "t/*.in", ...stage });

test.each([
  ["stdin", onFiles({ command: "sort" }), "a\nb\n"],
  ["a pipeline", onFiles({ command: "sort {file} | tr a-z A-Z && echo done" }), "A\nB\ndone\n"],
  ["stdin for a pipeline", onFiles({ command: "true && sort | tr a-z A-Z" }), "A\nB\n"],
  ["{tmp}", onFiles({ command: "sort < {file} > {tmp}/x && ls {tmp}" }), "x\n"],
  ["merged streams", onFiles({ command: "sh -c 'echo e >&2; echo o' 2>&1 > /dev/null" }), "e\n"],
  ["a status", onFiles({ command: "sh -c 'echo e >&2; exit 3'" }), "[stderr]\ne\n[exit 3]\n"],
  [
    "odd words",
    onFiles({ command: ["printf", "[%s]\\n", ODD, "", "a\tb\nc", "é"] }),
    `[${ODD}]\n[]\n[a\tb\nc]\n[é]\n`,
  ],
  ["a word that ends in a newline", onFiles({ command: ["printf", "[%s]\\n", "a\n"] }), "[a\n]\n"],
  ["a folder", onFiles({ command: "ls . {file}", cwd: "{dir}" }), "a.in\n\n.:\na.in\nb.in\n"],
  ["a temporary folder", onFiles({ command: "cat {file}", cwd: "{tmp}" }), "b\na\n"],
  ["a folder in {tmp}", onFiles({ command: "ls ..", cwd: "{tmp}/work" }), "work\n"],
  [
    "variables",
    onFiles({
      command: `sh -c 'printenv A; cat "$B"; printenv GONE'`,
      env: { A: ODD, B: "{dir}/a.in", GONE: undefined },
    }),
    `${ODD}\nb\na\n[exit 1]\n`,
  ],
  ["{root}", onFiles({ command: "cat {root}/t/a.in" }), "b\na\n"],
  ["a package's program", onFiles({ command: "tool {name}", cwd: "t" }), "tool a\n"],
  ["parts", onFiles({ command: "cat {tmp}/b", split: /^(b)$/m }), "a\n"],
])("a command with %s prints the same when it is pasted", async (_, stage, output) => {
  const suite = inWorkers(stage, FILES);
  fs.chmodSync(suite.path("node_modules/.bin/tool"), 0o755);
  for (const cwd of [".", "t"]) {
    const { failures, stdout } = await suite.json([], { cwd });
    const [{ command, actual }] = failures;
    expect(stdout).not.toContain(suite.home);
    expect([actual, pasted(suite, command, cwd)]).toEqual([output, output]);
  }
});

test.each([
  ["a .dat case", { command: "cat" }, { "s.dat": `-${ODD}\nb` }, `-${ODD}\n`],
  ["a long .dat case", { command: "wc -c" }, { "s.dat": `${"x".repeat(3999)}\nb` }, "4000\n"],
  [
    "an inline case",
    { files: "*.dd", format: "datadriven", command: "cat {file}" },
    { "a.dd": "run\nx y\n----\n\nrun\nz\n----\n" },
    "x y",
  ],
  [
    "an odd file",
    { files: "*.in", command: "cat {file}" },
    { "-a 'b' $c.in": "a\n", "z.in": "" },
    "a\n",
  ],
])("the report's line for %s has its input", async (_, stage, files, output) => {
  const suite = inWorkers(stage, files);
  const [, line] = /^ +\$ (.*)$/m.exec((await suite.run()).stdout);
  expect(pasted(suite, line)).toBe(output);
});

test("a pasted command leaves the shell's folder and variables as they were", async () => {
  const suite = inWorkers(onFiles({ command: "true", cwd: "t", env: { A: "a" } }), FILES);
  const [{ command }] = (await suite.json()).failures;
  expect(pasted(suite, `${command}; echo "[$A]"; ls -d t`)).toBe("[]\nt\n");
});

test.each([
  ["hangs", "sleep 60", "timeout"],
  ["crashes", "kill -SEGV $$", "crashed"],
])("a command that %s shows what it had printed on both streams", async (_, ending, kind) => {
  const command = ["sh", "-c", `echo out; echo err >&2; ${ending}`];
  const { json } = inWorkers({ files: "*.in", command, timeout: 2 }, { "a.in": "" });
  expect((await json()).failures).toMatchObject([
    {
      kind,
      message: expect.stringMatching(/\nout\n\[stderr\]\nerr$/),
      command: expect.stringContaining(ending),
    },
  ]);
});

/** A project with its own temporary folder, whose tests leave a copy of themselves in `{tmp}`. */
function copying() {
  const folder = project({
    "regtest.config.mjs": `export default { stages: { s: {
      files: "*.in", golden: false, command: "cp {file} {tmp}/copy && sh {tmp}/copy",
    } } };`,
    "bad.in": "exit 1",
    "good.in": "true",
    "scratch/": "",
  });
  const options = { env: { TMPDIR: folder.path("scratch") } };
  return { ...folder, options, left: () => fs.readdirSync(folder.path("scratch")) };
}

test("a failing case that runs alone keeps its {tmp}, and names it", async () => {
  const suite = copying();
  const { stdout } = await suite.run(["bad.in"], suite.options);
  const kept = suite.path(`scratch/${suite.left()[0]}`);
  expect([suite.left().length, contentsOf(kept)]).toEqual([1, { copy: "exit 1" }]);
  expect(stdout).toContain(`{tmp} is kept in ${kept}\n`);
  expect(pasted(suite, /^ +\$ (.*)$/m.exec(stdout)[1])).toBe("[exit 1]\n");
});

test.each([
  ["passes", ["good.in"], 0],
  ["fails among others", [], 1],
])("a case that %s leaves no folder behind", async (_, args, status) => {
  const { run, options, left } = copying();
  expect([(await run(args, options)).status, left()]).toEqual([status, []]);
});
