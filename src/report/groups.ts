// Computes the JSON report's `groups`: changed cases, grouped by the set of words replaced in them.
// For example, all cases whose only change is `load` to `ld` form the group
// `{ count: 60, from: "load", to: "ld" }`.

import type { Failure, Report } from "../api/report.js";
import { diffItems, linesOf } from "../changes/diff.js";
import { LARGE_LENGTH } from "../changes/large.js";
import { byCase, bySuite, type Run } from "../run/results.js";

const WORD = /([\p{L}\p{N}\p{M}_]+|[^ \t\n])/u;

type Replacement = readonly [from: string, to: string];

/**
 * Groups the changed cases by which words were replaced in them, such as `load` by `ld`. The
 * largest group comes first. A case with the same replacements in two goldens is counted once.
 */
export function groupsOf({ results, ignoreSpace }: Run): Report["groups"] {
  const groups = new Map<string, { count: number; from: string; to: string }>();
  for (const suite of bySuite(results)) {
    for (const views of byCase(suite)) {
      const counted = new Set<string>();
      for (const { failure } of views.filter((each) => each.failure.kind === "changed")) {
        const replacements = replacementsIn(failure, ignoreSpace);
        const key = [...replacements.keys()].sort().join("\0");
        const side = (at: 0 | 1): string =>
          Array.from(replacements.values(), (each) => each[at]).join(", ");
        const group = groups.get(key) ?? { count: 0, from: side(0), to: side(1) };
        if (!counted.has(key)) group.count++;
        counted.add(key);
        groups.set(key, group);
      }
    }
  }
  return [...groups.values()].sort((a, b) => b.count - a.count);
}

function replacementsIn(
  { expected, actual }: Failure,
  ignoreSpace: boolean,
): Map<string, Replacement> {
  const [before, after] = [linesOf(expected), linesOf(actual)];
  const replacements = new Map<string, Replacement>();
  for (const { from, fromEnd, to, toEnd } of diffItems(before, after)) {
    const ending = fromEnd - from === toEnd - to ? "" : "\n";
    const join = (lines: string[]): string => (lines.length > 0 ? lines.join("\n") + ending : "");
    const [old, fresh] = [join(before.slice(from, fromEnd)), join(after.slice(to, toEnd))];
    if (old.length + fresh.length > LARGE_LENGTH) continue;
    for (const replacement of changedWords(old, fresh))
      if (!ignoreSpace || !/^[ \t]*$/.test(replacement.join("")))
        replacements.set(replacement.join("\0"), replacement);
  }
  return replacements;
}

/**
 * Returns the replacements that turn `before` into `after`, as pairs of old and new text. Each text
 * is split into an array with white space at even indexes and words at odd indexes, so word number
 * `n` is at index `2 * n + 1`.
 */
export function changedWords(before: string, after: string): Replacement[] {
  const [old, fresh] = [before.split(WORD), after.split(WORD)];
  const wordsIn = (parts: string[]): string[] => parts.filter((_, at) => at % 2 === 1);
  const found: Replacement[] = [];
  let [at, freshAt] = [0, 0];
  const compareUpTo = (end: number): void => {
    for (; at < end; at++, freshAt++)
      if (old[at] !== fresh[freshAt]) found.push([old[at] ?? "", fresh[freshAt] ?? ""]);
  };
  for (const { from, fromEnd, to, toEnd } of diffItems(wordsIn(old), wordsIn(fresh))) {
    if (fromEnd - from === toEnd - to) continue;
    // Adding or removing words also adds or removes the white space around them. Skip that white
    // space, so that it is not reported as a separate replacement.
    compareUpTo(2 * from);
    const [gone, come] = [old.slice(2 * from + 1, 2 * fromEnd), fresh.slice(2 * to + 1, 2 * toEnd)];
    found.push([gone.join(""), come.join("")]);
    [at, freshAt] = [2 * fromEnd + 1, 2 * toEnd + 1];
  }
  compareUpTo(old.length);
  return found;
}
