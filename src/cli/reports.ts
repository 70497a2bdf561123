// Sends each report where it was asked for.

import { mkdir, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { reasonOf, UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import type { Context } from "../report/reporter.js";
import { REPORTERS } from "../report/reporters.js";
import type { Run } from "../run/results.js";
import type { FlagName } from "./flags.js";
import { howToRun } from "./npm.js";
import type { Options } from "./options.js";
import { inChunks, PLAIN_CANVAS, print, stdoutCanvas } from "./terminal.js";

/** The flags that a suggested command must repeat, to check the same things in the same way. */
const RUNNING_FLAGS: readonly FlagName[] = ["config", "exec", "timeout", "repeat", "seed"];
const FILTER_FLAGS: readonly FlagName[] = ["grep", "stage", "shard"];

export async function writeReports(run: Run, options: Options): Promise<void> {
  const suggest: Context["suggest"] = (flag, paths) => commandLine(options, flag, paths);
  for (const { reporter, file } of options.destinations) {
    const canvas = file === undefined ? stdoutCanvas() : PLAIN_CANVAS;
    const chunks = inChunks(
      REPORTERS[reporter](run, { command: options.command, ...canvas, suggest }),
    );
    if (file !== undefined) await writeReportFile(file, chunks);
    else for (const chunk of chunks) await print(chunk);
  }
}

async function writeReportFile(file: string, chunks: Iterable<string>): Promise<void> {
  try {
    if (new Folders().isPartOfSuite(resolve(file))) throw new Error("it is part of a suite");
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, chunks);
  } catch (error) {
    throw new UsageError(`cannot write the report ${file}: ${reasonOf(error)}`);
  }
}

function commandLine(
  { command, given }: Options,
  flag: string | undefined,
  paths?: readonly string[],
): string {
  const repeated = paths ? RUNNING_FLAGS : [...FILTER_FLAGS, ...RUNNING_FLAGS];
  const words = [
    ...(paths ?? given.paths),
    ...repeated.flatMap((name) => {
      const value = given.text(name);
      return value === undefined ? [] : [`--${name}`, value];
    }),
    ...(given.has("failed") && !paths ? ["--failed"] : []),
    ...(given.has("ignore-space") ? ["-w"] : []),
    ...(flag ? [flag] : []),
  ];
  return [howToRun(command), ...words.map(quoteForShell)].join(" ");
}

function quoteForShell(word: string): string {
  if (/^[\w./:=@+-]+$/.test(word)) return word;
  return process.platform === "win32"
    ? `"${word.replaceAll('"', '\\"')}"`
    : `'${word.replaceAll("'", "'\\''")}'`;
}
