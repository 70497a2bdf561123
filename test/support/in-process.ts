// A project whose command and core both run in the test's own process. That is thirty times as quick
// as the built command, and serves wherever neither the loader nor a worker's death is under test.

import { Readable } from "node:stream";
import { onTestFinished, vi } from "vitest";
import { basicStages } from "../../src/basic/stages.js";
import { runCommand } from "../../src/cli/main.js";
import { coreOf } from "../../src/config/load-core.js";
import { configProblem } from "../../src/config/validate-config.js";
import { UsageError } from "../../src/files/errors.js";
import { textOfBytes } from "../../src/files/raw-bytes.js";
import { useScratchBeside } from "../../src/files/scratch.js";
import { FRAMINGS } from "../../src/layouts/framings.js";
import { FORMATS } from "../../src/layouts/inline/formats/formats.js";
import { Core } from "../../src/pool/core.js";
import { runCallback } from "../../src/worker/callbacks.js";
import { runJob } from "../../src/worker/run-job.js";
import { jsonBy, project, ROOT } from "./project.js";

const BUILT_INS = { stages: basicStages, formats: FORMATS, framings: FRAMINGS };
const MONITOR = { begin() {}, restartClock() {}, wait: (pending) => pending };

function startCore(config, options) {
  const problem = configProblem(config, Object.keys(FORMATS));
  if (problem) throw new UsageError(problem);
  const exec = options.exec && { ...options.exec, folder: process.cwd() };
  const { stages, info } = coreOf(config, { config: options.config, exec }, BUILT_INS);
  const call = async ({ jobs }) => {
    const outcomes = [];
    for (const job of jobs)
      outcomes.push(
        await (job.callback ? runCallback : runJob)(stages[job.stage.id], job, MONITOR),
      );
    return { answer: { outcomes, milliseconds: 0, waited: 0 } };
  };
  return new Core(info, { ...options, jobs: 1 }, "threads", { call, close() {} });
}

/** `config` is what a config file would export. Without it, the core is the built-in one. */
export function inProcess(files, config = undefined) {
  const base = project({ ...(config && { "regtest.config.mjs": "" }), ...files });
  onTestFinished(() => process.chdir(ROOT));

  const run = async (args = [], { env = {}, input = "", mayBreak = false } = {}) => {
    const seen = { stdout: "", stderr: "" };
    process.chdir(base.path("."));
    useScratchBeside(`${process.env.SCRATCH}/beacon`);
    const inherited = Object.keys(process.env).filter((name) =>
      /^(npm_|GITHUB_|FORCE_COLOR|NO_COLOR)/.test(name),
    );
    for (const name of inherited) vi.stubEnv(name, undefined);
    for (const [name, value] of Object.entries({ XDG_CACHE_HOME: `${base.home}/cache`, ...env }))
      vi.stubEnv(name, value);
    vi.spyOn(Core, "start").mockImplementation(async (options) => startCore(config ?? {}, options));
    vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from([input]));
    for (const name of ["stdout", "stderr"]) {
      vi.spyOn(process[name], "write").mockImplementation((text, done) => {
        seen[name] += typeof text === "string" ? text : textOfBytes(text);
        done?.();
      });
    }
    try {
      const status = await runCommand("regtest", args);
      if (seen.stderr.includes("internal error") && !mayBreak) throw new Error(seen.stderr);
      return { status, ...seen };
    } finally {
      vi.restoreAllMocks();
      vi.unstubAllEnvs();
    }
  };
  return { ...base, run, json: jsonBy(run) };
}

/** With the `up` stage, which prints its input in upper case. */
export const upInProcess = (files, config = {}) =>
  inProcess(files, { stages: { up: { run: (input) => input.toUpperCase() } }, ...config });
