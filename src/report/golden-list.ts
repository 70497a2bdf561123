// One row for each golden, or in `memtest` for each file.

import type { Colors } from "picocolors/types.js";
import { marksIn } from "../run/compare/outcomes.js";
import {
  bySuite,
  countUnrun,
  hasFailed,
  isChange,
  isFault,
  type Result,
  type Run,
  type SuiteResults,
} from "../run/results.js";
import type { Context } from "./reporter.js";
import { hasSharedFiles } from "./topics.js";
import { inline } from "./visible.js";
import { describeFileChange, isAllMarked, numeral, plural, tally } from "./wording.js";

/** With more rows than this, those that passed are left out, and then the later ones. */
const MAX_ROWS = 100;
/** Below the failures there are fewer, so that they do not push those off the screen. */
const MAX_ROWS_AFTER_FAILURES = 12;
const MAX_PATH_WIDTH = 56;

interface Row {
  readonly label: string;
  readonly color: "green" | "yellow" | "red";
  readonly path: string;
  readonly detail: string;
  /** It says nothing that the list of changes has not. */
  readonly isToldAbove?: boolean;
}

export function goldenRows(
  run: Run,
  { colors, isFull }: Context,
  followsFailures: boolean,
): Iterable<string> {
  const namesStage = hasSharedFiles(run);
  const results =
    run.diff && !isFull
      ? run.results.filter(({ failures: [first] }) => !first || describeFileChange(first))
      : run.results;
  const rows = results.map((result) => withStage(goldenRow(result), result, namesStage));
  const room = isFull
    ? Infinity
    : followsFailures && !run.diff
      ? MAX_ROWS_AFTER_FAILURES
      : MAX_ROWS;
  return drawRows([...rows, ...orphanRows(run)], room, colors);
}

export function memoryRows(run: Run, colors: Colors): Iterable<string> {
  const namesStage = hasSharedFiles(run);
  const rows = bySuite(run.results).map((suite) =>
    withStage(memoryRow(suite), suite[0], namesStage),
  );
  return drawRows([...rows, ...orphanRows(run)], MAX_ROWS, colors);
}

function withStage(row: Row, { stage }: Result, namesStage: boolean): Row {
  return namesStage ? { ...row, detail: `${stage}, ${row.detail}` } : row;
}

function goldenRow(result: Result): Row {
  const { status, golden: path, cases, failures, error, blocked, written, marked = [] } = result;
  const marks = tally(marked.map(({ mark }) => (mark === "skip" ? "skipped" : mark)));
  const size = plural(cases, "case") + (marks && ` (${marks})`);
  switch (status) {
    case "pass":
      return isAllMarked(result)
        ? markedRow(result, path)
        : { label: "pass", color: "green", path, detail: size };
    case "updated":
      return {
        label: "updated",
        color: "yellow",
        path,
        detail: `${size}: ${tally(written.map(({ kind }) => kind)) || "new"}`,
      };
    case "missing":
      return {
        label: "MISSING",
        color: "red",
        path,
        detail: `${size}, and no golden yet${blocked ? `; ${blocked.why}` : ""}`,
      };
    case "error":
      return { label: "ERROR", color: "red", path, detail: error ?? "" };
    case "fail": {
      const [first] = failures;
      if (first?.fileChange) {
        const detail = describeFileChange(first);
        return {
          label: first.fileChange,
          color: "red",
          path,
          detail: detail.replace(first.fileChange, "").replace(/^ |, $/, ""),
          isToldAbove: !detail,
        };
      }
      const accepted = written.length > 0 && `${numeral(written.length)} accepted`;
      const kinds = failures.flatMap((each) => (each.isUnrun ? [] : each.kind));
      const found = tally([...kinds, ...Array<string>(countUnrun(result)).fill("not run")]);
      const locked = blocked?.why ?? (failures.some(isFault) && "not updatable");
      return {
        label: "FAIL",
        color: "red",
        path,
        detail: [`${size}: ${found}`, accepted, locked].filter(Boolean).join("; "),
        isToldAbove: !accepted && !locked && failures.every(isChange),
      };
    }
  }
}

function markedRow({ outcomes, cases }: Result, path: string): Row {
  const marks = marksIn(outcomes);
  const [first] = marks;
  const label = marks.some(({ mark }) => mark === "todo") ? "todo" : "skip";
  return {
    label,
    color: "green",
    path,
    detail: (cases === 1 && first?.reason) || plural(cases, "case"),
  };
}

function memoryRow(results: SuiteResults): Row {
  const [first] = results;
  const { file: path, memory } = first;
  const error = results.find((result) => result.error)?.error;
  if (error) return { label: "ERROR", color: "red", path, detail: error };
  if (isAllMarked(first)) return markedRow(first, path);

  const isWrong = (result: Result): boolean =>
    hasFailed(result) &&
    (result.status === "missing" || result.failures.some(({ kind }) => kind !== "leak"));
  const leak = first.failures.find(({ kind }) => kind === "leak");
  const verdict = [results.some(isWrong) && "WRONG RESULTS", leak && "LEAK"]
    .filter(Boolean)
    .join(" + ");
  if (!memory?.checked) {
    const detail = `memory went unchecked: ${memory?.reason}`;
    return { label: verdict || "UNCHECKED", color: verdict ? "red" : "yellow", path, detail };
  }
  const found =
    leak && memory.bytesPerPass === 0
      ? leak.message
      : `${plural(memory.bytesPerPass, "byte")} kept a pass`;
  const detail = found + (memory.unseen ? `; in part unchecked: ${memory.unseen}` : "");
  return {
    label: verdict || "OK",
    color: verdict ? "red" : memory.unseen ? "yellow" : "green",
    path,
    detail,
  };
}

function orphanRows({ orphans, pruned }: Run): Row[] {
  return [
    ...orphans.map(
      (path): Row => ({ label: "ORPHAN", color: "red", path, detail: "it has no case" }),
    ),
    ...pruned.map(
      (path): Row => ({ label: "pruned", color: "yellow", path, detail: "it had no case" }),
    ),
  ];
}

function* drawRows(rows: readonly Row[], room: number, colors: Colors): Iterable<string> {
  const notable = rows.length > room ? rows.filter(({ color }) => color !== "green") : rows;
  const news = notable.length > room ? notable.filter(({ isToldAbove }) => !isToldAbove) : notable;
  // An error is told nowhere but in its row, and nor is a missing golden. They are the last to be left out.
  const rank = ({ label, color }: Row): number =>
    label === "ERROR" ? 0 : color !== "red" ? 3 : label === "FAIL" ? 2 : 1;
  const kept = new Set(news.toSorted((a, b) => rank(a) - rank(b)).slice(0, room));
  const shown = news.filter((row) => kept.has(row));
  const labelWidth = shown.reduce((most, { label }) => Math.max(most, label.length), 0);
  const pathWidth = Math.min(
    MAX_PATH_WIDTH,
    shown.reduce((most, { path }) => Math.max(most, path.length), 0),
  );

  for (const { label, color, path, detail } of shown) {
    const paint = label === "ERROR" ? String : colors.dim;
    yield `${colors[color](label.padEnd(labelWidth))}  ${inline(path).padEnd(pathWidth)}  ${paint(inline(detail))}`;
  }
  if (notable.length > shown.length)
    yield colors.dim(
      `… ${numeral(notable.length - shown.length)} ${shown.length > 0 ? "more" : "that failed"} are not listed`,
    );
  if (rows.length > notable.length)
    yield colors.dim(`… ${numeral(rows.length - notable.length)} that passed are not listed`);
}
