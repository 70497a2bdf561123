// Changed cases that differ from their goldens in the same way.

import type { Failure } from "../api/verdicts.js";
import { diffItems, diffWords, linesOf, textsOf } from "../changes/diff.js";
import type { Result } from "../run/results.js";

export interface Replacement {
  readonly from: string;
  readonly to: string;
}

/** One case's failures of one sort: the same thing often shows in both of its goldens. */
export interface FailedCase {
  readonly result: Result;
  readonly failure: Failure;
  readonly inOtherViews: Failure[];
}

export interface Group {
  readonly kind: Failure["kind"];
  /** For changed cases: the set of word replacements that they share. */
  readonly replacements: readonly Replacement[];
  readonly cases: readonly FailedCase[];
}

/** Largest first. Cases that did not change but failed in another way are grouped by message. */
export function groupFailures(results: readonly Result[], ignoreSpace: boolean): Group[] {
  const groups = new Map<string, Group & { cases: FailedCase[] }>();
  let inEarlierViews = new Map<string, FailedCase[]>();
  results.forEach((result, position) => {
    if (results[position - 1]?.file !== result.file) inEarlierViews = new Map();
    const hasLaterView = results[position + 1]?.file === result.file;
    for (const failure of result.failures) {
      const { kind, file, line, input, message } = failure;
      const replacements = kind === "changed" ? replacementsIn(failure, ignoreSpace) : [];
      const key = `${kind}\0${message?.split("\n")[0]}\0${replacements.map(keyOf).sort().join("\0")}`;
      const identity = `${key}\0${file}\0${line}\0${input}`;
      const twin = hasLaterView ? undefined : inEarlierViews.get(identity)?.shift();
      if (twin) {
        twin.inOtherViews.push(failure);
        continue;
      }
      const failedCase = { result, failure, inOtherViews: [] };
      if (hasLaterView) append(inEarlierViews, identity, failedCase);
      const group = groups.get(key) ?? { kind, replacements, cases: [] };
      group.cases.push(failedCase);
      groups.set(key, group);
    }
  });
  return [...groups.values()].sort((a, b) => b.cases.length - a.cases.length);
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

function keyOf({ from, to }: Replacement): string {
  return `${from}\0${to}`;
}

function replacementsIn({ expected, actual }: Failure, ignoreSpace: boolean): Replacement[] {
  const [before, after] = [linesOf(expected), linesOf(actual)];
  const replacements = new Map<string, Replacement>();
  for (const hunk of diffItems(before, after)) {
    const [old, fresh] = textsOf(hunk, before, after);
    for (const { from, fromEnd, to, toEnd } of diffWords(old, fresh)) {
      const replacement = { from: old.slice(from, fromEnd), to: fresh.slice(to, toEnd) };
      if (ignoreSpace && /^[ \t]*$/.test(replacement.from + replacement.to)) continue;
      replacements.set(keyOf(replacement), replacement);
    }
  }
  return [...replacements.values()];
}
