// Follows cases that were reworded or moved, much as git follows renamed files. After the goldens
// have been compared, each expected text that has lost its case is paired with a similar case that
// has no expected text. Only cases of the same stage are paired, but they may be in different
// files.
//
//   golden entry with no case     case with no entry     reported as
//   print 1                       say 1                  one change: print → say
//   x = 2                         (nothing similar)      removed
//
// Pairing never affects whether a case passes. It lets a report show a regression in a case that
// has moved, which would otherwise hide among the added cases.

import { findMovedFiles, type Others } from "../../changes/moved-files.js";
import { findRenames } from "../../changes/renames.js";
import { orUndefined } from "../../files/errors.js";
import { displayPath } from "../../files/paths.js";
import { groupBy } from "../../plain/counting.js";
import { memoized } from "../../plain/memoized.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import { type Discovery, wholeProjectOf } from "../find/discover.js";
import { findOrphans, mayBeGoldenOf } from "../find/ownership.js";
import type { Checked } from "../update/draft.js";
import { readLeftovers, textIn } from "./leftovers.js";
import { withPairings } from "./pairings.js";
import { type NewCase, type OldEntry, unmatchedIn } from "./unmatched.js";

/** How many other goldens are read, and how much of each, to learn which words are common. */
const SAMPLE = { goldens: 1000, bytes: 1 << 20 };

/** Returns the results with each reworded or moved case shown as one change. */
export async function pairCases(
  results: readonly Checked[],
  discoveries: readonly Discovery[],
): Promise<readonly Checked[]> {
  const byStage = groupBy(results.filter(mayBeUnmatched), ({ draft }) => draft?.run.suite.stage);
  const partners = new Map<NewCase, OldEntry>();
  for (const discovery of discoveries) {
    const wholeOf = memoized((own: Discovery) => wholeProjectOf(own));
    const orphansOf = memoized((whole: Discovery) => findOrphans([whole]));
    for (const stage of discovery.core.info.stages) {
      // Each output, such as stdout and stderr, is paired on its own.
      for (const [output, own] of groupBy(
        byStage.get(stage) ?? [],
        ({ draft }) => draft?.golden.output,
      )) {
        if (!own.some(mayLackText)) continue;
        const unmatched = own.map(unmatchedIn);
        const come = unmatched.flatMap((each) => each.come);
        if (come.length === 0) continue;
        const whole = wholeOf(discovery);
        const orphans = orphansOf(whole).filter(
          (each) => mayBeGoldenOf(stage, each) && each.output === output,
        );
        const gone = [
          ...unmatched.flatMap((each) => each.gone),
          ...readLeftovers(orphans, stage, own),
        ];
        if (gone.length === 0) continue;
        const found = stage.isFilePerCase
          ? findMovedFiles(gone, come, othersIn(whole, stage), (text) => plainFormOf(text, stage))
          : findRenames(gone, come);
        for (const [fresh, old] of found) partners.set(fresh, old);
      }
    }
  }
  return partners.size === 0 ? results : withPairings(results, partners);
}

/** An inline case moves together with its expected text, so there is nothing to pair. */
function mayBeUnmatched(result: Checked): boolean {
  const { draft, failures, suite } = result;
  if (!draft || draft.run.suite.stage.layout === "inline") return false;
  // A filter can hide the `removed` failure of an old entry.
  return (
    mayLackText(result) ||
    suite?.isPartial === true ||
    failures.some(({ kind }) => kind === "removed")
  );
}

function mayLackText({ draft, failures, onDisk, suite }: Checked): boolean {
  if (onDisk === "missing") return true;
  const isUnsettled = failures.length > 0 || draft?.run.marks.size !== 0;
  if (suite?.isFilePerCase) return onDisk === "needless" && isUnsettled;
  return (
    draft?.run.marks.size !== 0 ||
    failures.some(({ kind }) => kind !== "changed" && kind !== "removed")
  );
}

/** A golden that was written by hand or by another tool is laid out unlike the same JSON output. */
function plainFormOf(text: string, { normalizesJson, omit }: StageInfo): string {
  const sorted = (key: string, value: unknown): unknown => {
    if (omit.includes(key)) return undefined;
    const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
    return isObject
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  };
  return (normalizesJson && orUndefined(() => JSON.stringify(JSON.parse(text), sorted, 1))) || text;
}

function othersIn({ suites }: Discovery, stage: StageInfo): Others {
  const paths = suites
    .flatMap((suite) => (suite.stage === stage ? suite.goldens : []))
    .flatMap(({ path, exists }) => (exists ? path : []));
  const step = Math.ceil(paths.length / SAMPLE.goldens);
  const sample = paths.filter((_, at) => at % step === 0);
  return {
    paths: paths.map(displayPath),
    texts: () => sample.flatMap((path) => textIn(path, stage, SAMPLE.bytes) ?? []),
  };
}
