// A whole run: from paths to results. It writes nothing.

import { type CheckOptions, checkSuite } from "./check.js";
import { UsageError } from "./errors.js";
import { displayPath, sortNaturally } from "./files/paths.js";
import { Core, type CoreOptions } from "./pool/core.js";
import { hasFailed, type Result, type Run, summarize } from "./results.js";
import type { Discovery, Suite } from "./suites/discover.js";
import { Folders } from "./suites/folders.js";
import { groupByConfig, parseTarget, type Target } from "./suites/targets.js";
import { isUpdatable } from "./update.js";

export interface Progress {
  readonly files: number;
  readonly totalFiles: number;
  readonly failedFiles: number;
  readonly cases: number;
}

export interface RunOptions extends CheckOptions, Omit<CoreOptions, "isolate"> {
  readonly paths: readonly string[];
  readonly stage?: string;
  readonly shard?: { readonly part: number; readonly parts: number };
  /** Keeps only the suite files that it is true of. */
  readonly onlyFiles?: (path: string) => boolean;
  /** Stop at the first file that fails, or at the first that an update could not mend. */
  readonly bail?: "failure" | "fault";
  /** Look for orphans even though there is a filter. */
  readonly prune?: boolean;
  readonly onProgress?: (progress: Progress) => void;
  /** Told of each core and what it has to check, before that is done. */
  readonly onDiscovery?: (core: Core, discovery: Discovery) => Promise<void>;
}

export async function checkPaths(options: RunOptions): Promise<Run> {
  const folders = new Folders();
  const targets = (options.paths.length > 0 ? options.paths : ["."]).map(parseTarget);
  const cores: Core[] = [];
  try {
    const discoveries: Discovery[] = [];
    for (const [config, ownTargets] of groupByConfig(targets, folders, options.config)) {
      const isolate = options.repeat !== undefined || options.findLeaks;
      const starting = Core.start({ ...options, config, isolate }).then((core) => {
        cores.push(core);
        return core;
      });
      const [core, discovery] = await discoverWhileStarting(starting, config, ownTargets, folders);
      discoveries.push(discovery);
      await options.onDiscovery?.(core, discovery);
    }
    return await checkDiscoveries(cores, discoveries, folders, options);
  } finally {
    await Promise.all(cores.map((core) => core.close()));
  }
}

/** The search's libraries load while the workers start, and with no config to exclude anything, it runs too. */
async function discoverWhileStarting(
  starting: Promise<Core>,
  config: string | undefined,
  targets: readonly Target[],
  folders: Folders,
): Promise<[Core, Discovery]> {
  const surveying = import("./suites/discover.js").then(async ({ survey, discover }) => {
    const surveyed = survey(targets, folders, config, config ? (await starting).exclude : []);
    return discover(await starting, surveyed);
  });
  await Promise.allSettled([starting, surveying]);
  return [await starting, await surveying];
}

async function checkDiscoveries(
  cores: readonly Core[],
  discoveries: readonly Discovery[],
  folders: Folders,
  options: RunOptions,
): Promise<Run> {
  const { stage, grep, shard, onlyFiles } = options;
  if (stage !== undefined && !cores.some((core) => core.stageNamed(stage)))
    cores[0]?.requireStageNamed(stage);
  const found = sortNaturally(
    discoveries.flatMap(({ suites }) => suites),
    ({ path }) => path,
  );
  const wanted = found.filter(
    (suite) =>
      (stage === undefined || suite.stage === suite.core.stageNamed(stage)) &&
      (onlyFiles?.(suite.path) ?? true),
  );
  const suites = shard
    ? wanted.filter((_, index) => index % shard.parts === shard.part - 1)
    : wanted;

  const strays = new Set(discoveries.flatMap((discovery) => discovery.strays));
  const onInclude = (path: string): void => {
    strays.delete(path);
    options.onInclude?.(path);
  };
  const checked = await checkSuites(suites, { ...options, onInclude });
  for (const path of sortNaturally([...strays], String)) {
    options.onNote?.(`${displayPath(path)} matches no stage, so it is not checked`);
  }

  const unreadable = discoveries.flatMap(({ unreadableFolders }) => unreadableFolders);
  const results = [
    ...checked.flat(),
    ...unreadable.map((folder) => unreadableFolder(folder, folders)),
  ];
  const isEmptyShard = shard !== undefined && wanted.length > 0;
  if (summarize(results).cases === 0 && !results.some(({ error }) => error) && !isEmptyShard) {
    throw new UsageError(`no case selected: ${whyNothing(cores, found, wanted, options)}`);
  }

  const isFiltered = [stage, grep, shard, onlyFiles].some((filter) => filter !== undefined);
  const orphans = isFiltered && !options.prune ? [] : discoveries.flatMap((each) => each.orphans);
  return {
    results,
    orphans: sortNaturally(orphans, String).map(displayPath),
    pruned: [],
    unchecked: suites.length - checked.length,
    ignoreSpace: options.ignoreSpace ?? false,
  };
}

/** Each file's results, in order. Files are read only as the workers come to need them. */
async function checkSuites(suites: readonly Suite[], options: RunOptions): Promise<Result[][]> {
  const progress = { files: 0, totalFiles: suites.length, failedFiles: 0, cases: 0 };
  const countCases = (cases: number): void => {
    progress.cases += cases;
    options.onProgress?.(progress);
  };
  const stops = (results: readonly Result[]): boolean =>
    options.bail === "fault"
      ? !isUpdatable(results)
      : options.bail === "failure" && results.some(hasFailed);

  const checks: Promise<Result[]>[] = [];
  const finished: Result[][] = [];
  /** Collects results until `count` files are finished, and says whether to go on. */
  const collect = async (count: number): Promise<boolean> => {
    for (const check of checks.slice(finished.length, Math.max(count, 0))) {
      const results = await check;
      finished.push(results);
      if (stops(results)) return false;
    }
    return true;
  };

  for (const [index, suite] of suites.entries()) {
    const { scheduler, workers } = suite.core;
    // Cores take turns, so that no more cases run at once than there are jobs.
    const ahead = suite.core !== suites[index - 1]?.core ? 1 : options.bail ? workers : Infinity;
    if (!(await collect(index + 1 - ahead))) return finished;
    await scheduler.room();
    scheduler.onProgress = countCases;
    countCases(0);
    const check = checkSuite(suite, options);
    checks.push(check);
    // A rejection is raised when its turn comes, in `collect`.
    check.then(
      (results) => {
        progress.files++;
        if (results.some(hasFailed)) progress.failedFiles++;
      },
      () => {},
    );
  }
  await collect(suites.length);
  return finished;
}

function unreadableFolder(folder: string, folders: Folders): Result {
  const file = displayPath(folder);
  const error = `cannot search ${file}: ${folders.list(folder).problem}`;
  return { file, golden: file, stage: "", status: "error", cases: 0, failures: [], error };
}

function whyNothing(
  cores: readonly Core[],
  found: readonly Suite[],
  wanted: readonly Suite[],
  options: RunOptions,
): string {
  if (found.length === 0) {
    const patterns = new Set(
      cores.flatMap((core) => core.suiteStageNames.map((name) => `${name}*.dat`)),
    );
    return `there is no ${[...patterns].join(", ")} in ${options.paths.join(", ") || "this folder"}`;
  }
  if (wanted.length === 0) {
    return options.onlyFiles
      ? "no such file failed last time"
      : `no suite file is of the stage ${options.stage}`;
  }
  return options.grep ? `no input matches ${options.grep}` : "the suite files hold no cases";
}
