// Projects whose command runs in the test's own process, so that only one can run at a time.

import childProcess from "node:child_process";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { onTestFinished, vi } from "vitest";
import { basicStages } from "../../src/basic/stages.js";
import { runCommand } from "../../src/cli/main.js";
import { runSetup } from "../../src/commands/command-stage.js";
import { scriptOf } from "../../src/commands/script.js";
import { coreOf } from "../../src/config/load-core.js";
import { configProblem } from "../../src/config/validate-config.js";
import { UsageError } from "../../src/files/errors.js";
import { textOfBytes } from "../../src/files/raw-bytes.js";
import { useScratchBeside } from "../../src/files/scratch.js";
import { FORMATS } from "../../src/layouts/inline/formats/formats.js";
import { OUTPUT_FORMATS } from "../../src/layouts/output-formats.js";
import { Core } from "../../src/pool/core.js";
import { runCallback } from "../../src/worker/callbacks.js";
import { runJob } from "../../src/worker/run-job.js";
import { jsonBy, project, ROOT } from "./project.js";

const BUILT_INS = { stages: basicStages, formats: FORMATS, outputFormats: OUTPUT_FORMATS };
const MONITOR = { begin() {}, restartClock() {}, wait: (pending) => pending };

function startCore(config, options) {
  const problem = configProblem(config, Object.keys(FORMATS));
  if (problem) throw new UsageError(problem);
  const exec = options.exec && { ...options.exec, folder: process.cwd() };
  const { stages, info, folder } = coreOf(config, { config: options.config, exec }, BUILT_INS);
  // A new worker holds no session, but this process may still have one from an earlier test.
  let hasHeld = false;
  const call = async ({ method, stage, jobs }) => {
    if (method === "setup")
      return { answer: await runSetup(scriptOf(stages[stage].options.setup), folder) };
    const outcomes = [];
    for (const job of jobs) {
      const own = { ...job, resume: job.resume && hasHeld };
      outcomes.push(
        await (job.callback ? runCallback : runJob)(stages[job.stage.id], own, MONITOR),
      );
      hasHeld ||= !job.callback && job.ending !== "close";
    }
    return { answer: { outcomes, milliseconds: 0, waited: 0 } };
  };
  const supervisor = { call, close() {} };
  return new Core(info, { ...options, jobs: 1 }, "threads", supervisor, async () => supervisor);
}

function projectToEnter(files) {
  const base = project(files);
  onTestFinished(() => process.chdir(ROOT));
  return base;
}

async function runIn(base, args = [], options = {}) {
  const { command = "regtest", env = {}, input = "", cwd = ".", isTerminal, mayBreak } = options;
  const seen = { stdout: "", stderr: "" };
  process.chdir(base.path(cwd));
  const inherited = Object.keys(process.env).filter((name) =>
    /^(npm_|GITHUB_|FORCE_COLOR|NO_COLOR)/.test(name),
  );
  for (const name of inherited) vi.stubEnv(name, undefined);
  for (const [name, value] of Object.entries({ XDG_CACHE_HOME: `${base.home}/cache`, ...env }))
    vi.stubEnv(name, value);
  const stdin = Readable.from([input]);
  vi.spyOn(process, "stdin", "get").mockReturnValue(stdin);
  if (isTerminal) {
    Object.assign(stdin, { isTTY: true, setRawMode: () => stdin });
    const screen = Object.assign(new Writable(), { isTTY: true, rows: 40, columns: 100 });
    vi.spyOn(process, "stdout", "get").mockReturnValue(screen);
  }
  for (const name of ["stdout", "stderr"]) {
    vi.spyOn(process[name], "write").mockImplementation((text, done) => {
      seen[name] += typeof text === "string" ? text : textOfBytes(text);
      done?.();
    });
  }
  try {
    const status = await runCommand(command, args);
    if (seen.stderr.includes("internal error") && !mayBreak) throw new Error(seen.stderr);
    return { status, ...seen };
  } finally {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  }
}

/**
 * The core runs in this process too. That is thirty times as quick as the built command, and serves
 * wherever neither the loader nor a worker's death is under test.
 *
 * `config` is what a config file would export. Without it, the core is the built-in one.
 */
export function inProcess(files, config = undefined) {
  const base = projectToEnter({ ...(config && { "regtest.config.mjs": "" }), ...files });
  const run = (args, options) => {
    useScratchBeside(`${process.env.SCRATCH}/beacon`);
    vi.spyOn(Core, "start").mockImplementation(async (options) => startCore(config ?? {}, options));
    return runIn(base, args, options);
  };
  return { ...base, run, json: jsonBy(run) };
}

/** With one stage, which is named `s`. */
export const withStage = (stage, files) => inProcess(files, { stages: { s: stage } });

/** With the `up` stage, which prints its input in upper case. */
export const upInProcess = (files, config = {}) =>
  inProcess(files, { stages: { up: { run: (input) => input.toUpperCase() } }, ...config });

/**
 * The core runs in the built workers, which load its config from the disk, and may die. That takes
 * half as long as the built command.
 */
export function withWorkers(files) {
  const base = projectToEnter(files);
  const run = async (args, options) => {
    const { fork } = childProcess;
    vi.spyOn(childProcess, "fork").mockImplementation((_, settings) =>
      fork(join(ROOT, "dist/worker.js"), settings),
    );
    // The pool imports `fork` by name.
    syncBuiltinESMExports();
    try {
      return await runIn(base, args, options);
    } finally {
      syncBuiltinESMExports();
    }
  };
  return { ...base, run, json: jsonBy(run) };
}
