// The entry point of `regtest` and `memtest`: picks a mode from the flags, and runs it.

import { FileError, UsageError } from "../files/errors.js";
import { type EarlyPool, offerPool } from "../pool/head-start.js";
import { helpFor, parseArguments } from "./arguments.js";
import { runBatch } from "./batch.js";
import { CANNOT_RUN, FAILED, PASSED } from "./exit-status.js";
import { type Command, FLAGS, type FlagName } from "./flags.js";
import { exitOnSignals } from "./interrupt.js";
import { type Given, optionsOf } from "./options.js";
import { complain, print } from "./terminal.js";

/** The output of `git describe`, or else the package's version. The build substitutes it. */
declare const BUILD_VERSION: string;

const CORE_FLAGS: readonly FlagName[] = ["config", "exec", "timeout", "jobs", "inspect"];
const SELECTING_FLAGS: readonly FlagName[] = ["grep", "stage", "failed", "shard"];

/** Runs `regtest` or `memtest`, and then exits the process. */
export async function main(
  command: Command,
  args: readonly string[],
  early?: EarlyPool,
): Promise<never> {
  offerPool(early);
  exitOnSignals();
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may close the pipe early. That must not change the exit code.
    if (error.code === "EPIPE") return;
    complain(command, `cannot write to stdout: ${error.message}`);
    process.exit(CANNOT_RUN);
  });
  // Ignore errors on stderr: its reader may close the pipe too, and there is nowhere to report it.
  process.stderr.on("error", () => {});

  const status = await runCommand(command, args);
  await new Promise((resolve) => process.stderr.write("", resolve));
  process.exit(status);
}

/** Runs `regtest` or `memtest`, prints any error, and returns the exit code. */
export async function runCommand(command: Command, args: readonly string[]): Promise<number> {
  try {
    return await perform(command, parseArguments(command, args));
  } catch (error) {
    const isExpected = error instanceof UsageError || error instanceof FileError;
    const stack = error instanceof Error ? error.stack : error;
    complain(command, isExpected ? error.message : `internal error: ${stack}`);
    return error instanceof FileError ? FAILED : CANNOT_RUN;
  }
}

async function perform(command: Command, given: Given): Promise<number> {
  if (given.has("help") || given.has("version")) {
    const text = given.has("help") ? await helpFor(command, await hasBasic(given)) : BUILD_VERSION;
    await print(`${text}\n`);
    return PASSED;
  }
  const options = optionsOf(command, given);
  if (given.has("list")) {
    refuseOthers(given, "--list", ["list", ...SELECTING_FLAGS, "golden", ...CORE_FLAGS], []);
    return (await import("./list.js")).printList(options);
  }
  const base = given.text("diff");
  if (base !== undefined) {
    refuseOthers(given, "--diff", ["diff", "accept", "reporter", "full", "ignore-space"], []);
    return (await import("./diff.js")).reportDiff(options, base);
  }
  const stage = given.text("console");
  if (stage !== undefined) {
    refuseOthers(given, "a console", ["console", ...CORE_FLAGS]);
    return (await import("./console.js")).runConsole(options.run.core, stage);
  }
  for (const [view, flag, short] of [
    [0, "transcript", "-t"],
    [1, "transcript-out", "-to"],
  ] as const) {
    const file = given.text(flag);
    if (file === undefined) continue;
    refuseOthers(given, short, [flag, "stage", "golden", ...CORE_FLAGS]);
    return (await import("./transcript.js")).printTranscript(options, file, view);
  }
  const target = given.text("shrink");
  if (target !== undefined) {
    refuseOthers(given, "--shrink", ["shrink", "match", "stage", "golden", ...CORE_FLAGS]);
    return (await import("./shrink.js")).printShrunk(options, target);
  }
  if (given.has("watch")) return (await import("./watch/watch.js")).watch(options);
  return runBatch(options);
}

/** True if the built-in BASIC is in use here: there is no config, or one that keeps its stages. */
async function hasBasic(given: Given): Promise<boolean> {
  const { startCoreAt } = await import("./console-core.js");
  const options = { config: given.text("config"), isSetUp: true };
  const core = await startCoreAt(process.cwd(), options).catch(() => undefined);
  await core?.close();
  return !!core?.info.stages.some(({ name }) => name === "recreator");
}

function refuseOthers(
  given: Given,
  mode: string,
  allowed: readonly FlagName[],
  paths = given.paths,
): void {
  const names = Object.keys(FLAGS.regtest) as FlagName[];
  const flag = names.find((name) => given.has(name) && !allowed.includes(name));
  const extra = flag ? `--${flag}` : paths[0];
  if (extra !== undefined) throw new UsageError(`${extra} cannot be used with ${mode}`);
}
