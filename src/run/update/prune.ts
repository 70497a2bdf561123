// Decides which orphans `--prune` may delete. An orphan is often the golden of a test that was only
// renamed, and then it is the one record of what that test should print. So it is kept:
//
// - while it is paired with a case whose new golden has not been written;
// - while its stage has a case with no expected text and no output to pair it by, as when the case
//   is marked, has crashed, was not selected, or is in a `.dat` that no stage takes;
// - while the test that it is named after is beside it, and has only fallen out of its stage's globs;
// - always, if it merely fits a stage's template, and so may not be a golden at all.

import { rmSync } from "node:fs";
import { FileError, reasonOf, UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath, isFile } from "../../files/paths.js";
import type { Stray } from "../../layouts/layout.js";
import { groupBy } from "../../plain/counting.js";
import { hasNamedOutputs, type StageInfo } from "../../protocol/stage-info.js";
import { Execution } from "../execute/execution.js";
import { openSuite } from "../execute/open-suite.js";
import { type Discovery, type PickedSuite, wholeProjectOf } from "../find/discover.js";
import { mayBeGoldenOf } from "../find/ownership.js";
import { datsWithoutStage } from "../find/unchecked.js";
import { bySuite, hasFailed, isChange, type Orphan, type Result } from "../results.js";

const UNSURE =
  "it may not be a golden, so --prune leaves it; delete it, or add it to the config's exclude";

/** `results` are those of this run, after any update. */
export async function sortOrphans(
  strays: readonly Stray[],
  results: readonly Result[],
  discoveries: readonly Discovery[],
): Promise<Orphan[]> {
  const pending = new Map<string, string>();
  for (const { pairings = [], outcomes } of strays.length > 0 ? results : [])
    for (const { index, from, change } of pairings)
      if (outcomes[index]?.is === "failed")
        pending.set(
          from.golden,
          `it has the old output of ${change.file}:${change.line}, so --prune keeps it until that case is updated`,
        );

  const waiting = new Map<StageInfo, string>();
  // A renamed test's goldens are paired one by one, and the one that has changed may not be.
  const renaming = new Set(
    results.flatMap(({ pairings = [], stage }) =>
      pairings.some(({ from }) => pending.has(from.golden)) ? stage : [],
    ),
  );
  for (const { stage } of strays)
    if (stage && renaming.has(stage.name) && hasNamedOutputs(stage))
      waiting.set(
        stage,
        "a renamed test of its stage may need it, so --prune keeps it until that test is updated",
      );
  const checked = new Map(
    bySuite(results).map((suite) => [`${suite[0].stage} ${suite[0].file}`, suite]),
  );
  for (const discovery of discoveries) {
    const mayOwn = (stage: StageInfo): boolean =>
      strays.some((each) => each.isSurelyGolden && mayBeGoldenOf(stage, each));
    const stages = discovery.core.info.stages.filter(mayOwn);
    // The update may have written new goldens, so the folders must be listed again.
    const suites = stages.length > 0 ? wholeProjectOf(discovery, new Folders()).suites : [];
    const [stageless] = stages.length > 0 ? datsWithoutStage(discovery) : [];
    for (const stage of stages.filter(({ layout }) => stageless && layout === "dat"))
      waiting.set(
        stage,
        `it may be that of ${stageless?.file}, which no stage takes, so --prune keeps it`,
      );
    for (const suite of suites) {
      const { stage, path } = suite;
      if (!stages.includes(stage) || waiting.has(stage)) continue;
      const place = await findCaseWithoutText(
        suite,
        checked.get(`${stage.name} ${displayPath(path)}`),
      );
      if (!place) continue;
      const reason = `${place} has no expected text, and this may be it, so --prune keeps it; give that case its text, or delete this by hand`;
      waiting.set(stage, reason);
    }
  }
  return Array.from(
    groupBy(strays, ({ path }) => displayPath(path)),
    ([path, alike]) => {
      const [, wait] =
        [...waiting].find(([stage]) => alike.some((each) => mayBeGoldenOf(stage, each))) ?? [];
      const isSure = alike.some(({ isSurelyGolden }) => isSurelyGolden);
      const reason = pending.get(path) ?? alike.map(describeIdleTest).find(Boolean);
      return { path, keptBecause: reason ?? (isSure ? wait : UNSURE) };
    },
  );
}

function describeIdleTest({ path, stage }: Stray): string | undefined {
  const test = path.slice(0, -`.${stage?.name}.txt`.length);
  if (!stage || path !== `${test}.${stage.name}.txt` || !isFile(test)) return undefined;
  return `its test ${displayPath(test)} is there, but stages.${stage.name}.files does not match it, so --prune keeps it; correct that glob, or delete this by hand`;
}

/** Returns the `FILE:LINE` of a case that has neither an expected text nor an output in this run. */
async function findCaseWithoutText(
  suite: PickedSuite,
  results: readonly Result[] | undefined,
): Promise<string | undefined> {
  const [result] = results ?? [];
  if (result && !hasFailed(result) && !result.marked && !result.suite?.isPartial) return undefined;
  try {
    const { cases, marks, goldens, job } = await openSuite(suite, {});
    const execution = new Execution(job);
    const comparison = goldens((view) => execution.outputs(view))[0]?.compare(marks, undefined);
    for (const { index, expected } of comparison?.caseTexts() ?? []) {
      const outcome = result?.outcomes[index];
      const hasOutput =
        outcome?.is === "passed" || (outcome && "failure" in outcome && isChange(outcome.failure));
      const hasText = suite.stage.isFilePerCase
        ? suite.goldens.some(({ exists }) => exists) || !suite.stage.hasGolden
        : expected !== undefined;
      if (hasText || hasOutput) continue;
      const { file, line } = cases.placeOf(index);
      return `${file}:${line}`;
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return suite.goldens.some(({ exists }) => exists) ? undefined : displayPath(suite.path);
  }
}

export function deleteOrphan(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch (error) {
    throw new UsageError(`cannot delete ${displayPath(path)}: ${reasonOf(error)}`);
  }
}
