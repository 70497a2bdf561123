// Sends each report where it was asked for.

import { mkdir, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { reasonOf, UsageError } from "../files/errors.js";
import { Budget } from "../kinds/budget.js";
import { changesOf } from "../kinds/changes.js";
import type { Context } from "../report/reporter.js";
import { REPORTERS } from "../report/reporters.js";
import { plural } from "../report/wording.js";
import type { Run } from "../run/results.js";
import type { FlagName } from "./flags.js";
import { eachInterruptibly, interruptibly } from "./interrupt.js";
import type { Options } from "./options.js";
import { howToRun } from "./package-managers.js";
import {
  clearProgress,
  inChunks,
  PLAIN_CANVAS,
  Progress,
  print,
  stdoutCanvas,
} from "./terminal.js";

/** The flags that a suggested command must repeat, to check the same things in the same way. */
const CORE_FLAGS: readonly FlagName[] = ["config", "exec", "golden", "timeout"];
const REPEAT_FLAGS: readonly FlagName[] = ["repeat", "seed"];
const FILTER_FLAGS: readonly FlagName[] = ["grep", "stage", "shard"];
/** With any of these, all changes are sorted into kinds, however long that takes. */
const SORTING_FLAGS: readonly FlagName[] = ["full", "accept", "review", "diff"];

/** A shell may have made thousands from one wildcard. More than this are not spelt out. */
const MAX_PATHS = 20;

export async function writeReports(run: Run, options: Options): Promise<void> {
  await sortChanges(run, needsEveryKind(options) ? undefined : new Budget());
  const suggest: Context["suggest"] = (flags, paths) => commandLine(options, flags, paths);
  for (const { reporter, file } of options.destinations) {
    const canvas = file === undefined ? stdoutCanvas() : PLAIN_CANVAS;
    const chunks = inChunks(
      REPORTERS[reporter](run, {
        command: options.command,
        isFull: options.given.has("full"),
        isFile: file !== undefined,
        ...canvas,
        suggest,
      }),
    );
    if (file !== undefined) await writeReportFile(file, eachInterruptibly(chunks), run);
    else if (run.diff && reporter === "pretty" && process.stdout.isTTY)
      await (await import("./pager.js")).page(await interruptibly(() => [...chunks].join("")));
    else for await (const chunk of eachInterruptibly(chunks)) await print(chunk);
  }
}

/** Only the default report may leave changes unsorted, since it is cut to about 120 lines anyway. */
function needsEveryKind({ given, destinations }: Options): boolean {
  return (
    SORTING_FLAGS.some((name) => given.has(name)) ||
    destinations.some(({ reporter, file }) => reporter !== "pretty" || file !== undefined)
  );
}

/** Finding the kinds is the long part of a report. */
export async function sortChanges(run: Run, budget?: Budget): Promise<void> {
  const progress = new Progress();
  const onProgress = (cases: number): void =>
    progress.show(() => `sorting the changes in ${plural(cases, "case")}`);
  await interruptibly(() => changesOf(run, onProgress, budget));
  clearProgress();
}

async function writeReportFile(
  file: string,
  chunks: AsyncIterable<string>,
  run: Run,
): Promise<void> {
  try {
    if (run.isPartOfSuite(resolve(file))) throw new Error("it is part of a suite");
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, chunks);
  } catch (error) {
    throw new UsageError(`cannot write the report ${file}: ${reasonOf(error)}`);
  }
}

function commandLine(
  { command, given }: Options,
  flags: readonly string[],
  paths?: readonly string[],
): string {
  if (!paths && given.paths.length > MAX_PATHS) return `the same command, with ${flags.join(" ")}`;
  const isShrinking = flags.includes("--shrink");
  const repeated = [
    ...(paths ? [] : FILTER_FLAGS),
    ...CORE_FLAGS,
    ...(isShrinking ? [] : REPEAT_FLAGS),
  ];
  const base = given.text("diff");
  const words = [
    ...(base === undefined ? [] : ["--diff", base]),
    // A name that begins with a dash would be taken for a flag.
    ...(paths ?? given.paths).map((path) => path.replace(/^-/, "./-")),
    ...repeated.flatMap((name) => {
      const value = given.text(name);
      return value === undefined ? [] : [`--${name}`, value];
    }),
    ...(given.has("failed") && !paths ? ["--failed"] : []),
    ...(given.has("ignore-space") && !isShrinking ? ["-w"] : []),
    // Under `--diff` nothing is written, so what is accepted must be given each time.
    ...(base === undefined ? [] : given.all("accept").flatMap((ids) => ["--accept", ids])),
    ...flags,
  ];
  return [howToRun(command), ...words.map(quoteForShell)].join(" ");
}

function quoteForShell(word: string): string {
  if (/^[\w./:=@+,-]+$/.test(word)) return word;
  return process.platform === "win32"
    ? `"${word.replaceAll('"', '\\"')}"`
    : `'${word.replaceAll("'", "'\\''")}'`;
}
