// A user's project in a temporary folder, and the built commands run in it.

import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A config whose one stage, `up`, prints its input in upper case. */
export const UP = "export default { stages: { up: { run: (input) => input.toUpperCase() } } };";

/** The transcript of these inputs and outputs. */
export function transcript(...cases) {
  return cases.map(([input, output]) => `\nInput: ${input}\n${output}\n`).join("");
}

export const upper = (...inputs) =>
  transcript(...inputs.map((input) => [input, input.toUpperCase()]));

/** The `want` lines that give a `.dat` case this text. */
export const want = (text, word = "want") =>
  text.replace(/^.*$/gm, (line) => `# regtest: ${word} ${line}`.trimEnd()).concat("\n");

/** Its path has a space and brackets in it, so that every test checks that those do no harm. */
export function project(files = {}) {
  const home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "regtest-test-")));
  const folder = join(home, "my (suite) [1]");
  onTestFinished(() => fs.rmSync(home, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) => {
    fs.mkdirSync(dirname(path(name)), { recursive: true });
    if (name.endsWith("/")) fs.mkdirSync(path(name), { recursive: true });
    else fs.writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries({ "package.json": "{}", ...files }))
    write(name, content);

  const start = (
    args,
    { command = "regtest", dist = join(ROOT, "dist"), preload, env, input, cwd = ".", uid } = {},
  ) => {
    if (preload) fs.writeFileSync(join(home, "preload.cjs"), preload);
    const flags = preload ? ["--require", join(home, "preload.cjs")] : [];
    const inherited = Object.entries(process.env).filter(
      ([name]) => !/^(npm_|GITHUB_|FORCE_COLOR|NO_COLOR)/.test(name),
    );
    const child = spawn(process.execPath, [...flags, join(dist, `${command}.js`), ...args], {
      cwd: path(cwd),
      env: { ...Object.fromEntries(inherited), XDG_CACHE_HOME: join(home, "cache"), ...env },
      uid,
    });
    onTestFinished(() => void child.kill());
    const seen = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) {
      child[name].setEncoding("utf8").on("data", (text) => {
        seen[name] += text;
      });
    }
    // With `null`, the test types for itself.
    if (input !== null) child.stdin.end(input);
    const done = new Promise((resolve) =>
      child.on("close", (status, signal) => resolve({ status, signal, ...seen })),
    );
    return { child, seen, done };
  };
  const run = (args = [], options = {}) => start(args, options).done;
  const json = jsonBy(run);
  /** A copy of the built package that a test may alter. Returns its `dist`. */
  const copyBuild = () => {
    for (const part of ["dist", "package.json", "node_modules/tinypool", "node_modules/picomatch"])
      fs.cpSync(join(ROOT, part), join(home, part), { recursive: true });
    return join(home, "dist");
  };
  return {
    home,
    copyBuild,
    path,
    write,
    start,
    run,
    json,
    read: (name) => fs.readFileSync(path(name), "utf8"),
    bytes: (name) => fs.readFileSync(path(name)),
    has: (name) => fs.existsSync(path(name)),
    remove: (name) => fs.rmSync(path(name), { recursive: true }),
  };
}

/** Gives the JSON report of a run, with all its failures in one list. */
export const jsonBy =
  (run) =>
  async (args = [], options = {}) => {
    const result = await run([...args, "--reporter", "json"], options);
    if (result.stdout === "") throw new Error(result.stderr);
    const report = JSON.parse(result.stdout);
    return { ...result, ...report, failures: report.results.flatMap(({ failures }) => failures) };
  };

/** Only then is a case ever run twice, and can a program on Linux open `/dev/stdout` by its name. */
export const HAS_SHELL_LAUNCHER = process.platform === "linux";

export const isInstalled = (program) => spawnSync(program, ["--version"]).status === 0;

export function isRunning(pid) {
  try {
    process.kill(Number(pid), 0);
    return !fs.existsSync("/proc") || !fs.readFileSync(`/proc/${pid}/stat`, "utf8").includes(") Z");
  } catch {
    return false;
  }
}

/** A project with the `up` stage. */
export const upProject = (files) => project({ "regtest.config.mjs": UP, ...files });

export const linesAndKinds = (failures) => failures.map(({ line, kind }) => [line, kind]);

/** Has the pipes pass for a terminal. */
export const FAKE_TERMINAL = `
  if (require("node:worker_threads").isMainThread) {
    Object.assign(process.stdin, { isTTY: true, setRawMode() { return this; } });
    Object.assign(process.stdout, { isTTY: true, rows: 40, columns: 100 });
  }`;

/** The exit status of a run, and then the line and the kind of each failure. */
export async function outcomeOf({ json }, args) {
  const { status, failures } = await json(args);
  return [status, ...linesAndKinds(failures)];
}

/** Each file below a folder, by its path from there, with a character for each of its bytes. */
export function contentsOf(folder) {
  const names = fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }) : [];
  return Object.fromEntries(
    names
      .filter((name) => !/^\.git\//.test(name) && fs.lstatSync(join(folder, name)).isFile())
      .map((name) => [name, fs.readFileSync(join(folder, name), "latin1")]),
  );
}
