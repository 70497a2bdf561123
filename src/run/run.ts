// A whole run: from paths to results.

import { UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { displayPath, sortNaturally } from "../files/paths.js";
import type { Note } from "../files/read.js";
import { Core, type CoreOptions } from "../pool/core.js";
import { claimsByPrefix } from "../protocol/stage-info.js";
import { checkSuites, type SequenceOptions } from "./compare/check-all.js";
import { type Discovery, discover, type PickedSuite, requireNamedFiles } from "./find/discover.js";
import { findOrphans, isPartOfSuite } from "./find/ownership.js";
import { groupByConfig, parseTargets } from "./find/targets.js";
import { type Result, type Run, summarize } from "./results.js";
import { checkBystanders, withSharing } from "./update/bystanders.js";

export interface RunOptions extends SequenceOptions {
  readonly paths: readonly string[];
  readonly core: CoreOptions;
  readonly filter: Filter;
  /** Look for orphans even though there is a filter. */
  readonly prune?: boolean;
  /** Told of what there is to check under each config, before that is done. */
  readonly onDiscovery?: (discovery: Discovery) => Promise<void>;
  /** Writes to goldens, if anything does. The workers are still there for it. */
  readonly amend?: (run: Run) => Promise<Run>;
}

export interface Filter {
  readonly stage?: string;
  readonly shard?: { readonly part: number; readonly parts: number };
  /** Keeps only the files with a suite that failed last time. */
  readonly hasFailed?: (suite: PickedSuite) => boolean;
}

export async function checkPaths(options: RunOptions): Promise<Run> {
  const folders = new Folders();
  const { check, core: coreOptions } = options;
  const targets = parseTargets(options.paths, folders, coreOptions.config);
  const isolate = check.repeat !== undefined || check.findLeaks;
  const cores: Core[] = [];
  try {
    const discoveries: Discovery[] = [];
    for (const [config, ownTargets] of groupByConfig(targets, folders, coreOptions.config)) {
      const core = await Core.start({ ...coreOptions, config, isolate });
      cores.push(core);
      // A setup may have made or removed files.
      const discovery = discover(core, ownTargets, core.info.hasSetup ? new Folders() : folders);
      await options.onDiscovery?.(discovery);
      requireNamedFiles(discovery, ownTargets);
      discoveries.push(discovery);
    }
    const run = await checkDiscoveries(discoveries, options);
    return (await options.amend?.(run)) ?? run;
  } finally {
    await Promise.all(cores.map((core) => core.close()));
  }
}

async function checkDiscoveries(
  discoveries: readonly Discovery[],
  options: RunOptions,
): Promise<Run> {
  const { filter, check } = options;
  const note = check.note && eachOnce(check.note);
  noteForeignFolders(discoveries, note);
  for (const { notes } of discoveries.flatMap(({ byLayout }) => byLayout))
    for (const each of notes?.() ?? []) note?.(each);
  const all = sortNaturally(
    discoveries.flatMap(({ suites }) => suites),
    ({ path }) => path,
  );
  const found = check.writing ? withSharing(all) : all;
  const ofStage = suitesOfStage(discoveries, found, filter.stage);
  const wanted = onlyFailed(ofStage, found, filter);
  // A file keeps its shard, whichever others have failed.
  const suites = filter.shard ? onlyFailed(shardOf(ofStage, filter.shard), found, filter) : wanted;

  const strays = new Set(
    discoveries.flatMap(({ byLayout, search }) =>
      byLayout.flatMap(({ strays = [] }) => strays.filter((path) => !search.taken.has(path))),
    ),
  );
  const onInclude = (path: string): void => {
    strays.delete(path);
    check.onInclude?.(path);
  };
  const checked = await checkSuites(suites, { ...options, check: { ...check, note, onInclude } });
  for (const path of sortNaturally([...strays], String))
    note?.(`${displayPath(path)} matches no stage, so it is not checked`);

  const results = [...checked.flat(), ...discoveries.flatMap(unreadableFolders)];
  const { cases, skipped } = summarize(results);
  const isShardOfSomething = filter.shard !== undefined && wanted.length > 0;
  if (
    cases === skipped &&
    !results.some(({ error, hasRun }) => error || hasRun) &&
    !isShardOfSomething
  ) {
    const why =
      cases > 0 ? "every case is marked to be skipped" : whyNothing(discoveries, wanted, options);
    throw new UsageError(`no case selected: ${why}`);
  }

  const isFiltered = [check.grep, ...Object.values(filter)].some((each) => each !== undefined);
  return {
    results,
    bystanders: await checkBystanders(found, suites.slice(0, checked.length), results, check),
    orphans: isFiltered && !options.prune ? [] : findOrphans(discoveries, note).map(displayPath),
    pruned: [],
    unchecked: suites.length - checked.length,
    ignoreSpace: check.ignoreSpace ?? false,
    isPartOfSuite: (path) => isPartOfSuite(discoveries, path),
  };
}

function suitesOfStage(
  discoveries: readonly Discovery[],
  found: readonly PickedSuite[],
  name: string | undefined,
): PickedSuite[] {
  const stages = discoveries.flatMap(({ core }) =>
    name === undefined ? core.info.stages : core.stagesNamed(name),
  );
  if (name !== undefined && stages.length === 0) discoveries[0]?.core.requireStageNamed(name);
  for (const { core, search, suites } of discoveries) {
    const idle = core.info.stages.find(
      (stage) =>
        stage.files.length > 0 &&
        stages.includes(stage) &&
        !suites.some((suite) => suite.stage === stage),
    );
    if (idle && search.isWhole)
      throw new UsageError(
        `${displayPath(search.config ?? "")}: stages.${idle.name}.files matches no file: ${idle.files.join(", ")}`,
      );
  }
  return found.filter(({ stage }) => stages.includes(stage));
}

/** All the stages of a file that failed run again, since they may share its golden. */
function onlyFailed(
  suites: readonly PickedSuite[],
  found: readonly PickedSuite[],
  { hasFailed }: Filter,
): PickedSuite[] {
  const failed = hasFailed && new Set(found.filter(hasFailed).map(({ path }) => path));
  return suites.filter(({ path }) => failed?.has(path) ?? true);
}

/** It goes by the file, so that stages which share a golden are checked together. */
function shardOf(
  suites: readonly PickedSuite[],
  { part, parts }: NonNullable<Filter["shard"]>,
): PickedSuite[] {
  const paths = [...new Set(suites.map(({ path }) => path))];
  const own = new Set(paths.filter((_, index) => index % parts === part - 1));
  return suites.filter(({ path }) => own.has(path));
}

function eachOnce(note: Note): Note {
  const said = new Set<string>();
  return (message) => {
    if (!said.has(message)) note(message);
    said.add(message);
  };
}

function noteForeignFolders(discoveries: readonly Discovery[], note: Note | undefined): void {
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

function unreadableFolders({ search }: Discovery): Result[] {
  return [...search.unreadableFolders].map((folder) => {
    const file = displayPath(folder);
    const error = `cannot search ${file}: ${search.folders.list(folder).problem}`;
    return {
      file,
      golden: file,
      stage: "",
      status: "error",
      cases: 0,
      failures: [],
      verdicts: [],
      error,
    };
  });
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

function whyNothing(
  discoveries: readonly Discovery[],
  wanted: readonly PickedSuite[],
  { paths, core, filter, check }: RunOptions,
): string {
  if (discoveries.every(({ suites }) => suites.length === 0)) {
    const patterns = discoveries
      .flatMap(({ core }) => core.info.stages)
      .flatMap((stage) => (claimsByPrefix(stage) ? [`${stage.name}*.dat`] : stage.files));
    const hasConfig = discoveries.some(({ search }) => search.config !== undefined);
    if (!hasConfig && !core.exec) return howToStart(paths);
    const hint = core.exec
      ? "; --exec takes other files by name, or by a glob such as 'tests/*.c'"
      : "";
    return `there is no ${[...new Set(patterns)].join(", ")} in ${paths.join(", ") || "this folder"}${hint}`;
  }
  if (wanted.length === 0)
    return filter.hasFailed
      ? "no such file failed last time"
      : `no suite file is of the stage ${filter.stage}`;
  return check.grep ? `no input matches ${check.grep}` : "the suite files hold no cases";
}
