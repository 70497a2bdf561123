// What a run's failures are about: each kind of change, and each fault that has the same headline.

import { type ChangedCase, changesOf, isOfKinds, type Kind, viewsOf } from "../run/changes.js";
import { editsOf } from "../run/edits.js";
import { byCase, bySuite, type FailedCase, isChange, type Run } from "../run/results.js";
import { clip, inline } from "./visible.js";
import { describeFailure, titleOf } from "./wording.js";

/** An example is the shortest of this many cases. */
const CANDIDATES = 200;

/** A kind with fewer cases is no more likely to be the intended change than another is. */
export const SWEEPING_CASES = 5;
const MAX_ODD = { kinds: 3, cases: 10 };

export interface Topic {
  readonly title: string;
  readonly cases: readonly FailedCase[];
  /** A fault has none. */
  readonly kind?: Kind;
}

/** The rarest first. */
export function changeTopics(run: Run): Topic[] {
  return changesOf(run).kinds.map((kind) => ({
    get title() {
      return titleOf(kind);
    },
    cases: kind.cases,
    kind,
  }));
}

/** The kinds that are far rarer than the sweep, if they are few. Where many are rare, that tells nothing. */
export function oddOnesOut(kinds: readonly Topic[]): Topic[] {
  const most = Math.min((kinds.at(-1)?.cases.length ?? 0) / SWEEPING_CASES, MAX_ODD.cases);
  const rare = kinds.filter(({ cases }) => cases.length <= most);
  return rare.length <= MAX_ODD.kinds ? rare : [];
}

/** A fault shows in each view of its case, and counts once. */
export function faultTopics({ results }: Run): Topic[] {
  const topics = new Map<string, FailedCase[]>();
  for (const suite of bySuite(results).filter((each) =>
    each.some(({ failures }) => !failures.every(isChange)),
  )) {
    for (const views of byCase(suite)) {
      const faulty = views.find(({ failure }) => !isChange(failure));
      if (!faulty) continue;
      const title = inline(clip(describeFailure(faulty.failure), 200));
      const cases = topics.get(title) ?? [];
      cases.push(faulty);
      topics.set(title, cases);
    }
  }
  return Array.from(topics, ([title, cases]) => ({ title, cases }));
}

/** A short case with few other changes, in a view that has this kind. */
export function exampleOf({ cases, kind }: Topic, ignoreSpace: boolean): FailedCase | undefined {
  if (!kind) return cases[0];
  // Lengths within a factor of four are alike, so that the first case is taken where all are small.
  const burdenOf = ({ failure, kinds }: ChangedCase): number =>
    kinds.length * 100 + Math.floor(Math.log2(Math.max(failure.actual.length, 128)) / 2);
  const best = kind.cases
    .slice(0, CANDIDATES)
    .reduce((a, b) => (burdenOf(b) < burdenOf(a) ? b : a));
  return viewWith(best, kind, ignoreSpace);
}

export function viewWith(changed: ChangedCase, kind: Kind, ignoreSpace: boolean): ChangedCase {
  const hasKind = ({ failure, next }: ChangedCase): boolean =>
    !next ||
    editsOf(failure, ignoreSpace).some(({ ladder }) => isOfKinds(ladder, new Set([kind.key])));
  return [...viewsOf(changed)].find(hasKind) ?? changed;
}

/** Whether some file is taken by several stages, so that a place alone does not name a case. */
export function hasSharedFiles({ results }: Pick<Run, "results">): boolean {
  return bySuite(results).length > new Set(results.map(({ file }) => file)).size;
}
