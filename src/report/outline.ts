// Describes what a run has to say. The terminal, Markdown and HTML reports all draw this one
// description, so they differ only in looks and in how much they have room for.

import type { Focus } from "../changes/focus.js";
import { type ChangedCase, changesOf, type Kind, viewsOf } from "../kinds/changes.js";
import { type Digest, digestOf } from "../kinds/digest.js";
import { groupBy } from "../plain/counting.js";
import type { Excused } from "../run/compare/outcomes.js";
import {
  byCase,
  bySuite,
  type FailedCase,
  isChange,
  isFault,
  type Result,
  type Run,
} from "../run/results.js";
import { type Card, cardOf, type Lens, lensOf, listedPlaceOf } from "./card.js";
import { goldenRows, memoryRows, type Row } from "./golden-list.js";
import {
  examplesOf,
  type Footnotes,
  focusOn,
  footnotesOf,
  listedKinds,
  placesOf,
} from "./kinds.js";
import { nextSteps, type Step } from "./next-steps.js";
import type { Context } from "./reporter.js";
import { describeRun, describeSlowest, type StageTally, stageTallies } from "./summary.js";
import {
  describeFailure,
  describeKinds,
  describeRest,
  describeUnsorted,
  placeOf,
  plural,
} from "./wording.js";

/** The most places that a list of "also" places names. */
const OTHER_PLACES = 3;

export interface Outline {
  readonly summary: string;
  readonly stages: readonly StageTally[];
  readonly lens: Lens;
  readonly digest: Digest;
  /** The kinds of change to list at the top, rarest first, and the line that introduces them. */
  readonly kinds: readonly ListedKind[];
  readonly kindsHeading: string;
  readonly faults: readonly FaultGroup[];
  /** The line that introduces `digest.rest`, the cases with changes that do not repeat. */
  readonly restHeading: string;
  /** The status of each golden or, under `memtest`, of each test file. */
  readonly rows: readonly Row[];
  /** Remarks on the run as a whole, such as how many files `--bail` left unchecked. */
  readonly notices: readonly string[];
  readonly steps: readonly Step[];
}

export interface ListedKind {
  readonly kind: Kind;
  /** Where the kind first occurs. */
  readonly places: readonly string[];
  /** True if this is a rare change among many alike ones, and so probably a bug. */
  readonly isUnlikeTheRest: boolean;
}

/** The cases that failed with the same one-line description, such as `threw: bad token`. */
export interface FaultGroup {
  readonly title: string;
  readonly cases: readonly FailedCase[];
}

/** One case as a report shows it. Entries are made one at a time, as a run may have a million. */
export interface Entry extends Footnotes {
  /** The kinds of change that this case is shown for. Their titles stand above it. */
  readonly kinds?: readonly Kind[];
  /** For a marked case: its mark and reason, such as `todo: shifts are not folded`. */
  readonly label?: string;
  readonly card: Card;
  /** Selects the edits that the entry is about. */
  readonly focus?: Focus;
}

export function outlineOf(run: Run, context: Context): Outline {
  const [digest, faults] = [digestOf(run), faultGroupsOf(run)];
  const lens = { ...lensOf(run), showsStack: context.isFull };
  const all = [...digest.rare, ...digest.repeating];
  const kinds = (context.isFull ? all : listedKinds(digest)).map((kind): ListedKind => {
    const isUnlikeTheRest = digest.isLone && digest.rare.includes(kind);
    const places = placesOf(kind, kind.cases.slice(0, isUnlikeTheRest ? 2 : 1), lens);
    return { kind, places, isUnlikeTheRest };
  });
  const faulty = faults.reduce((sum, { cases }) => sum + cases.length, 0);
  const others = faulty > 0 ? `, and ${plural(faulty, "case")} that failed for another reason` : "";
  const unchecked = `with ${plural(run.unchecked, "file")} unchecked`;
  const stopped = run.isInterrupted
    ? `Interrupted, ${unchecked}. No golden was written.`
    : run.unchecked > 0 && `Stopped at the first failing file, ${unchecked}.`;
  const slowest = context.isFull && describeSlowest(run);
  return {
    summary: describeRun(run),
    stages: stageTallies(run),
    lens,
    digest,
    kinds,
    kindsHeading: describeKinds(kinds.length, kinds.length < all.length) + others,
    faults,
    restHeading: describeRest(digest),
    rows: context.command === "memtest" ? memoryRows(run) : goldenRows(run, context.isFull),
    notices: [slowest, describeUnsorted(changesOf(run)), stopped].flatMap((notice) => notice || []),
    steps: [...nextSteps(run, faults[0]?.cases[0], context)],
  };
}

/**
 * Groups the failures other than changed output (throws, timeouts, crashes and so on) by their
 * one-line description. A case that has such a failure in several goldens is counted once.
 */
export function faultGroupsOf({ results }: Run): FaultGroup[] {
  const faulty = bySuite(results)
    .filter((suite) => suite.some(({ failures }) => !failures.every(isChange)))
    .flatMap((suite) => [...byCase(suite)])
    .flatMap((views) => views.find(({ failure }) => !isChange(failure)) ?? []);
  const groups = groupBy(faulty, ({ failure }) => describeFailure(failure));
  return Array.from(groups, ([title, cases]) => ({ title, cases }));
}

/** Returns the entry for a case that threw, hung or the like. It stands for `others` too. */
export function faultEntry(
  { lens }: Outline,
  failed: FailedCase,
  others: readonly FailedCase[] = [],
): Entry {
  const places = others.slice(0, OTHER_PLACES).map((each) => listedPlaceOf(each, lens));
  return { card: cardOf([failed], lens), also: { places, count: others.length } };
}

/** Returns an example of each of these kinds of change. Kinds that occur together share one. */
export function exampleEntries({ lens }: Outline, kinds: readonly Kind[]): Entry[] {
  return examplesOf(kinds, lens.ignoreSpace).map((example) => {
    const focus = focusOn(example);
    const card = cardOf([example.changed], { ...lens, focus });
    return { kinds: example.kinds, card, focus, ...footnotesOf(example, lens) };
  });
}

/** Returns the entry for a case of `digest.rest`. It is about the changes that do not repeat. */
export function restEntry({ lens, digest }: Outline, changed: ChangedCase): Entry {
  const { isLone, rare, isLeft: focus } = digest;
  const kinds = isLone ? rare.filter(({ cases }) => cases[0] === changed) : [];
  return { kinds, card: cardOf(viewsOf(changed), { ...lens, focus }), focus };
}

/** Returns the entry for a changed case, with all of its changes. */
export function wholeEntry({ lens }: Outline, changed: ChangedCase): Entry {
  return { card: cardOf(viewsOf(changed), lens), focus: lens.focus };
}

/** Yields an entry for each `todo` and `skip` case. That of a `todo` shows how it fails. */
export function* markedEntries({ lens }: Outline, { results }: Run): Iterable<Entry> {
  for (const suite of bySuite(results)) {
    for (const [index, outcome] of suite[0].outcomes.entries()) {
      if (outcome.is !== "excused") continue;
      const [first, ...others] = suite.flatMap((result) => excusedIn(result, index));
      const { marked, input = "" } = outcome;
      const fault = first && isFault(first.failure) && describeFailure(first.failure);
      const { name = "" } = marked;
      yield {
        label: [marked.mark, marked.reason, fault].filter(Boolean).join(": "),
        card: first
          ? cardOf([first, ...(fault ? [] : others)], lens)
          : { place: placeOf(marked), name, stage: suite[0].stage, input, parts: [] },
      };
    }
  }
}

function excusedIn(result: Result, index: number): FailedCase[] {
  const failure = (result.outcomes[index] as Excused | undefined)?.excusedFailure;
  return failure ? [{ result, failure }] : [];
}
