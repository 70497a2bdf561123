// The steps of a whole run, from the paths on the command line to the results:
//
//   1. find     Start a core (the code under test) for each config, and find its suites.
//               A suite is one test file, run through one stage.
//   2. check    Run the cases, and compare their outputs with the goldens.
//   3. pair     Match cases that were reworded or moved with their old expected text.
//   4. update   Write the accepted changes to the goldens, and delete orphans under `--prune`.

import { resolve } from "node:path";
import { UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { realPath, sortNaturally } from "../files/paths.js";
import { walk } from "../files/walk.js";
import { groupBy } from "../plain/counting.js";
import { memoized } from "../plain/memoized.js";
import { Core, type CoreOptions } from "../pool/core.js";
import { hasCaseToRun } from "./check-suite.js";
import { checkSuites, type SequenceOptions } from "./check-suites.js";
import { type Discovery, discover, type PickedSuite, requireNamedFiles } from "./find/discover.js";
import { findOrphans, isPartOfSuite } from "./find/ownership.js";
import { type Filter, noteLeftOut, pickSuites, stagesNamed, whyNothing } from "./find/pick.js";
import { configFor, folderOf, parseTargets } from "./find/targets.js";
import { datsWithoutStage, unreadableFolders } from "./find/unchecked.js";
import { pairCases } from "./pairing/pair-cases.js";
import { type Run, summarize } from "./results.js";
import type { Checked, CheckedRun } from "./update/draft.js";
import { dryRunUpdate, withDryRun } from "./update/dry-run.js";
import { deleteOrphan, sortOrphans } from "./update/prune.js";
import {
  findUnselectedSharers,
  withSharing,
  withUnselectedSharers,
} from "./update/shared-goldens.js";
import { withUnwritten } from "./update/unwritten.js";
import { type Accept, toDisk, updateGoldens } from "./update/update.js";

/** A run whose suites have been checked, and whose goldens have not been written yet. */
export type PendingRun = Omit<Run, "results"> & CheckedRun;

export interface RunOptions extends SequenceOptions {
  readonly paths: readonly string[];
  readonly core: CoreOptions;
  readonly filter: Filter;
  /** True to delete orphans (goldens whose test file is gone), even if the run has a filter. */
  readonly prune?: boolean;
  /** True to return what `--update` would write, as `Run.unwritten`. */
  readonly keepsUnwritten?: boolean;
  /** Called after all the suites are checked. Returns the changes to write, if any. */
  readonly choose?: (run: PendingRun) => Promise<Accept | undefined>;
  /** Called with the suites found under each config, before they are checked. */
  readonly onDiscovery?: (discovery: Discovery) => Promise<void>;
  /** Called with the path of each file that has been written or deleted. */
  readonly onWrite?: (path: string) => void;
}

export async function checkPaths(options: RunOptions): Promise<Run> {
  // The workers stay open until the end, because an update uses them to parse the new text of a
  // file and verify it before writing.
  const cores: Core[] = [];
  try {
    const discoveries = await find(options, cores);
    const { check: given, filter } = options;
    // Memoising the function prevents the same note from being printed twice.
    const note = given.note && memoized(given.note);
    const namedStages = filter.stages && stagesNamed(discoveries, filter.stages);
    const settled = { ...options, check: { ...given, note, namedStages } };
    const run = await check(discoveries, settled);
    const orphans = isGate(options) || options.prune ? findOrphans(discoveries, note) : [];
    const { results, unwritten } = await update(
      { ...run, results: await pairCases(run.results, discoveries) },
      settled,
    );
    return prune(
      { ...run, results, unwritten, orphans: await sortOrphans(orphans, results, discoveries) },
      options,
    );
  } finally {
    await Promise.all(cores.map((core) => core.close()));
  }
}

/** Calls `use` with the suites that a run would check. No `setup` command is run. */
export async function withSuites<T>(
  options: RunOptions,
  use: (suites: readonly PickedSuite[]) => Promise<T>,
): Promise<T> {
  const cores: Core[] = [];
  try {
    const discoveries = await find({ ...options, core: { ...options.core, isSetUp: true } }, cores);
    const found = sortNaturally(withSharing(discoveries).picked, ({ path }) => path);
    const { wanted, suites } = pickSuites(discoveries, found, options.filter);
    if (wanted.length > 0) return await use(suites);
    const why = whyNothing(discoveries, wanted, { ...options, grep: options.check.grep });
    throw new UsageError(`no case selected: ${why}`);
  } finally {
    await Promise.all(cores.map((core) => core.close()));
  }
}

/**
 * True if the run must fail for what belongs to no suite, such as an orphan. A filtered run is
 * about particular cases, so it need not. Of several shards, the first takes on this duty.
 */
function isGate({ check, filter: { stages, hasFailed, shard } }: RunOptions): boolean {
  return !check.grep && !stages && !hasFailed && (shard?.part ?? 1) === 1;
}

/**
 * Loads the code under test (a `Core`) for each config, and finds that config's suites. Each `Core`
 * is added to `cores` at once, so that the caller can close it even if this function throws.
 */
async function find(options: RunOptions, cores: Core[]): Promise<Discovery[]> {
  const folders = new Folders();
  const targets = parseTargets(options.paths, folders, options.core.config);
  const isolate = options.check.repeat !== undefined || options.check.findLeaks;
  const discoveries: Discovery[] = [];
  const byConfig = groupBy(targets, (each) =>
    configFor(folderOf(each), folders, options.core.config),
  );
  // While a worker loads the config, list the first folder. That loads the code for searching too.
  const first = targets.find(({ isFolder }) => isFolder);
  if (first) setImmediate(() => walk(folders, first.path, () => false));
  for (const [config, ownTargets] of byConfig) {
    const core = await Core.start({ ...options.core, config, isolate });
    cores.push(core);
    // The config's `setup` may have created or removed files, so cached listings cannot be reused.
    const view = core.info.hasSetup ? new Folders() : folders;
    const discovery = discover(core, ownTargets, view, !options.check.writing && !options.prune);
    await options.onDiscovery?.(discovery);
    requireNamedFiles(discovery, ownTargets);
    discoveries.push(discovery);
  }
  return discoveries;
}

async function check(discoveries: readonly Discovery[], options: RunOptions): Promise<PendingRun> {
  const { paths, filter, check } = options;
  noteLeftOut(discoveries, check.note);
  const { picked, unpicked } = withSharing(discoveries);
  const found = sortNaturally(picked, ({ path }) => path);
  const { wanted, suites } = pickSuites(discoveries, found, filter);

  const isOneFile = suites.every(({ path }) => path === suites[0]?.path);
  const included = new Set<string>();
  const onInclude = (path: string): void => {
    included.add(realPath(path));
    check.onInclude?.(path);
  };
  const checked = await checkSuites(suites, {
    ...options,
    check: { ...check, onInclude, isOneFile },
  });
  const results: Checked[] = [...checked.flat(), ...discoveries.flatMap(unreadableFolders)];
  const { cases, skipped } = summarize(results);
  const hasChecked =
    cases > skipped || results.some(({ error, suite }) => error || suite?.hasSkippedItself);
  // A shard may be empty, so long as some other shard has a case to run.
  if (!hasChecked && !(filter.shard && (await hasCaseToRun(wanted, check)))) {
    const why =
      cases > 0
        ? "every case is marked to be skipped"
        : whyNothing(discoveries, wanted, { paths, filter, grep: check.grep });
    throw new UsageError(`no case selected: ${why}`);
  }

  const done = suites.slice(0, checked.length);
  const unselectedSharers = findUnselectedSharers([...found, ...unpicked], done, results);
  const withoutStage = isGate(options) ? discoveries.flatMap(datsWithoutStage) : [];
  return {
    ...(await withUnselectedSharers([...results, ...withoutStage], unselectedSharers, check)),
    orphans: [],
    pruned: [],
    filesWithoutStage: withoutStage.length,
    unchecked: new Set(suites.slice(checked.length).map(({ path }) => path)).size,
    ignoreSpace: check.ignoreSpace ?? false,
    isPartOfSuite: (path) => included.has(realPath(path)) || isPartOfSuite(discoveries, path),
  };
}

async function update(
  run: PendingRun,
  { choose, check, onWrite, keepsUnwritten, filter }: RunOptions,
): Promise<Pick<Run, "results" | "unwritten">> {
  const accept = await choose?.(run);
  if (keepsUnwritten) return withUnwritten(run, filter.shard !== undefined, check.note);
  const dryResults = accept === "all" ? [] : await dryRunUpdate(run);
  const writer = toDisk(check.note, onWrite);
  const updated = accept ? await updateGoldens(run, accept, writer) : run.results;
  const results = withDryRun(updated, dryResults);
  if (accept !== "all") return { results };

  // New `want` lines push a `.dat` file's cases down, which changes any output with a line number.
  const shifted = results.flatMap(
    ({ update, draft }) => (update?.movedTexts && draft?.run.suite) || [],
  );
  const again = shifted.map(({ path, core }) =>
    discover(core, [{ path, isFolder: false }], new Folders()).suites.slice(0, 1),
  );
  const isWhole = !check.grep && shifted.every(({ lines }) => !lines);
  const rechecked = isWhole ? (await checkSuites(again.flat(), { check })).flat() : [];
  // Whatever else still fails was left alone on purpose, such as a reworded case's new status.
  const shifts = rechecked
    .flatMap(({ failures }) => failures)
    .filter(({ kind, exitStatus }) => kind === "changed" && !exitStatus);
  await updateGoldens({ results: rechecked, unselectedSharers: [] }, new Set(shifts), writer);
  return { results };
}

function prune(run: Run, { prune: isWanted, onWrite }: RunOptions): Run {
  if (!isWanted) return run;
  const pruned = run.orphans.flatMap(({ path, keptBecause }) => (keptBecause ? [] : path));
  for (const orphan of pruned) {
    deleteOrphan(orphan);
    onWrite?.(resolve(orphan));
  }
  return { ...run, pruned, orphans: run.orphans.filter(({ keptBecause }) => keptBecause) };
}
