// The JSON report's `groups`: changed cases with the same set of word replacements.

import type { Failure, Report } from "../api/report.js";
import { diffItems, diffWords, linesOf, textsOf } from "../changes/diff.js";
import { LARGE_LENGTH } from "../changes/large.js";
import { byCase, bySuite, type Run } from "../run/results.js";

type Replacement = readonly [from: string, to: string];

/** Largest first. A case counts once if it has the same replacements in both its views. */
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
  for (const hunk of diffItems(before, after)) {
    const [old, fresh] = textsOf(hunk, before, after);
    if (old.length + fresh.length > LARGE_LENGTH) continue;
    for (const { from, fromEnd, to, toEnd } of diffWords(old, fresh)) {
      const replacement = [old.slice(from, fromEnd), fresh.slice(to, toEnd)] as const;
      if (ignoreSpace && /^[ \t]*$/.test(replacement.join(""))) continue;
      replacements.set(replacement.join("\0"), replacement);
    }
  }
  return replacements;
}
