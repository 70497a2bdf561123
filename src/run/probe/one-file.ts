// Opens a single test file to run its cases without checking any golden. This is used by `-t`,
// which prints their output, and by `--shrink`.

import { dirname } from "node:path";
import { UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import type { Note } from "../../files/read.js";
import type { Target } from "../../layouts/search.js";
import { Core, type CoreOptions } from "../../pool/core.js";
import { stageByPrefix } from "../../protocol/stage-info.js";
import { type OpenSuite, openSuite } from "../execute/open-suite.js";
import { discover, noStageFor, type PickedSuite } from "../find/discover.js";
import { configFor } from "../find/targets.js";

export interface OneFileOptions {
  readonly core: CoreOptions;
  readonly stage?: string;
  readonly note?: Note;
}

/**
 * Loads the code under test, opens the file, calls `use`, and then shuts the workers down. `use`
 * receives one suite for each stage that matches the file, or only for the stage named in
 * `options`.
 */
export async function withFile<T>(
  target: Target,
  options: OneFileOptions,
  use: (suites: readonly [OpenSuite, ...OpenSuite[]]) => Promise<T>,
): Promise<T> {
  const folders = new Folders();
  const core = await Core.start({
    ...options.core,
    config: configFor(dirname(target.path), folders, options.core.config),
  });
  try {
    const suites = suitesOf(core, target, options.stage, folders);
    const [first, ...others] = await Promise.all(
      suites.map((suite) => openSuite({ ...suite, problem: undefined }, { note: options.note })),
    );
    if (!first) throw noStageFor(core, target.path);
    return await use([first, ...others]);
  } finally {
    await core.close();
  }
}

/**
 * Returns the suites for one file. A file that belongs to no stage is run with the stage given by
 * `--stage`. Without that flag, the start of the file's name picks the stage: `parse-bug.tmp` would
 * use a stage called `parse`.
 */
function suitesOf(
  core: Core,
  target: Target,
  name: string | undefined,
  folders: Folders,
): PickedSuite[] {
  const { path, line, isFolder } = target;
  if (isFolder) throw new UsageError(`${displayPath(path)} is a folder, and not a file`);
  const { suites } = discover(core, [target], folders);
  const own = suites.filter(({ stage }) =>
    name === undefined ? !stage.isFallback : core.stagesNamed(name).includes(stage),
  );
  if (own.length > 0) return own;
  const stage =
    name === undefined ? stageByPrefix(core.info.stages, path) : core.requireStageNamed(name);
  return stage
    ? [{ path, stage, core, goldens: [], lines: line === undefined ? undefined : [line] }]
    : [...suites];
}
