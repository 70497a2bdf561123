// Refuses a golden folder that holds anything but its own goldens. An update deletes every file in
// such a folder that the test did not produce, so a test file or a config there would be lost.

import { dirname } from "node:path";
import { displayPath } from "../files/paths.js";
import { memoized } from "../plain/memoized.js";
import { claimsByPrefix, type StageInfo, stageByPrefix } from "../protocol/stage-info.js";
import { DAT } from "./dat/goldens.js";
import type { FoundSuites, Suite } from "./layout.js";
import type { Search } from "./search.js";

export function withFolderClashes(
  search: Search,
  stages: readonly StageInfo[],
  found: readonly FoundSuites[],
): readonly FoundSuites[] {
  const { folders, config } = search;
  const all = found.flatMap(({ suites, unpicked }) => [...suites, ...unpicked]);
  if (!all.some(({ stage }) => stage.goldens.some(({ isFolder }) => isFolder))) return found;

  const owners = new Map<string, { suite: Suite; folder: string }>();
  const problems = new Map<Suite, string>();
  const refuse = ({ suite, folder }: { suite: Suite; folder: string }, what: string): void => {
    const advice = `change stages.${suite.stage.name}.golden, or leave the folder out of the tests with a ! glob`;
    problems.set(suite, `the golden folder ${displayPath(folder)} ${what}; ${advice}`);
  };
  for (const suite of all) {
    for (const { path: folder } of suite.goldens.filter(
      (_, at) => suite.stage.goldens[at]?.isFolder,
    )) {
      const [own, other] = [{ suite, folder }, owners.get(folders.placeOf(folder))];
      owners.set(folders.placeOf(folder), own);
      for (const each of other ? [own, other] : [])
        refuse(each, "would be shared by two tests or stages, which only a file can be");
    }
  }

  const holdersOf: (folder: string) => string[] = memoized((folder) => [
    ...(owners.has(folders.placeOf(folder)) ? [folders.placeOf(folder)] : []),
    ...(dirname(folder) === folder ? [] : holdersOf(dirname(folder))),
  ]);
  const keepOut = (path: string, what: string): void => {
    const paths = [folders.realPath(dirname(path)), dirname(folders.realPath(path))];
    for (const owner of paths.flatMap(holdersOf).flatMap((place) => owners.get(place) ?? []))
      refuse(owner, `holds ${what} ${displayPath(path)}, which an update would delete`);
  };
  for (const { goldens } of all) for (const { path } of goldens) keepOut(path, "the golden");
  for (const { path } of all) keepOut(path, "the test file");
  // The `.dat` files that the run's paths do not select have not been searched for.
  for (const { suite, folder } of stages.some(claimsByPrefix) ? owners.values() : [])
    for (const path of search.picks(suite.path) ? search.below(folder).files : [])
      if (DAT.test(path) && stageByPrefix(stages, path)) keepOut(path, "the test file");
  if (config) keepOut(config, "the config");

  const withProblem = (suite: Suite): Suite =>
    problems.has(suite) ? { ...suite, problem: problems.get(suite) } : suite;
  return found.map((each) => ({ ...each, suites: each.suites.map(withProblem) }));
}
