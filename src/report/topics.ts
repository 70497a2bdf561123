// A run's faults, by their headlines, and what else the reporters ask of its cases.

import { groupBy } from "../files/counting.js";
import { type ChangedCase, isOfKind, type Kind } from "../kinds/changes.js";
import { editsOf } from "../kinds/edits.js";
import { byCase, bySuite, type FailedCase, isChange, type Run } from "../run/results.js";
import { clip, inline } from "./visible.js";
import { describeFailure } from "./wording.js";

export interface Topic {
  readonly title: string;
  readonly cases: readonly FailedCase[];
}

/** A fault shows in each view of its case, and counts once. */
export function faultTopics({ results }: Run): Topic[] {
  const faulty = bySuite(results)
    .filter((suite) => suite.some(({ failures }) => !failures.every(isChange)))
    .flatMap((suite) => [...byCase(suite)])
    .flatMap((views) => views.find(({ failure }) => !isChange(failure)) ?? []);
  const topics = groupBy(faulty, ({ failure }) => inline(clip(describeFailure(failure), 200)));
  return Array.from(topics, ([title, cases]) => ({ title, cases }));
}

/** The view of a case that has this kind. */
export function viewWith(changed: ChangedCase, kind: Kind, ignoreSpace: boolean): ChangedCase {
  const { failure, next } = changed;
  return !next || editsOf(failure, ignoreSpace).some((edit) => isOfKind(edit, kind))
    ? changed
    : next;
}

/** Whether some file is taken by several stages, so that a place alone does not name a case. */
export function hasSharedFiles({ results }: Pick<Run, "results">): boolean {
  return bySuite(results).length > new Set(results.map(({ file }) => file)).size;
}
