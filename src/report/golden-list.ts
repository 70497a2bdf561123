// Describes the goldens that need attention (all of them, under `--full`), or in `memtest` each
// test file:
//
//   FAIL     calc.txt   12 cases: 2 changed, 1 added
//   MISSING  parse.txt  3 cases, and no golden yet

import type { Failure, Memory } from "../api/report.js";
import { groupBy } from "../plain/counting.js";
import { type Failed, marksIn, outcomesThatAre } from "../run/compare/outcomes.js";
import {
  bySuite,
  countUnrun,
  hasSharedFiles,
  isChange,
  isFault,
  type Result,
  type Run,
  type SuiteResults,
} from "../run/results.js";
import {
  describeFileChange,
  describeOrphan,
  isAllMarked,
  numeral,
  placeOf,
  plural,
  tally,
} from "./wording.js";

export interface Row {
  readonly label: string;
  readonly path: string;
  readonly detail: string;
  /** The colour of the label. The default is red. */
  readonly color?: "green" | "yellow";
  /**
   * True if the row only repeats what the report has shown above. A table that is too long omits
   * such rows.
   */
  readonly isToldAbove?: boolean;
}

export function goldenRows(run: Run, isFull: boolean): Row[] {
  const needsRow = ({ status, marked, failures: [first] }: Result): boolean =>
    run.diff
      ? !first || describeFileChange(first) !== ""
      : status !== "pass" || !!marked?.some(({ noExpectedText }) => noExpectedText);
  const namesStage = hasSharedFiles(run);
  const results = isFull ? run.results : run.results.filter(needsRow);
  const rows = results.map((result) =>
    withStage(withBareTodos(goldenRow(result), result), result, namesStage),
  );
  return [...(isFull ? rows : withEachErrorOnce(rows)), ...orphanRows(run)];
}

export function memoryRows(run: Run): Row[] {
  const namesStage = hasSharedFiles(run);
  const rows = bySuite(run.results).map((suite) =>
    withStage(memoryRow(suite), suite[0], namesStage),
  );
  return [...withEachErrorOnce(rows), ...orphanRows(run)];
}

/** Merges the rows that have the same error, as all of a stage's have if its `setup` fails. */
function withEachErrorOnce(rows: readonly Row[]): Row[] {
  const groups = groupBy(rows, (row) => (row.label === "ERROR" ? row.detail : row));
  return [...groups.values()].flatMap(([row, ...others]) =>
    row && others[0] ? { ...row, path: `${row.path} and ${others.length} more` } : (row ?? []),
  );
}

function withStage(row: Row, { stage }: Result, namesStage: boolean): Row {
  return namesStage && stage ? { ...row, detail: `${stage}, ${row.detail}` } : row;
}

/** Adds a warning to the row if the golden has `todo` cases with no expected text. */
function withBareTodos(row: Row, { marked = [], status, suite }: Result): Row {
  const [first, ...others] = marked.filter(({ noExpectedText }) => noExpectedText);
  if (!first || status === "error") return row;
  const which = others.length > 0 ? `and ${plural(others.length, "other")} have` : "has";
  const remark = `the todo at ${placeOf(first)} ${which} no expected text, so a fix cannot be detected; write that text by hand${suite?.isFilePerCase ? "" : ', in "# regtest: want" lines above the case'}`;
  return { ...row, detail: `${row.detail}; ${remark}`, isToldAbove: false };
}

function goldenRow(result: Result): Row {
  const { status, golden: path, cases, failures, error, refusal, update, marked = [] } = result;
  const marks = tally(marked.map(({ mark }) => (mark === "skip" ? "skipped" : mark)));
  const size = plural(cases, "case") + (marks && ` (${marks})`);
  if (isAllMarked(result)) return markedRow(result, path);
  if (status === "pass") return { label: "pass", color: "green", path, detail: size };
  if (status === "error") return { label: "ERROR", path, detail: error ?? "" };
  if (status === "updated") {
    const moved =
      update?.movedTexts &&
      `${plural(update.movedTexts, "expected text")} moved to want lines in ${result.file}`;
    const isNew = result.onDisk !== "present";
    const changes = update?.isRemoval
      ? "deleted"
      : isNew
        ? "new"
        : tally(labelsOf(result, "written"));
    const detail = `${size}: ${[changes, moved].filter(Boolean).join(", ") || "tidied"}`;
    return { label: "updated", color: "yellow", path, detail };
  }
  if (status === "missing") {
    const detail = `${size}, and no golden yet${refusal ? `; ${refusal.why}` : ""}`;
    return { label: "MISSING", path, detail };
  }
  const [first] = failures;
  if (first?.fileChange) {
    const change = describeFileChange(first);
    const detail = change.replace(first.fileChange, "").replace(/^ |, $/, "");
    return { label: first.fileChange, path, detail, isToldAbove: !change };
  }
  const acceptedCases = labelsOf(result, "written").length;
  const accepted = acceptedCases > 0 && `${numeral(acceptedCases)} accepted`;
  const kinds = labelsOf(result, "failed");
  const found = tally([...kinds, ...Array<string>(countUnrun(result)).fill("not run")]);
  const locked =
    refusal?.why ?? (failures.some(isFault) && "cannot be updated until every case runs cleanly");
  const hasStatus = failures.some(({ exitStatus }) => exitStatus);
  const held = hasStatus && "a change of exit status is recorded only by --accept";
  const detail = [`${size}: ${found}`, accepted, locked || held].filter(Boolean).join("; ");
  const isToldAbove = !accepted && !locked && failures.every(isChange);
  return { label: "FAIL", path, detail, isToldAbove };
}

/** Returns a word, such as `changed` or `moved`, for each case that has failed or was written. */
function labelsOf({ outcomes }: Result, wanted: Failed["is"]): string[] {
  // A case that has moved within this golden has two outcomes with the same failure.
  const failures = new Set(outcomesThatAre(wanted, outcomes).map(({ failure }) => failure));
  return [...failures].flatMap(({ kind, isUnrun, headerLengths }) => {
    if (headerLengths) return headerLengths[1] > 0 ? "reworded" : "moved";
    return isUnrun ? [] : kind;
  });
}

function markedRow({ outcomes, cases }: Result, path: string): Row {
  const marks = marksIn(outcomes);
  const label = marks.some(({ mark }) => mark === "todo") ? "todo" : "skip";
  const detail = (cases === 1 && marks[0]?.reason) || plural(cases, "case");
  return { label, color: "green", path, detail };
}

function memoryRow(results: SuiteResults): Row {
  const [first] = results;
  const { file: path, memory } = first;
  const error = results.find((result) => result.error)?.error;
  if (error) return { label: "ERROR", path, detail: error };
  if (isAllMarked(first)) return markedRow(first, path);

  const isWrong = ({ status, failures }: Result): boolean =>
    status === "missing" || failures.some(({ kind }) => kind !== "leak");
  const leak = first.failures.find(({ kind }) => kind === "leak");
  const faults = [results.some(isWrong) && "WRONG RESULTS", leak && "LEAK"].filter(Boolean);
  const detail = describeMemory(memory, leak);
  if (faults.length > 0) return { label: faults.join(" + "), path, detail };
  if (!memory?.checked) return { label: "UNCHECKED", color: "yellow", path, detail };
  return { label: "OK", color: memory.unseen ? "yellow" : "green", path, detail };
}

function describeMemory(memory: Memory | undefined, leak: Failure | undefined): string {
  if (!memory?.checked) return `memory went unchecked: ${memory?.reason}`;
  const { bytesPerPass, unseen } = memory;
  const found =
    leak && bytesPerPass === 0 ? leak.message : `${plural(bytesPerPass, "byte")} kept per pass`;
  return found + (unseen ? `; not fully checked: ${unseen}` : "");
}

function orphanRows({ orphans, pruned }: Run): Row[] {
  return [
    ...orphans.map((orphan) => ({
      label: "ORPHAN",
      path: orphan.path,
      detail: describeOrphan(orphan),
    })),
    ...pruned.map(
      (path): Row => ({
        label: "pruned",
        color: "yellow",
        path,
        detail: "no case used this golden",
      }),
    ),
  ];
}
