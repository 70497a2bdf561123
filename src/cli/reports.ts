// Writes each requested report to its destination: stdout, a pager or a file.

import { mkdir, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { reasonOf, UsageError } from "../files/errors.js";
import { Budget } from "../kinds/budget.js";
import { changesOf } from "../kinds/changes.js";
import { quote } from "../plain/shell-quote.js";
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

/**
 * When a report suggests a command to run next, it copies the flags in these three lists from the
 * current command, so that the same cases are checked in the same way.
 */
const CORE_FLAGS: readonly FlagName[] = ["config", "exec", "golden", "timeout"];
const REPEAT_FLAGS: readonly FlagName[] = ["repeat", "seed"];
const FILTER_FLAGS: readonly FlagName[] = ["grep", "stage", "shard"];
/** With any of these flags, all the changes are grouped by similarity, however long it takes. */
const SORTING_FLAGS: readonly FlagName[] = ["full", "accept", "review", "diff"];

/**
 * The most paths that a suggested command lists. One shell wildcard can expand to thousands, so
 * above this limit the report says "the same command" instead. A page is read away from the shell
 * that knows that command, so it always lists them all.
 */
const MAX_PATHS = 20;

export async function writeReports(run: Run, options: Options): Promise<void> {
  await sortChanges(run, needsEveryKind(options) ? undefined : new Budget());
  for (const { reporter, file } of options.destinations) {
    const suggest: Context["suggest"] = (flags, paths) =>
      !paths && options.given.paths.length > MAX_PATHS && reporter !== "html"
        ? `the same command, with ${flags.join(" ")}`
        : commandLine(options, flags, paths);
    const canvas = file === undefined ? stdoutCanvas() : PLAIN_CANVAS;
    const report = await REPORTERS[reporter]();
    const chunks = inChunks(
      report(run, {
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

/**
 * True if all the changes must be grouped by similarity, however long it takes. Only the default
 * report on stdout may stop early, because it shows only about 120 lines of diff.
 */
function needsEveryKind({ given, destinations }: Options): boolean {
  return (
    SORTING_FLAGS.some((name) => given.has(name)) ||
    destinations.some(
      ({ reporter, file }) => reporter !== "patch" && (reporter !== "pretty" || file !== undefined),
    )
  );
}

/**
 * Sorts the run's changes into kinds (groups of similar edits), and caches the result. This is the
 * slowest part of reporting, so it shows progress and can be stopped with Ctrl-C.
 */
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
    if (run.isPartOfSuite(resolve(file)))
      throw new Error("it is part of a suite; choose another file");
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, chunks);
  } catch (error) {
    throw new UsageError(`cannot write the report ${file}: ${reasonOf(error)}`);
  }
}

/**
 * Builds a command for a report to suggest: the current one plus `flags`, optionally on `paths`.
 */
function commandLine(
  { command, given }: Options,
  flags: readonly string[],
  paths?: readonly string[],
): string {
  const isShrinking = flags.includes("--shrink");
  const repeated = [
    ...(paths ? [] : FILTER_FLAGS),
    ...CORE_FLAGS,
    ...(isShrinking ? [] : REPEAT_FLAGS),
  ];
  const base = given.text("diff");
  const words = [
    ...(base === undefined ? [] : ["--diff", base]),
    // Prefix `./` to a path that begins with a dash, which would otherwise be read as a flag.
    ...(paths ?? given.paths).map((path) => path.replace(/^-/, "./-")),
    ...repeated.flatMap((name) => given.all(name).flatMap((value) => [`--${name}`, value])),
    ...(given.has("failed") && !paths ? ["--failed"] : []),
    ...(given.has("ignore-space") && !isShrinking ? ["-w"] : []),
    // `--diff` saves nothing between runs, so the next command must repeat the `--accept` ids.
    ...(base === undefined ? [] : given.all("accept").flatMap((ids) => ["--accept", ids])),
    ...flags,
  ];
  return [howToRun(command), ...words.map(quoteForShell)].join(" ");
}

function quoteForShell(word: string): string {
  if (/^[\w./:=@+,-]+$/.test(word)) return word;
  return process.platform === "win32" ? `"${word.replaceAll('"', '\\"')}"` : quote(word);
}
