// The types of the JSON report. Users' programs read the report, so within one version, fields may
// be added, but never changed or removed.

export interface Report {
  readonly version: 2;
  readonly ok: boolean;
  readonly summary: Summary;
  readonly results: readonly GoldenResult[];
  /**
   * The kinds of change (edits grouped by pattern, such as `print → say`), each with the number of
   * cases that have it. The rarest kind comes first.
   */
  readonly changes: readonly {
    readonly id: string;
    readonly title: string;
    /** Set if the config has several stages, and this kind is too general to span them. */
    readonly stage?: string;
    readonly cases: number;
    /**
     * True if this entry groups edits whose values differ, such as column numbers that each rose by
     * a different amount. `values` is then the number of distinct values, and `rarest` lists the
     * least common ones.
     */
    readonly unchecked?: true;
    readonly values?: number;
    readonly rarest?: readonly string[];
  }[];
  readonly orphans: readonly string[];
  /** The cases that were reworded or moved, if there are any. */
  readonly pairs?: readonly PairedCase[];
}

/**
 * A case that was reworded or moved. It links the old expected text (an entry or a golden whose
 * case is gone) to the case that the text now belongs to, which is listed as one `changed` failure.
 */
export interface PairedCase {
  /**
   * Where the old expected text is. `input` is absent if a whole file is one case, because such a
   * golden does not record the input.
   */
  readonly from: { readonly golden: string; readonly line: number; readonly input?: string };
  readonly to: { readonly golden: string; readonly file: string; readonly line: number };
  /** The ids in `Report.changes` of the edits found in this case, such as `print → say`. */
  readonly changes: readonly string[];
}

export interface Summary {
  readonly files: number;
  readonly goldens: number;
  /**
   * The number of cases. A case counts once for each stage that runs it, even if it has several
   * goldens.
   */
  readonly cases: number;
  /** The number of goldens that neither passed nor were updated. */
  readonly failed: number;
  /** The number of cases that are marked `todo` and failed, as expected. */
  readonly todo: number;
  readonly skipped: number;
  /** The number of `.dat` files that were not checked because they match no stage. Absent if 0. */
  readonly filesWithoutStage?: number;
}

/** The result of checking one golden file. Paths are relative to the current folder. */
export interface GoldenResult {
  readonly file: string;
  readonly golden: string;
  readonly stage: string;
  readonly status: Status;
  readonly cases: number;
  readonly failures: readonly Failure[];
  /** The error message, if the status is `error`. */
  readonly error?: string;
  readonly memory?: Memory;
  /**
   * The cases that do not count as failures because they are marked `todo` or `skip`. If a test
   * file has several goldens, only the first golden's result lists them.
   */
  readonly marked?: readonly MarkedCase[];
}

export type Status = "pass" | "fail" | "missing" | "error" | "updated";

/** The ways in which a case's output can differ from its golden. */
export type ChangeKind = "changed" | "added" | "removed";

/**
 * The ways in which a case can fail without producing trustworthy output. A file with such a
 * failure is never updated.
 */
export type FaultKind = "threw" | "timeout" | "crashed" | "exit" | "flaky" | "leak";

export interface Failure {
  /** The file that contains the case: the suite file, or a file that it includes. */
  readonly file: string;
  /**
   * The case's line in `file`, or 0 if unknown. A removed case has the line of a neighbouring case.
   * A change in the text after the last case has the line of the last case.
   */
  readonly line: number;
  /**
   * For a case whose expected text is in several places (`spans`), the line of the first place that
   * is wrong. `FILE:LINE` with this line also selects the case.
   */
  readonly wrongLine?: number;
  /** How the case failed. `fixed` means that a case marked `todo` now passes. */
  readonly kind: ChangeKind | FaultKind | "fixed";
  readonly input: string;
  readonly expected: string;
  readonly actual: string;
  /** The case's name, if the test file gives it one. */
  readonly name?: string;
  /** For a `FaultKind`, a description of what went wrong. For a `ChangeKind`, an extra note. */
  readonly message?: string;
  /** If the case threw, the stack frames in the user's own code, one per line, innermost first. */
  readonly stack?: string;
  /** True if `--update` will not record this change. `message` gives the reason. */
  readonly readOnly?: true;
  /**
   * Set if a command's exit status has changed, so that only `--accept` or `--review` records the
   * case. `expected` is absent for a new case whose status means that a program crashed or was not
   * found.
   */
  readonly exitStatus?: { readonly expected?: number; readonly actual: number };
  /** True if the failure is in the text that is printed after the last case. */
  readonly closing?: true;
  /** For a removed case, the line of its entry in the golden. */
  readonly goldenLine?: number;
  /** The command that ran the case, ready to paste into a shell in the folder of the run. */
  readonly command?: string;
  /** The command's `{tmp}`. It is kept only if the case failed when it was run alone. */
  readonly tmp?: string;
  /** What a command printed on a stream (stdout or stderr) that has no golden. */
  readonly uncompared?: string;
  /**
   * These two fields are set only by `--diff`. `fileChange` says what happened to the file, and
   * `oldFile` is its path before a rename.
   */
  readonly fileChange?: "modified" | "added" | "deleted" | "renamed";
  readonly oldFile?: string;
  /** True if the output is bytes, so that the texts are hex dumps. Under `--diff`, they are empty. */
  readonly binary?: true;
  /** The ids in `Report.changes` of the edits found in this case, such as `print → say`. */
  readonly changes?: readonly string[];
  /**
   * Set if the whole failure counts as one edit, whatever its texts. It is the title of its kind.
   * @internal
   */
  readonly title?: string;
  /**
   * The name of the case's stage, if the config has several.
   * @internal
   */
  readonly stage?: string;
  /**
   * True if the case never ran, because the shell that runs the file's cases had already ended.
   * @internal
   */
  readonly isUnrun?: true;
  /**
   * The text of the line that `wrongLine` refers to.
   * @internal
   */
  readonly wrongText?: string;
  /**
   * True if `expected` has been normalised, so its lines do not match the lines of the golden file.
   * @internal
   */
  readonly isNormalized?: true;
  /**
   * Set only for a case that was reworded or moved. If its input has changed, `expected` begins
   * with `Input: <old input>` and `actual` with `Input: <new input>`. These are the lengths of
   * those two prefixes, or zeros if the input is the same.
   * @internal
   */
  readonly headerLengths?: readonly [number, number];
}

export interface MarkedCase {
  readonly mark: "todo" | "skip";
  readonly file: string;
  readonly line: number;
  readonly name?: string;
  readonly reason?: string;
  /**
   * True for a `todo` case that has no expected text, so it can never start to pass.
   */
  readonly noExpectedText?: true;
}

/**
 * The result of the `memtest` command's leak check. `bytesPerPass` is the memory leaked each
 * time the cases run. If only some of the programs that a command starts could be checked, `unseen`
 * says why the others could not.
 */
export type Memory =
  | { readonly checked: true; readonly bytesPerPass: number; readonly unseen?: string }
  | { readonly checked: false; readonly reason: string };
