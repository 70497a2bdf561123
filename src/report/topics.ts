// Queries about a run's failures that several reporters share.

import { groupBy } from "../files/counting.js";
import { byCase, bySuite, type FailedCase, isChange, type Run } from "../run/results.js";
import { clip, inline } from "./visible.js";
import { describeFailure } from "./wording.js";

/** A group of cases that failed with the same one-line description, such as `threw: bad token`. */
export interface Topic {
  readonly title: string;
  readonly cases: readonly FailedCase[];
}

/**
 * Groups the failures other than changed output (throws, timeouts, crashes and so on) by their
 * one-line description. A case that has such a failure in both of its goldens is counted once.
 */
export function faultTopics({ results }: Run): Topic[] {
  const faulty = bySuite(results)
    .filter((suite) => suite.some(({ failures }) => !failures.every(isChange)))
    .flatMap((suite) => [...byCase(suite)])
    .flatMap((views) => views.find(({ failure }) => !isChange(failure)) ?? []);
  const topics = groupBy(faulty, ({ failure }) => inline(clip(describeFailure(failure), 200)));
  return Array.from(topics, ([title, cases]) => ({ title, cases }));
}

/** True if some test file is run by several stages, so `FILE:LINE` alone is ambiguous. */
export function hasSharedFiles({ results }: Pick<Run, "results">): boolean {
  return bySuite(results).length > new Set(results.map(({ file }) => file)).size;
}
