// The phrases that the reporters share.

import type { Failure, MarkedCase } from "../api/report.js";
import { commonEnds } from "../changes/diff.js";
import { withFinalNewline } from "../files/line-endings.js";
import type { Changes, Kind } from "../kinds/changes.js";
import type { Digest } from "../kinds/digest.js";
import { countsOf } from "../plain/counting.js";
import { marksIn } from "../run/compare/outcomes.js";
import { isChange, isWritable, type Orphan, type Result } from "../run/results.js";
import { clip, inline } from "./visible.js";

const MAX_TITLE_WIDTH = 100;
const MIN_DIFFERENCE = 10;
const MAX_VALUE_WIDTH = 40;
const RAREST_VALUES = 3;

const KIND_PHRASES: Record<Failure["kind"], string> = {
  changed: "changed",
  added: "added, not yet in the golden",
  removed: "removed, but still in the golden",
  threw: "threw",
  timeout: "hung",
  crashed: "crashed",
  exit: "exited wrongly",
  flaky: "flaky",
  leak: "leaked",
  fixed: "fixed",
};

export type Place = Pick<Failure, "file" | "line" | "wrongLine">;

export function numeral(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${numeral(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function placeOf({ file, line, wrongLine }: Place): string {
  return line > 0 ? `${file}:${wrongLine ?? line}` : file;
}

/**
 * Returns the text to show as a failure's input. If the expected text is written in comments in the
 * test file, the result includes the line whose comment is wrong. If the failure belongs to no
 * case, the result is a label such as "(after the last case)".
 */
export function inputOf(failure: Failure): string {
  const { closing, line, goldenLine, input, fileChange, wrongText } = failure;
  if (fileChange) return "";
  if (wrongText !== undefined)
    return input.includes(wrongText) ? wrongText : withFinalNewline(input) + wrongText;
  if (closing) return "(after the last case)";
  if (line === 0) return "(the whole file)";
  return goldenLine === 1 ? "(before the first case)" : input;
}

/**
 * Returns the description of a kind of change as one printable line of limited length. In a long
 * `old → new`, each side is shortened separately, so that the part that differs stays visible.
 */
export function titleOf({ title }: Pick<Kind, "title">): string {
  const [old = "", fresh, ...more] = title.split(" → ");
  if (fresh === undefined || more.length > 0 || title.length <= MAX_TITLE_WIDTH)
    return inline(clip(title, MAX_TITLE_WIDTH));
  const width = MAX_TITLE_WIDTH / 2;
  const [same] = commonEnds(old, fresh);
  const start = same < width - MIN_DIFFERENCE ? 0 : old.slice(0, same).search(/[^\s,([{]{0,20}$/);
  return [old, fresh]
    .map((side) => inline(clip((start > 0 ? "…" : "") + side.slice(start), width)))
    .join(" → ");
}

/**
 * Returns the values matched by the wildcard in a kind of change such as `added field line: #`,
 * rarest first. Each `text` omits the words that all the values start or end with, so `line: 7` and
 * `line: 9` become `7` and `9`.
 */
export function shortValuesOf({
  values = new Map(),
}: Kind): { value: string; text: string; places: number }[] {
  const sorted = [...values].sort(([, a], [, b]) => a - b);
  const [first = ""] = sorted[0] ?? [];
  let [head, tail] = [first, first];
  for (const [value] of sorted) {
    while (!value.startsWith(head)) head = head.replace(/(\w+|\W)$/, "");
    while (!value.endsWith(tail)) tail = tail.replace(/^(\w+|\W)/, "");
  }
  const [start, end] = [
    head.replace(/[-+\w([{\\]+$/, "").length,
    tail.replace(/^[\w)\]}]+/, "").length,
  ];
  return sorted.map(([value, places]) => {
    const text = value
      .slice(start, value.length - end)
      .toWellFormed()
      .trim();
    return { value, text: text || value, places };
  });
}

export function rarestValuesOf(kind: Kind): string[] {
  return shortValuesOf(kind)
    .slice(0, RAREST_VALUES)
    .map(({ text }) => inline(clip(text, MAX_VALUE_WIDTH)));
}

export function describeRest({ rest, repeating }: Digest): string {
  return `${repeating.length > 0 ? "The other changes" : "The changes"}, in ${plural(rest.length, "case")}`;
}

/** Returns a note that grouping similar changes was stopped to save time, or "" if it finished. */
export function describeUnsorted({ cases, unsorted }: Changes): string {
  if (unsorted === 0) return "";
  const sorted = plural(cases.length - unsorted, "case");
  return `Few of the changes are alike, so sorting them into kinds stopped after ${sorted}, with ${numeral(unsorted)} not sorted. --full sorts them all.`;
}

/**
 * Returns the heading for the list of kinds of change. `hasOthers` is true if the run also has
 * changes that are not in the list.
 */
export function describeKinds(count: number, hasOthers: boolean): string {
  if (count === 1) return `1 kind of change${hasOthers ? " that repeats" : ""}`;
  return `${plural(count, "kind")} of change${hasOthers ? " that repeat" : ""}, the rarest first`;
}

/**
 * Summarises the values matched by the wildcard in a kind of change such as `added field line: #`.
 * An example result is `unchecked: 40 values, the rarest 7, 19, 23`. Returns "" if there is no
 * wildcard, or if the diffs show all the values anyway, as they do for one edit or for new cases.
 */
export function describeUnchecked(kind: Kind): string {
  if (!kind.values || kind.places === 1 || kind.cases[0]?.failure.kind === "added") return "";
  return `unchecked: ${plural(kind.values.size, "value")}, the rarest ${rarestValuesOf(kind).join(", ")}`;
}

/** Describes a failure in one line, such as `changed: load → ld` or `threw: bad token`. */
export function describeFailure(failure: Failure, kinds: readonly Kind[] = []): string {
  const { kind, message, fileChange } = failure;
  if (fileChange && kind !== "changed") return describeFileChange(failure);
  if (failure.isUnrun) return message ?? "";
  if (failure.title && !failure.exitStatus) return failure.title;
  const titles =
    kinds
      .slice(0, 3)
      .map((each) => titleOf(each) + (each.values ? " (unchecked)" : ""))
      .join("; ") + (kinds.length > 3 ? "; …" : "");
  const detail =
    kind === "changed" || failure.exitStatus
      ? titles
      : isChange(failure)
        ? ""
        : message?.split("\n")[0];
  return detail ? `${KIND_PHRASES[kind]}: ${detail}` : KIND_PHRASES[kind];
}

/**
 * Describes what happened to a file under `--diff`, such as `binary, renamed from a.png`. Returns
 * "" for a text file that was only modified.
 */
export function describeFileChange({ fileChange = "modified", oldFile, binary }: Failure): string {
  const parts = [
    binary && "binary",
    fileChange !== "modified" && fileChange + (oldFile ? ` from ${inline(oldFile)}` : ""),
  ];
  return parts.filter(Boolean).join(", ");
}

/** Returns the message for a golden that is missing or has an error, or otherwise undefined. */
export function describeProblem({
  status,
  golden,
  error,
  refusal,
  failures,
}: Result): string | undefined {
  if (status !== "missing") return error;
  const isHeld = failures.some((each) => isChange(each) && (!isWritable(each) || each.exitStatus));
  const advice = refusal?.why ?? (isHeld ? undefined : "regtest --update writes it");
  return `the golden ${golden} is missing${advice ? `; ${advice}` : ""}`;
}

export function describeOrphan({ keptBecause }: Orphan): string {
  return `no case uses this golden; ${keptBecause ?? "regtest --prune deletes it"}`;
}

export function describeKept(tmp: string): string {
  return `{tmp} is kept in ${tmp}`;
}

export function describeMarked(marked: MarkedCase): string {
  return placeOf(marked) + (marked.name ? ` ${marked.name}` : "");
}

/** True if the golden passed only because every one of its cases is marked `todo` or `skip`. */
export function isAllMarked({ status, cases, outcomes }: Result): boolean {
  return status === "pass" && cases > 0 && marksIn(outcomes).length === cases;
}

/** Counts how often each word occurs, and returns text such as `2 changed, 1 added`. */
export function tally(words: readonly string[]): string {
  return [...countsOf(words)].map(([word, count]) => `${numeral(count)} ${word}`).join(", ");
}
