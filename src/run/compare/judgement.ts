// Decides the outcome of each case in one golden, however that golden is stored.
//
// The input is each case's expected text and its actual output. This file applies the stage's
// `normalize` function, any filter such as `--grep`, the `todo` and `skip` marks, and failures such
// as crashes:
//
//   case               expected   actual   outcome
//   1 + 1              2          2        passed
//   2 * 3              6          5        failed (changed)
//   2 ^ 3 (todo)       8          1        excused
//   7 / 0              error      throws   failed (threw)
//   (golden only)      4          none     failed (removed)
//
// `outcomes[i]` is the outcome of case `i`. A failure that cannot be stored there, like the last
// one above, is appended after the cases. No case starts as passed, so a case that is overlooked
// cannot pass by accident.

import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import { MAX_DRY_RUN_CASES } from "../../files/limits.js";
import type { Selection } from "../../layouts/cases.js";
import type { CaseTexts, Comparison, Golden, Texts } from "../../layouts/comparison.js";
import type { Writing } from "../../layouts/layout.js";
import type { Mark } from "../../layouts/marks.js";
import { type Fault, faultIn, WHOLE_FILE } from "../../protocol/messages.js";
import { isIndependent } from "../../protocol/stage-info.js";
import type { Execution } from "../execute/execution.js";
import type { OpenSuite } from "../execute/open-suite.js";
import { changeOf } from "./change.js";
import { remarkingOnCrlf } from "./crlf.js";
import { describeProtection, faultFailure, refused, removalFailure } from "./failures.js";
import { shownFields } from "./kept-folder.js";
import { isSame, type NormalForms, normalize, normalizes } from "./normalize.js";
import { NOT_JUDGED, NOT_RUN, NOT_SELECTED, type Outcome, PASSED } from "./outcomes.js";

/** A suite whose cases have been run, with the options for comparing their outputs. */
export interface Executed extends OpenSuite {
  readonly execution: Execution;
  readonly selection: Selection | undefined;
  readonly ignoreSpace: boolean;
  readonly writing?: Writing;
  /** True if the stage is protected and `--stage` has not named it, so its texts must not change. */
  readonly isLocked?: boolean;
  /**
   * True if results must keep a list of all their cases, for reports such as JUnit that name each.
   */
  readonly listsCases?: boolean;
}

/** Compares one golden with a suite's outputs, and records an outcome for each case. */
export class Judgement {
  readonly outcomes: Outcome[] = [];
  comparison: Comparison | undefined;
  /** The error message, if the golden could not be read or compared. */
  error: string | undefined;
  /**
   * Set if a filter such as `--grep` selected a case whose expected text cannot be identified for
   * certain. It gives the reason. The caller must then drop the filter and compare the whole file.
   */
  ambiguity: string | undefined;
  /** The indexes of the `todo` and `skip` cases that have no expected text in the golden. */
  readonly withoutText = new Set<number>();
  private lastFailed: number | undefined;
  private turns = 0;
  private readonly withCrlfRemark: (failure: Failure) => Failure;

  /** Gives each case its initial outcome. No case counts as passed until `compare` is called. */
  constructor(
    readonly run: Executed,
    readonly golden: Golden,
  ) {
    const { cases, marks, execution, selection } = run;
    this.withCrlfRemark = remarkingOnCrlf(run);
    // If a command that runs the whole file has failed, we cannot tell which cases it reached, so
    // none is reported as "not run".
    const mayHaveRun = faultIn(execution.recordOf(WHOLE_FILE)) !== undefined;
    for (let index = 0; index < cases.length; index++) {
      const hasRun = mayHaveRun || execution.hasRun(index);
      if (selection?.indexes.has(index) === false) this.outcomes.push(NOT_SELECTED);
      else this.outcomes.push(hasRun ? NOT_JUDGED : NOT_RUN);
    }
    for (const [index, mark] of marks) if (mark.kind === "skip") this.excuse(index, mark);
  }

  /**
   * True if the data needed to rewrite the golden should be kept: either this run may update it, or
   * the file is small enough for a dry run of the update.
   */
  get keepsDraft(): boolean {
    return this.run.writing !== undefined || (this.comparison?.cost ?? 0) <= MAX_DRY_RUN_CASES;
  }

  async compare(): Promise<this> {
    const { marks, selection } = this.run;
    try {
      this.comparison = this.golden.compare(marks, selection);
      if (this.comparison.shortcut === "identical") this.pass(WHOLE_FILE);
      else if (!this.comparison.shortcut) await this.judgeEach(this.comparison);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.error = error.message;
    }
    return this;
  }

  /**
   * Records a failure of the case at index `at`. A `todo` or `skip` case is excused: it does not
   * count as failed. If `texts.removed` is set, the failure is about a case that no longer exists.
   * `at` is then a neighbouring case, whose own outcome is left unchanged.
   */
  fail(at: number, failure: Failure, texts?: CaseTexts): void {
    const { suite, marks } = this.run;
    // If the whole file is one case, every failure belongs to it, even one in the stage's
    // `close()`.
    const index = suite.stage.isFilePerCase ? 0 : at;
    if (texts?.removed) {
      this.outcomes.push(this.failedOutcome(index, failure, texts, true));
      return;
    }
    this.lastFailed = index;
    const mark = marks.get(index);
    if (mark && failure.kind !== "fixed") this.excuse(index, mark, failure);
    else if (this.hasOpenOutcome(index))
      this.outcomes[index] = this.failedOutcome(index, failure, texts, false);
    else this.outcomes.push(this.failedOutcome(index, failure, texts, true));
  }

  /**
   * True if `index` is a selected case that has not failed yet, so that a failure can be stored at
   * `outcomes[index]`. Any other failure is appended after the cases.
   */
  private hasOpenOutcome(index: number): boolean {
    const earlier = index < this.run.cases.length ? this.outcomes[index] : undefined;
    return earlier !== undefined && earlier !== NOT_SELECTED && earlier.is !== "failed";
  }

  private failedOutcome(
    index: number,
    failure: Failure,
    texts: CaseTexts | undefined,
    isExtra: boolean,
  ): Outcome {
    const { execution } = this.run;
    const { uncompared } = execution.recordOf(index);
    const command =
      texts?.removed || failure.kind === "fixed" ? undefined : execution.commandOf(index);
    const details = (uncompared || command) && {
      ...(uncompared && { uncompared }),
      ...(command && shownFields(command)),
    };
    return {
      is: "failed",
      failure: this.withCrlfRemark(details ? { ...failure, ...details } : failure),
      turn: this.turns++,
      isExtra,
      texts: failure.readOnly || !this.keepsDraft ? undefined : texts,
    };
  }

  /** Records that a case does not count as a failure, because it is marked `todo` or `skip`. */
  excuse(index: number, { kind: mark, reason }: Mark, excusedFailure?: Failure): void {
    const earlier = this.outcomes[index];
    if (earlier === NOT_SELECTED || earlier?.is === "excused") return;
    const { file, line, name } = this.run.cases.placeOf(index);
    const isBareTodo = mark === "todo" && this.withoutText.has(index);
    this.outcomes[index] = {
      is: "excused",
      marked: { mark, file, line, name, reason, ...(isBareTodo && { noExpectedText: true }) },
      input: this.run.cases.at(index),
      excusedFailure,
    };
  }

  private pass(index: number): void {
    const { cases, execution } = this.run;
    const [start, end] = index === WHOLE_FILE ? [0, cases.length] : [index, index + 1];
    for (let at = start; at < end; at++)
      if (this.outcomes[at] === NOT_JUDGED && execution.recordOf(at).ending === "finished")
        this.outcomes[at] = PASSED;
  }

  private async judgeEach(comparison: Comparison): Promise<void> {
    const { cases, marks, execution, selection, suite } = this.run;
    // A crash or similar failure in a case that the filter left out is ignored, unless the cases
    // share state. Then it counts, because it may have affected any later case.
    const counts = ({ index }: Fault): boolean =>
      !selection || !isIndependent(suite.stage) || this.outcomes[index] !== NOT_SELECTED;
    const faults = new Map(execution.faults.filter(counts).map((fault) => [fault.index, fault]));
    const { all, forms } = await this.withNormalForms(comparison);
    for (const texts of all) {
      const { index, removed, expected = "", actual = "" } = texts;
      const form = forms?.get(texts) ?? { expected, actual };
      const fault = removed ? undefined : faults.get(index);
      if (texts.expected === undefined && marks.has(index)) this.withoutText.add(index);
      if (fault) {
        faults.delete(index);
        this.fail(index, faultFailure(cases, fault, expected));
      } else if ("kind" in form) {
        this.fail(index, faultFailure(cases, { ...form, index }, expected));
      } else if (this.isToCompare(texts)) {
        this.judge(texts, form);
      }
    }
    for (const fault of faults.values()) this.fail(fault.index, faultFailure(cases, fault));
  }

  private judge(texts: CaseTexts, form: NormalForms): void {
    const { cases, selection, suite, ignoreSpace, isLocked } = this.run;
    const { index, removed, expected } = texts;
    const isStale = removed || (texts.isUnproduced && this.comparison?.file === "present");
    const passes =
      !isStale && expected !== undefined && isSame(form, ignoreSpace && !texts.isBytes);
    if (selection) this.ambiguity ??= texts.ambiguity ?? (passes ? texts.ambiguousEnd : undefined);
    if (passes) {
      this.pass(index);
    } else if (removed) {
      // This expected text belongs to no case, but the failure needs a line in the test file. Use
      // the preceding case, since the text may be output which that case no longer prints. If the
      // preceding case has already failed, use the following one.
      const { follows = index } = removed;
      const neighbour = follows === this.lastFailed ? index : follows;
      const failure = removalFailure(cases, neighbour, removed, form.expected);
      this.fail(
        index,
        refused(failure, isLocked ? describeProtection(suite.stage) : undefined),
        texts,
      );
    } else {
      const isMissing = this.comparison?.file === "missing";
      this.fail(index, changeOf(this.run, this.golden, isMissing, texts, form), texts);
    }
  }

  /**
   * True if this expected text and output should be compared. That requires a case which the filter
   * selects, and which finished without error. If the case was removed from the test file, it is
   * enough that the filter selects its old input.
   */
  private isToCompare({ index, removed, actual }: CaseTexts): boolean {
    const { cases, selection, execution } = this.run;
    if (removed)
      return !selection || (removed.input !== undefined && selection.picksRemoved(removed.input));
    if (actual === undefined || faultIn(execution.recordOf(index))) return false;
    if (index === WHOLE_FILE) return true;
    if (index === cases.length) return !selection;
    return this.outcomes[index] === NOT_JUDGED;
  }

  /**
   * Returns each case's expected text and output. If the stage has a `normalize` setting, `forms`
   * holds the normalised versions of those that differ.
   */
  private async withNormalForms(
    comparison: Comparison,
  ): Promise<{ all: Iterable<CaseTexts>; forms?: Map<CaseTexts, NormalForms | Fault> }> {
    const { suite, job } = this.run;
    if (!normalizes(suite.stage)) return { all: comparison.caseTexts() };
    const all = [...comparison.caseTexts()];
    const differing = all.filter(
      (texts): texts is CaseTexts & Texts =>
        !(texts.removed || texts.isBytes || texts.isUnproduced) &&
        texts.expected !== undefined &&
        texts.expected !== texts.actual &&
        this.isToCompare(texts),
    );
    const forms = await normalize(suite.core, job, differing);
    return { all, forms: new Map(differing.map((texts, at) => [texts, forms[at] ?? texts])) };
  }
}
