// Arranges a run's outline for the HTML report: the sidebar, the table of files, and the cases.

import { type ChangedCase, changesOf, kindsByList, viewsOf } from "../../kinds/changes.js";
import { groupBy } from "../../plain/counting.js";
import { isWritable, type Run, updatableIn } from "../../run/results.js";
import type { Row } from "../golden-list.js";
import { listedKinds, sizeOf } from "../kinds.js";
import {
  type Entry,
  exampleEntries,
  faultEntry,
  markedEntries,
  type Outline,
  restEntry,
  wholeEntry,
} from "../outline.js";
import { inline, showHidden } from "../visible.js";
import { describeKinds, describeUnchecked, titleOf } from "../wording.js";
import type { PageCase, PageData, PageTopic } from "./data.js";

/** The most files with one label, such as `ERROR`, that the page lists before a fold. */
const FILES_AT_ONCE = 5;
const MARKS = ["todo", "skip"];

export type PageEntry = Entry & Pick<PageCase, "role" | "topics" | "write">;

export function overviewOf({ stages, rows }: Outline, isMemtest: boolean): PageData["overview"] {
  const isNews = ({ isToldAbove, color }: Row): boolean =>
    isMemtest || !(isToldAbove ?? color === "green");
  const tallies = stages.map(({ stage, counts, hasFailed }): Row => {
    return {
      label: inline(stage),
      color: hasFailed ? undefined : "green",
      path: "",
      detail: counts,
    };
  });
  const newsFirst = rows.toSorted((a, b) => Number(isNews(b)) - Number(isNews(a)));
  const files = Array.from(groupBy(newsFirst, ({ label }) => label).values(), (alike) => ({
    rows: alike.map(({ label, color, path, detail }): Row => {
      return { label, color, path: inline(path), detail: showHidden(detail) };
    }),
    unfolded: alike.slice(0, FILES_AT_ONCE).filter(isNews).length,
  }));
  return [{ rows: tallies, unfolded: tallies.length }, ...files];
}

type Sidebar = Pick<PageData, "kindsHeading" | "topics">;

/** The sidebar's entries are the outline's kinds of change, then its faults, then the two marks. */
export function sidebarOf(outline: Outline, cases: readonly PageCase[]): Sidebar {
  const listed = new Set(listedKinds(outline.digest));
  const kinds = outline.kinds.map(({ kind, places, isUnlikeTheRest }): PageTopic => {
    const size = kind.places > kind.cases.length ? [sizeOf(kind)] : [];
    const warnings = [isUnlikeTheRest && "unlike the rest", describeUnchecked(kind)];
    return {
      group: listed.has(kind) ? "kind" : "rare kind",
      title: titleOf(kind),
      count: kind.cases.length,
      id: kind.id,
      about: [...size, inline(places.join(", "))].join(" · "),
      warning: warnings.filter(Boolean).join("; ") || undefined,
    };
  });
  const faults = outline.faults.map(({ title, cases: { length } }): PageTopic => {
    return { group: "fault", title: inline(title), count: length };
  });
  const marks = MARKS.map((title, at): PageTopic => {
    const own = cases.filter(({ topics }) => topics[0] === kinds.length + faults.length + at);
    return { group: "mark", title, count: own.length };
  });
  const kindsHeading = listed.size ? describeKinds(listed.size, listed.size < kinds.length) : "";
  return { kindsHeading, topics: [...kinds, ...faults, ...marks] };
}

/** Yields the cases in the terminal's order. Their `topics` are indexes into the sidebar's. */
export function* entriesOf(outline: Outline, run: Run): Iterable<PageEntry> {
  const { digest, faults } = outline;
  const kinds = outline.kinds.map(({ kind }) => kind);
  const [kindsOf, writeOf] = [kindsByList(kinds), writesIn(run, outline)];
  const indexes = new Map(kinds.map((kind, at) => [kind, at]));
  const topicsIn = (own: Entry["kinds"] = []): number[] =>
    own.flatMap((kind) => indexes.get(kind) ?? []).sort((a, b) => a - b);
  const filed = (changed: ChangedCase): Pick<PageCase, "topics" | "write"> => {
    return { topics: topicsIn(kindsOf(changed.ladders)), write: writeOf(changed) };
  };

  for (const [at, { title: label, cases }] of faults.entries())
    for (const failed of cases)
      yield { ...faultEntry(outline, failed), label, role: "rest", topics: [kinds.length + at] };
  const examples = allExamples(outline).map((entry): PageEntry => {
    return { ...entry, role: "example", topics: topicsIn(entry.kinds) };
  });
  if (!digest.isLone) yield* examples;
  for (const changed of digest.rest)
    yield { ...restEntry(outline, changed), ...filed(changed), role: "rest" };
  if (digest.isLone) yield* examples;
  const rest = new Set(digest.rest);
  for (const changed of changesOf(run).cases)
    if (!rest.has(changed))
      yield { ...wholeEntry(outline, changed), ...filed(changed), role: "repeat" };
  for (const entry of markedEntries(outline, run)) {
    const mark = MARKS.findIndex((each) => entry.label?.startsWith(each));
    yield { ...entry, role: "marked", topics: [kinds.length + faults.length + mark] };
  }
}

/**
 * A kind that changes no line, such as a moved case or a renamed file, has no example in the
 * terminal. On the page its first case stands for the others, as the first case of a fault does.
 */
function allExamples(outline: Outline): Entry[] {
  const examples = exampleEntries(outline, outline.digest.repeating);
  const shown = new Set(examples.flatMap(({ kinds = [] }) => kinds));
  const others = outline.digest.repeating.flatMap((kind) => {
    const [first, ...alike] = shown.has(kind) ? [] : kind.cases;
    return first ? { ...faultEntry(outline, first, alike), kinds: [kind] } : [];
  });
  return [...examples, ...others];
}

/**
 * Returns a function that gives a case's `PageCase.write`. It follows `run/update/update.ts`: a case
 * is written to all of its goldens or to none, and stays where it was if it has moved into a file
 * that cannot be updated.
 */
function writesIn(run: Run, { lens }: Outline): (changed: ChangedCase) => number | undefined {
  const [changes, updatable] = [changesOf(run), updatableIn(run)];
  const locked = run.results.filter((result) => !updatable.has(result));
  const stuck = new Set(
    locked.flatMap(({ pairings = [] }) => pairings.map(({ change }) => change)),
  );
  const writes = new Map<unknown, number>();
  return (changed) => {
    const isFree = changes
      .failuresOf(changed)
      .every((each) => isWritable(each) && !stuck.has(each));
    if (!isFree || !updatable.has(changed.result)) return undefined;
    const texts = viewsOf(changed).map(({ result, failure: { line, expected, actual } }) => {
      return [result.golden, line, expected, actual];
    });
    const key = lens.namesStage ? texts.join("\0") : changed;
    if (!writes.has(key)) writes.set(key, writes.size);
    return writes.get(key);
  };
}
