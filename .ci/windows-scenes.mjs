// What must hold on Windows. It runs on any system, and needs nothing but Node and a build.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const IS_WINDOWS = process.platform === "win32";
const NODE = `"${process.execPath}"`;
const work = fs.mkdtempSync(join(tmpdir(), "regtest-scenes-"));

function regtest(cwd, args, env = {}, command = "regtest") {
  const words = [join(ROOT, `dist/${command}.js`), ...args, "--reporter", "json"];
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", timeout: 120_000 };
  const { status, stdout, stderr } = spawnSync(process.execPath, words, options);
  assert.notEqual(stdout, "", `regtest ${args.join(" ")} ended with ${status}: ${stderr}`);
  const report = JSON.parse(stdout);
  return {
    ...report,
    status,
    kinds: report.results.flatMap(({ failures }) => failures.map(({ kind }) => kind)),
  };
}

/** `stages` is the text of the config's. */
function project(stages, files) {
  const folder = fs.mkdtempSync(join(work, "a project "));
  for (const [name, text] of Object.entries({
    "regtest.config.mjs": `export default { stages: ${stages} };`,
    ...files,
  })) {
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
    fs.writeFileSync(join(folder, name), text, { mode: 0o755 });
  }
  return {
    folder,
    write: (name, text) => fs.writeFileSync(join(folder, name), text),
    run: (args, env) => regtest(folder, args, env),
    read: (name) => fs.readFileSync(join(folder, name), "utf8"),
    has: (name) => fs.existsSync(join(folder, name)),
  };
}

const commandStage = (stage) => JSON.stringify({ s: stage });
const UPPER = "{ up: { run: (input) => input.toUpperCase() } }";

const SCENES = {
  "the suites pass"() {
    const { status, summary } = regtest(ROOT, []);
    assert.deepEqual([status, summary.failed, summary.goldens > 0], [0, 0, true]);
  },

  "an update keeps CRLF"() {
    const { run, read } = project(UPPER, {
      "up.dat": "a\r\nb\r\n",
      "up.txt": "\r\nInput: a\r\nold\r\n",
    });
    assert.deepEqual([run([]).status, run(["-u"]).status], [1, 0]);
    assert.equal(read("up.txt"), "\r\nInput: a\r\nA\r\n\r\nInput: b\r\nB\r\n");
  },

  "a hang and an exit fail their own lines, even with no taskkill"() {
    const stages =
      '{ s: { run(input) { while (input === "hang"); return input === "exit" ? process.exit(3) : input; } } }';
    const { run } = project(stages, { "s.dat": "hang\nexit\nfine" });
    assert.deepEqual(run(["--timeout", "2"], { PATH: "" }).kinds, ["timeout", "crashed", "added"]);
  },

  "a crash is never accepted"() {
    const crash = IS_WINDOWS
      ? "process.exit(0xc0000005 | 0)"
      : 'process.kill(process.pid, "SIGSEGV")';
    const { run, has } = project(commandStage({ files: "*.js", command: `${NODE} {file}` }), {
      "a.js": crash,
    });
    assert.deepEqual([run(["-u"]).kinds, has("a.js.s.txt")], [["crashed"], false]);
  },

  "a pipeline means the same"() {
    const command = `${NODE} {file} {tmp} 2>&1 | ${NODE} upper.cjs > {tmp}/out && ${NODE} upper.cjs < {tmp}/out`;
    const { run, read } = project(
      commandStage({ files: "t/*.js", command, exit: 0, timeout: 60 }),
      {
        "t/a.js":
          'const { writeSync } = require("fs"); writeSync(2, "one\\n"); writeSync(1, "two\\n"); writeSync(2, "three\\n");',
        "upper.cjs":
          'process.stdin.on("data", (chunk) => process.stdout.write(String(chunk).toUpperCase()));',
      },
    );
    assert.equal(run(["-u"]).status, 0);
    assert.equal(read("t/a.js.s.txt"), "ONE\nTWO\nTHREE\n");
  },

  "a prompt keeps its process"() {
    const { run, read } = project(
      commandStage({ command: `${NODE} sum.cjs`, prompt: "> ", timeout: 60 }),
      {
        "s.dat": "2\n3",
        "sum.cjs":
          'let sum = 0; process.stdout.write("> "); process.stdin.on("data", (n) => process.stdout.write((sum += Number(n)) + "\\r\\n> "));',
      },
    );
    run(["-u"]);
    assert.equal(read("s.txt"), "\nInput: 2\n2\n\nInput: 3\n5\n");
  },

  "a shim in node_modules/.bin gets a file's name as one word"() {
    const { run, read } = project(
      commandStage({ files: "*.in", command: "tool {file}", timeout: 60 }),
      {
        "a & echo b.in": "",
        "node_modules/.bin/tool.cmd": `@${NODE} "%~dp0tool.cjs" %*\r\n`,
        "node_modules/.bin/tool": `#!/bin/sh\nexec ${NODE} "$0.cjs" "$@"\n`,
        "node_modules/.bin/tool.cjs": 'console.log(process.argv.slice(2).join("|"));',
      },
    );
    run(["-u"]);
    assert.equal(read("a & echo b.in.s.txt"), "a & echo b.in\n");
  },

  "globs are expanded, and a path in another letter case is the same path"() {
    const { run } = project(UPPER, { "Tests/up1.dat": "a", "Tests/up2.dat": "b" });
    assert.equal(run(["-u", join("Tests", "*.dat")]).summary.files, 2);
    if (IS_WINDOWS)
      assert.deepEqual(
        run(["TESTS\\UP1.DAT", "tests"]).results.map(({ file, status }) => `${status} ${file}`),
        ["pass Tests/up1.dat", "pass Tests/up2.dat"],
      );
  },

  "memtest finds a leak on its line"() {
    const run =
      '(input) => { if (input === "leak") (globalThis.kept ??= []).push({ input }); return "ok"; }';
    const { folder } = project(`{ s: { run: ${run} } }`, {
      "s.dat": "fine\nleak\n",
      "s.txt": "\nInput: fine\nok\n\nInput: leak\nok\n",
    });
    const { status, results } = regtest(folder, [], {}, "memtest");
    assert.deepEqual(
      [status, results[0].failures.map(({ line, kind }) => [line, kind])],
      [1, [[2, "leak"]]],
    );
  },

  "--diff compares two folders, and CRLF does not count"() {
    const { run } = project("{}", {
      "old/deep/a.txt": "load x\n",
      "new/deep/a.txt": "ld x\r\n",
      "old/b.txt": "same\n",
      "new/b.txt": "same\r\n",
    });
    const { status, results, changes } = run(["--diff", "old", "new"]);
    assert.deepEqual(
      [status, results.map(({ file }) => file), changes.map(({ title }) => title)],
      [1, ["deep/a.txt"], ["load → ld"]],
    );
  },

  async "--watch runs again when a suite changes"() {
    const { folder, write } = project(UPPER, { "up.dat": "a\n", "up.txt": "\nInput: a\nA\n" });
    const child = spawn(process.execPath, [join(ROOT, "dist/regtest.js"), "--watch"], {
      cwd: folder,
    });
    let printed = "";
    child.stdout.on("data", (chunk) => {
      printed += chunk;
    });
    const until = async (text) => {
      for (let tries = 0; tries < 600 && !printed.includes(text); tries++) await setTimeout(100);
      assert.ok(printed.includes(text), `it has not printed "${text}", but:\n${printed}`);
    };
    try {
      await until("1 passed");
      write("up.dat", "a\nb\n");
      await until("1 failed");
    } finally {
      child.kill();
      await once(child, "close");
    }
  },
};

let failed = 0;
for (const [name, scene] of Object.entries(SCENES)) {
  try {
    await scene();
    console.log(`ok    ${name}`);
  } catch (error) {
    failed++;
    console.log(`FAIL  ${name}\n${error.message}`);
  }
}
fs.rmSync(work, { recursive: true, force: true, maxRetries: 5 });
console.log(
  `On ${process.platform} with Node ${process.versions.node}, ${failed} of ${Object.keys(SCENES).length} scenes failed.`,
);
process.exitCode = failed === 0 ? 0 : 1;
