// A whole run: from paths to results. It writes nothing.

import { UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { displayPath, sortNaturally } from "../files/paths.js";
import { Core, type CoreOptions } from "../pool/core.js";
import type { Discovery, Suite } from "./discover.js";
import { type Result, type Run, summarize } from "./results.js";
import { checkSuites, type SequenceOptions } from "./sequence.js";
import { groupByConfig, parseTargets, type Target } from "./targets.js";

export interface RunOptions extends SequenceOptions, Omit<CoreOptions, "isolate"> {
  readonly paths: readonly string[];
  readonly stage?: string;
  readonly shard?: { readonly part: number; readonly parts: number };
  /** Keeps only the suite files that it is true of. */
  readonly onlyFiles?: (path: string) => boolean;
  /** Look for orphans even though there is a filter. */
  readonly prune?: boolean;
  /** Told of each core and what it has to check, before that is done. */
  readonly onDiscovery?: (core: Core, discovery: Discovery) => Promise<void>;
}

export async function checkPaths(options: RunOptions): Promise<Run> {
  const folders = new Folders();
  const targets = parseTargets(options.paths);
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
  const surveying = import("./discover.js").then(async ({ survey, discover }) => {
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
