// Reports the places that may hold tests, but whose tests cannot run: a folder that cannot be read,
// and a `.dat` that no stage takes. Each fails the run.

import { orUndefined } from "../../files/errors.js";
import { displayPath, isAtOrBelow, realPath, sortNaturally } from "../../files/paths.js";
import { readCases } from "../../layouts/dat/dat-file.js";
import { claimsByPrefix } from "../../protocol/stage-info.js";
import { type Result, resultOf } from "../results.js";
import { type Discovery, wholeProjectOf } from "./discover.js";

export function unreadableFolders({ search }: Discovery): Result[] {
  return [...search.unreadableFolders].map((folder) =>
    errorAt(
      folder,
      `cannot search ${displayPath(folder)}: ${search.folders.list(folder).problem}; if it holds no tests, add it to the config's exclude`,
    ),
  );
}

/** A `.dat` is not reported if another layout uses it, or if a suite includes it with `%include`. */
export function datsWithoutStage(discovery: Discovery): Result[] {
  const { search, core, byLayout } = discovery;
  if (search.datsWithoutStage.size === 0) return [];
  const included = wholeProjectOf(discovery).suites.flatMap(({ path, stage }) =>
    stage.layout === "dat" ? (orUndefined(() => readCases(path, stage).includes) ?? []) : [],
  );
  const [, ...otherLayouts] = byLayout;
  const used = new Set(
    [...included, ...otherLayouts.flatMap(({ owned }) => owned())].map(realPath),
  );
  const unused = [...search.datsWithoutStage].filter(
    (path) => !isAtOrBelow(used, realPath(path)) && !search.taken.has(path),
  );
  const names = core.info.stages.filter(claimsByPrefix).map(({ name }) => name);
  return sortNaturally(unused, String).map((path) =>
    errorAt(
      path,
      `${displayPath(path)} matches no stage, so it is not run; begin its name with one of ${names.join(", ")}, or add it to the config's exclude`,
    ),
  );
}

function errorAt(path: string, error: string): Result {
  const file = displayPath(path);
  return resultOf({ file, golden: file, stage: "", outcomes: [], error });
}
