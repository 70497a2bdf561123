// The steps of a whole run, from the paths on the command line to the results:
//
//   1. find     Start a core (the code under test) for each config, and find its suites.
//               A suite is one test file, run through one stage.
//   2. check    Run the cases, and compare their outputs with the goldens.
//   3. pair     Match cases that were reworded or moved with their old expected text.
//   4. update   Write the accepted changes to the goldens, and delete orphans under `--prune`.

import { resolve } from "node:path";
import { groupBy } from "../files/counting.js";
import { UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { memoized } from "../files/memoized.js";
import { displayPath, realPath, sortNaturally } from "../files/paths.js";
import { Core, type CoreOptions } from "../pool/core.js";
import { checkSuites, type SequenceOptions } from "./check-suites.js";
import { type Discovery, discover, requireNamedFiles } from "./find/discover.js";
import { deleteOrphan, findOrphans, isPartOfSuite } from "./find/ownership.js";
import { type Filter, noteLeftOut, pickSuites, whyNothing } from "./find/pick.js";
import { configFor, folderOf, parseTargets } from "./find/targets.js";
import { pairCases } from "./pairing/pair-cases.js";
import { isOk, type Pairing, type Result, type Run, resultOf, summarize } from "./results.js";
import { noteDroppedText } from "./update/dropped-text.js";
import { dryRunUpdate, withDryRun } from "./update/dry-run.js";
import { noteCarriedText, noteConflictingText } from "./update/marked-text.js";
import type { Accept } from "./update/plan.js";
import {
  findUnselectedSharers,
  withSharing,
  withUnselectedSharers,
} from "./update/shared-goldens.js";
import { toDisk, updateGoldens } from "./update/update.js";

export interface RunOptions extends SequenceOptions {
  readonly paths: readonly string[];
  readonly core: CoreOptions;
  readonly filter: Filter;
  /** True to delete orphans (goldens whose test file is gone), even if the run has a filter. */
  readonly prune?: boolean;
  /** Called after all the suites are checked. Returns the changes to write, if any. */
  readonly choose?: (run: Run) => Promise<Accept | undefined>;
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
    const run = await check(discoveries, options);
    const needsPairs =
      !isOk(run) || options.check.writing !== undefined || run.results.some(mayHideTodoText);
    return await update(needsPairs ? await pairCases(run, discoveries) : run, options);
  } finally {
    await Promise.all(cores.map((core) => core.close()));
  }
}

/**
 * True if a selected `todo` case has no expected text, and a filter may be hiding its old entry.
 * That happens when a reworded `todo` is run alone.
 */
function mayHideTodoText({ partial, marked = [] }: Result): boolean {
  return partial === true && marked.some(({ noExpectedText }) => noExpectedText);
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
  for (const [config, ownTargets] of byConfig) {
    const core = await Core.start({ ...options.core, config, isolate });
    cores.push(core);
    // The config's `setup` may have created or removed files, so cached listings cannot be reused.
    const discovery = discover(core, ownTargets, core.info.hasSetup ? new Folders() : folders);
    await options.onDiscovery?.(discovery);
    requireNamedFiles(discovery, ownTargets);
    discoveries.push(discovery);
  }
  return discoveries;
}

async function check(discoveries: readonly Discovery[], options: RunOptions): Promise<Run> {
  const { paths, filter, check } = options;
  // Memoising the function prevents the same note from being printed twice.
  const note = check.note && memoized(check.note);
  noteLeftOut(discoveries, note);
  const { picked, unpicked } = withSharing(discoveries);
  const found = sortNaturally(picked, ({ path }) => path);
  const { wanted, suites } = pickSuites(discoveries, found, filter);

  const included = new Set<string>();
  const onInclude = (path: string): void => {
    included.add(realPath(path));
    check.onInclude?.(path);
  };
  const checked = await checkSuites(suites, { ...options, check: { ...check, note, onInclude } });
  const unmatched = discoveries.flatMap(({ byLayout, search }) =>
    byLayout.flatMap(({ withoutStage = [] }) =>
      withoutStage.filter((path) => !search.taken.has(path)),
    ),
  );
  const withoutStage = [...new Set(unmatched)].filter((path) => !included.has(realPath(path)));
  for (const path of sortNaturally(withoutStage, String))
    note?.(
      `${displayPath(path)} matches no stage, so it is not checked; begin its name with a stage's, or exclude it`,
    );

  const results = [...checked.flat(), ...discoveries.flatMap(unreadableFolders)];
  const { cases, skipped } = summarize(results);
  const isShardOfSomething = filter.shard !== undefined && wanted.length > 0;
  const hasChecked = cases > skipped || results.some(({ error, hasRun }) => error || hasRun);
  if (!hasChecked && !isShardOfSomething) {
    const why =
      cases > 0
        ? "every case is marked to be skipped"
        : whyNothing(discoveries, wanted, { paths, filter, grep: check.grep });
    throw new UsageError(`no case selected: ${why}`);
  }

  const done = suites.slice(0, checked.length);
  const unselectedSharers = findUnselectedSharers([...found, ...unpicked], done, results);
  const isFiltered = [check.grep, ...Object.values(filter)].some((each) => each !== undefined);
  return {
    ...(await withUnselectedSharers(results, unselectedSharers, check)),
    orphans: isFiltered && !options.prune ? [] : findOrphans(discoveries, note).map(displayPath),
    pruned: [],
    filesWithoutStage: withoutStage.length,
    unchecked: new Set(suites.slice(checked.length).map(({ path }) => path)).size,
    ignoreSpace: check.ignoreSpace ?? false,
    isPartOfSuite: (path) => included.has(realPath(path)) || isPartOfSuite(discoveries, path),
  };
}

async function update(run: Run, { choose, prune, check, onWrite }: RunOptions): Promise<Run> {
  const accept = await choose?.(run);
  const dryResults = accept === "all" ? [] : await dryRunUpdate(run);
  const updated = accept
    ? await updateGoldens(run, accept, toDisk(check.note, onWrite))
    : run.results;
  const results = withDryRun(updated, dryResults);
  const after = { ...run, results, ...(prune && { orphans: [], pruned: run.orphans }) };
  if (check.note) {
    noteCarriedText(after, check.note);
    noteConflictingText(after, check.note);
    await noteDroppedText(after, check.note);
  }
  for (const orphan of after.pruned) {
    deleteOrphan(orphan);
    onWrite?.(resolve(orphan));
  }
  return { ...after, results: results.map((result) => withoutPrunedText(result, after.pruned)) };
}

/**
 * Removes the links from moved `todo` and `skip` cases to their old expected text, if `--prune` has
 * deleted the golden that held it. Otherwise the report would offer to copy text that is gone.
 */
function withoutPrunedText(result: Result, pruned: readonly string[]): Result {
  const isLost = ({ from, to }: Pairing): boolean => to.isMarked && pruned.includes(from.golden);
  return { ...result, pairings: result.pairings?.filter((pairing) => !isLost(pairing)) };
}

/** Returns an error result for each folder that could not be searched for tests. */
function unreadableFolders({ search }: Discovery): Result[] {
  return [...search.unreadableFolders].map((folder) => {
    const file = displayPath(folder);
    const error = `cannot search ${file}: ${search.folders.list(folder).problem}; if it holds no tests, add it to the config's exclude`;
    return resultOf({ file, golden: file, stage: "", outcomes: [], error });
  });
}
