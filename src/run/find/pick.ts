// Applies `--stage`, `--failed` and `--shard` to the suites that were found, and explains why if
// nothing is left to check.

import { UsageError } from "../../files/errors.js";
import { displayPath, sortNaturally } from "../../files/paths.js";
import type { Note } from "../../files/read.js";
import { claimsByPrefix, type StageInfo } from "../../protocol/stage-info.js";
import type { Discovery, PickedSuite } from "./discover.js";

export interface Filter {
  readonly stages?: readonly string[];
  readonly shard?: { readonly part: number; readonly parts: number };
  /** For `--failed`: returns true if the suite failed in the previous run. */
  readonly hasFailed?: (suite: PickedSuite) => boolean;
}

/**
 * Applies the filter. Returns the `suites` to check, and as `wanted`, those that would be checked
 * without `--shard`.
 */
export function pickSuites(
  discoveries: readonly Discovery[],
  found: readonly PickedSuite[],
  filter: Filter,
): Record<"wanted" | "suites", PickedSuite[]> {
  const stages = stagesNamed(discoveries, filter.stages);
  for (const discovery of discoveries) requireMatches(discovery, stages);
  const ofStage = found.filter(({ stage }) => stages.includes(stage));
  const wanted = onlyFailed(ofStage, found, filter);
  // Shard before applying `--failed`, so that a file's shard does not depend on which files failed.
  const suites = filter.shard ? onlyFailed(shardOf(ofStage, filter.shard), found, filter) : wanted;
  return { wanted, suites };
}

/** Returns the stages that `--stage` names, in every config. With no names, returns all of them. */
export function stagesNamed(
  discoveries: readonly Discovery[],
  names: readonly string[] | undefined,
): StageInfo[] {
  if (!names) return discoveries.flatMap(({ core }) => core.info.stages);
  return names.flatMap((name) => {
    const stages = discoveries.flatMap(({ core }) => core.stagesNamed(name));
    if (stages.length === 0) discoveries[0]?.core.requireStageNamed(name);
    return stages;
  });
}

/**
 * Throws if a stage has no test file, or if one of its globs matches nothing. Tests that have moved
 * away from their glob would otherwise stop running, with nothing to show it.
 */
function requireMatches({ core, search, suites }: Discovery, stages: readonly StageInfo[]): void {
  if (!search.isWhole) return;
  for (const stage of core.info.stages) {
    if (stage.files.length === 0 || !stages.includes(stage)) continue;
    const paths = suites.flatMap((suite) => (suite.stage === stage ? suite.path : []));
    const idle = paths.length === 0 ? stage.files : search.idleGlobs(stage, paths);
    if (idle.length > 0)
      throw new UsageError(
        `${displayPath(search.config ?? "")}: stages.${stage.name}.files matches no file: ${idle.join(", ")}`,
      );
  }
}

/**
 * Applies `--failed`. If a file failed in any stage, it runs again in all its stages, because they
 * may share a golden.
 */
function onlyFailed(
  suites: readonly PickedSuite[],
  found: readonly PickedSuite[],
  { hasFailed }: Filter,
): PickedSuite[] {
  const failed = hasFailed && new Set(found.filter(hasFailed).map(({ path }) => path));
  return suites.filter(({ path }) => failed?.has(path) ?? true);
}

/**
 * Returns the suites in one shard. All the stages of a file go in the same shard, so that stages
 * which share a golden are checked together.
 */
function shardOf(
  suites: readonly PickedSuite[],
  { part, parts }: NonNullable<Filter["shard"]>,
): PickedSuite[] {
  const paths = [...new Set(suites.map(({ path }) => path))];
  const own = new Set(paths.filter((_, index) => index % parts === part - 1));
  return suites.filter(({ path }) => own.has(path));
}

/** Tells the user what the search left out, such as folders that have their own config. */
export function noteLeftOut(discoveries: readonly Discovery[], note: Note | undefined): void {
  const checked = new Set(discoveries.flatMap(({ search }) => search.roots));
  const left = discoveries
    .flatMap(({ search }) => [...search.foreignFolders])
    .filter((folder) => !checked.has(folder));
  const names = sortNaturally([...new Set(left)], String)
    .map(displayPath)
    .join(", ");
  if (left.length === 1)
    note?.(`${names} has a config of its own, so it is checked only if it is named`);
  if (left.length > 1)
    note?.(`${names} have configs of their own, so they are checked only if they are named`);
}

function howToStart(paths: readonly string[]): string {
  return `there is no regtest.config.* here, and no suite for the built-in BASIC core in ${paths.join(", ") || "this folder"}

To start, do one of these:
  Run a program on each file, and record what it prints:
    regtest --exec './mycc {file}' 'tests/*.c' --update
  Or write that in a regtest.config.mjs, and run regtest --update:
    export default { stages: { compile: { files: "tests/*.c", command: "./mycc {file}" } } };
  Or keep the runner that you have, and see what has changed in its goldens:
    regtest --diff HEAD`;
}

/** Returns the explanation for the error "no case selected". */
export function whyNothing(
  discoveries: readonly Discovery[],
  wanted: readonly PickedSuite[],
  {
    paths,
    filter,
    grep,
  }: { paths: readonly string[]; filter: Filter; grep: readonly RegExp[] | undefined },
): string {
  if (discoveries.every(({ suites }) => suites.length === 0)) {
    const patterns = discoveries
      .flatMap(({ core }) => core.info.stages)
      .flatMap((stage) => (claimsByPrefix(stage) ? [`${stage.name}*.dat`] : stage.files));
    const hasConfig = discoveries.some(({ search }) => search.config !== undefined);
    const hasExec = discoveries.some(({ core }) => core.options.exec);
    if (!hasConfig && !hasExec) return howToStart(paths);
    const hint = hasExec
      ? "; --exec takes other files by name, or by a glob such as 'tests/*.c'"
      : "";
    return `there is no ${[...new Set(patterns)].join(", ")} in ${paths.join(", ") || "this folder"}${hint}`;
  }
  if (wanted.length === 0)
    return filter.hasFailed
      ? "none of the selected files failed last time; run without --failed to check them"
      : `none of the selected files belongs to the stage ${filter.stages?.join(" or ")}`;
  return grep ? `no input matches ${grep.join(" or ")}` : "the suite files hold no cases";
}
