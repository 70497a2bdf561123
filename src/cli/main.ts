import { FileError, UsageError } from "../files/errors.js";
import { type Invocation, parseArguments } from "./arguments.js";
import { runBatch } from "./batch.js";
import { CANNOT_RUN, FAILED, PASSED } from "./exit-status.js";
import type { Command } from "./flags.js";
import { exitOnSignals } from "./interrupt.js";
import { complain, print } from "./terminal.js";

/** Runs a command, and ends the process. */
export async function main(command: Command, args: readonly string[]): Promise<never> {
  exitOnSignals();
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early. That changes no verdict.
    if (error.code === "EPIPE") return;
    complain(command, `cannot write to stdout: ${error.message}`);
    process.exit(CANNOT_RUN);
  });

  const status = await runCommand(command, args);
  await new Promise((resolve) => process.stderr.write("", resolve));
  process.exit(status);
}

/** Gives the exit status. */
export async function runCommand(command: Command, args: readonly string[]): Promise<number> {
  try {
    return await perform(await parseArguments(command, args));
  } catch (error) {
    const isExpected = error instanceof UsageError || error instanceof FileError;
    const stack = error instanceof Error ? error.stack : error;
    complain(command, isExpected ? error.message : `internal error: ${stack}`);
    return error instanceof FileError ? FAILED : CANNOT_RUN;
  }
}

async function perform(invocation: Invocation): Promise<number> {
  switch (invocation.mode) {
    case "print":
      await print(`${invocation.text}\n`);
      return PASSED;
    case "transcript":
      return (await import("./transcript.js")).printTranscript(invocation);
    case "diff":
      return (await import("./diff.js")).reportDiff(invocation);
    case "shrink":
      return (await import("./shrink.js")).printShrunk(invocation);
    case "console":
      return (await import("./console.js")).runConsole(invocation);
    case "batch":
      return invocation.options.watch
        ? (await import("./watch/watch.js")).watch(invocation.options)
        : runBatch(invocation.options);
  }
}
