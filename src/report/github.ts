// The `github` reporter: prints GitHub Actions workflow commands, which put an annotation on the
// line of each failure.
//
// GitHub displays only the first ten annotations. For the others it logs just the message, without
// the file and line. So the report starts with one example of each kind of change (the rarest
// first) and of each other sort of failure, and every message includes its own location.

import { resolve } from "node:path";
import type { Focus } from "../changes/focus.js";
import { portablePath } from "../files/paths.js";
import { changesOf, isOfKind, type Kind, unaccepted, viewsOf, viewWith } from "../kinds/changes.js";
import type { FailedCase, Result, Run } from "../run/results.js";
import { lensOf, placeIn } from "./card.js";
import { type CaseView, failureText, LOG_VIEW } from "./case.js";
import { faultGroupsOf } from "./outline.js";
import type { Reporter } from "./reporter.js";
import { describeRun } from "./summary.js";
import { clip, showHidden } from "./visible.js";
import { describeFailure, describeOrphan, describeProblem, placeOf } from "./wording.js";

/** GitHub cuts a message at 4,096 characters. */
const MAX_MESSAGE_LENGTH = 4000;
const SHORT_DIFF_ROOM = 24;

/** A failed case and its kinds of change. `kinds` is absent for a crash, a timeout or the like. */
type FailedSubject = FailedCase & { readonly kinds?: readonly Kind[] };

/**
 * Something to annotate: a failed case, or a problem with a whole golden, such as being missing.
 */
type Subject = FailedSubject | { readonly result: Result; readonly failure?: undefined };

export const github: Reporter = function* (run) {
  const annotated = new Set<unknown>();
  const view = { ...LOG_VIEW, ...lensOf(run), room: MAX_MESSAGE_LENGTH / 10 };
  for (const subject of inOrderOfInterest(run)) {
    if (annotated.has(subject.failure ?? subject.result)) continue;
    annotated.add(subject.failure ?? subject.result);
    const { file, golden } = subject.result;
    yield subject.failure
      ? annotateFailure(subject, run, view)
      : annotation(file, 1, golden, `${file}: ${describeProblem(subject.result)}`);
  }
  for (const orphan of run.orphans)
    yield annotation(orphan.path, 1, "orphan golden", `${orphan.path}: ${describeOrphan(orphan)}`);
  yield describeRun(run);
};

/**
 * Yields one example of each sort of failure, and then every failure. The caller skips duplicates.
 */
function* inOrderOfInterest(run: Run): Iterable<Subject> {
  const kinds = unaccepted(run, changesOf(run).kinds);
  // The cases of a missing golden are annotated with their output, so it needs no line of its own.
  const isUntold = (result: Result): boolean =>
    !!result.error ||
    (result.status === "missing" && (result.failures.length === 0 || !!result.refusal));
  const problems = run.results.filter(isUntold).map((result) => ({ result }));
  const others = [...faultGroupsOf(run).flatMap(({ cases }) => cases.slice(0, 1)), ...problems];
  for (let at = 0; at < Math.max(kinds.length, others.length); at++) {
    const [kind, other] = [kinds[at], others[at]];
    if (kind?.cases[0]) yield viewWith(kind.cases[0], kind, run.ignoreSpace);
    if (other) yield other;
  }
  for (const { cases } of kinds) for (const changed of cases) yield* viewsOf(changed);
  for (const result of run.results)
    for (const failure of result.failures) yield { result, failure };
}

function annotateFailure(
  { result, failure, kinds = [] }: FailedSubject,
  run: Run,
  view: CaseView,
): string {
  const byRarity = unaccepted(run, kinds).toSorted((a, b) => a.cases.length - b.cases.length);
  const [rarest] = byRarity;
  const focus: Focus | undefined = rarest && ((edit) => isOfKind(edit, rarest));
  const place = placeIn(failure, { ...view, focus });
  const headline = describeFailure(failure, byRarity);
  const opening = `${placeOf(place)}${failure.name ? ` ${failure.name}` : ""}: ${headline}\n`;
  let message = opening + failureText(failure, view);
  if (message.length > MAX_MESSAGE_LENGTH)
    message =
      opening +
      failureText(failure, { ...view, focus, room: SHORT_DIFF_ROOM, keepsAllChanges: false });
  return annotation(place.file, place.line, `${result.golden}: ${headline}`, message);
}

/**
 * Formats one `::error` command. The path is made relative to the root of the checkout, because
 * GitHub resolves it from there, whichever directory the step runs in.
 */
function annotation(file: string, line: number, title: string, message: string): string {
  const path = portablePath(process.env.GITHUB_WORKSPACE || process.cwd(), resolve(file));
  const property = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);
  const place = `file=${property(path)}${line > 0 ? `,line=${line}` : ""}`;
  return `::error ${place},title=${property(title)}::${escapeData(clip(showHidden(message), MAX_MESSAGE_LENGTH))}`;
}

function escapeData(text: string): string {
  return showHidden(text).replace(/[%\n]/g, encodeURIComponent);
}
