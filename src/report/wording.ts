// The phrases that the reporters share.

import type { Failure } from "../api/verdicts.js";
import { type Result, type Run, summarize } from "../run/results.js";
import type { Group, Replacement } from "./groups.js";
import { clip, inline, showSpaces } from "./visible.js";

export const ORPHAN_MESSAGE = "this golden has no .dat file; regtest --prune deletes it";

const MAX_REPLACEMENTS = 4;
const MAX_WORD_WIDTH = 40;

const KIND_PHRASES: Record<Failure["kind"], string> = {
  changed: "changed",
  added: "added, not yet in the golden",
  removed: "removed, but still in the golden",
  threw: "threw",
  timeout: "hung",
  crashed: "crashed",
  flaky: "flaky",
  leak: "leaked",
};

export function numeral(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${numeral(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function placeOf({ file, line }: Failure): string {
  return `${file}:${line}`;
}

export function inputOf(failure: Failure): string {
  if (failure.closing) return "(after the last case)";
  return failure.goldenLine === 1 ? "(before the first case)" : failure.input;
}

/** What happened to a case, in one line. */
export function describeFailure({ kind, message }: Failure): string {
  return message === undefined
    ? KIND_PHRASES[kind]
    : `${KIND_PHRASES[kind]}: ${message.split("\n")[0]}`;
}

/** What is wrong with a golden as a whole, where that is not a matter of its cases. */
export function describeProblem({ status, golden, error }: Result): string | undefined {
  return status === "missing"
    ? `the golden ${golden} is missing; regtest --update writes it`
    : error;
}

/** `2 changed, 1 added`. */
export function countKinds(failures: readonly Failure[]): string {
  const counts = new Map<string, number>();
  for (const { kind } of failures) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return [...counts].map(([kind, count]) => `${numeral(count)} ${kind}`).join(", ");
}

/** `312 cases: PrintDbl → PrintDouble`. The count has no separators, so that it can be searched for. */
export function describeGroup({ replacements, cases }: Group): string {
  const count = `${cases.length} ${cases.length === 1 ? "case" : "cases"}`;
  if (replacements.length === 0) {
    return `${count} ${cases[0] ? inline(clip(describeFailure(cases[0].failure), 160)) : ""}`;
  }
  const shown = replacements.slice(0, MAX_REPLACEMENTS).map(describeReplacement);
  const left = replacements.length - shown.length;
  return `${count}: ${shown.join(", ")}${left > 0 ? `, and ${numeral(left)} more` : ""}`;
}

function describeReplacement({ from, to }: Replacement): string {
  const show = (text: string): string => {
    const clipped = inline(clip(text, MAX_WORD_WIDTH));
    return text.trim() === "" ? showSpaces(clipped) || "(nothing)" : clipped;
  };
  return `${show(from)} → ${show(to)}`;
}

/** `5 goldens: 1 failed, 4 passed (120 cases in 3 files)`. */
export function describeRun({ results, orphans, pruned }: Run): string {
  const { files, goldens, cases, failed } = summarize(results);
  const updated = results.filter(({ status }) => status === "updated").length;
  const counts = [
    failed > 0 && `${numeral(failed)} failed`,
    updated > 0 && `${numeral(updated)} updated`,
    `${numeral(goldens - failed - updated)} passed`,
    orphans.length > 0 && plural(orphans.length, "orphan"),
    pruned.length > 0 && `${numeral(pruned.length)} pruned`,
  ];
  return `${plural(goldens, "golden")}: ${counts.filter(Boolean).join(", ")} (${plural(cases, "case")} in ${plural(files, "file")})`;
}

/** A failure in plain text, with all of its input and both outputs. */
export function failureText(failure: Failure): string {
  const marked = (mark: string, text: string): string[] =>
    text === ""
      ? []
      : text
          .replace(/\n$/, "")
          .split("\n")
          .map((line) => `${mark} ${line}`);
  const { message, expected, actual } = failure;
  return [
    `Input: ${inputOf(failure)}`,
    ...(message ? [message] : []),
    ...marked("-", expected),
    ...marked("+", actual),
  ].join("\n");
}
