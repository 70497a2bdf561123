// The JSON report. Users' programs read it: fields may be added, but never changed or taken away.

export interface Report {
  readonly version: 1;
  readonly ok: boolean;
  readonly summary: Summary;
  readonly results: readonly GoldenResult[];
  /** The kinds of change, the rarest first, each with its count of cases. */
  readonly changes: readonly {
    readonly id: string;
    readonly title: string;
    readonly cases: number;
    /** It has a hole that may hold anything. Then it has the count of different `values` there, and the `rarest` of them. */
    readonly unchecked?: true;
    readonly values?: number;
    readonly rarest?: readonly string[];
  }[];
  /** Where a group has several replacements, `from` and `to` list them, joined by `, `. */
  readonly groups: readonly {
    readonly count: number;
    readonly from: string;
    readonly to: string;
  }[];
  readonly orphans: readonly string[];
  /** The cases that were reworded or moved, if there are any. */
  readonly pairs?: readonly PairedCase[];
}

/** Links an entry that is `removed`, or is in a golden with no case, to the case that it now belongs to. */
export interface PairedCase {
  /** `line` is a removed failure's `goldenLine`. Where a file is one case, the old input is not known. */
  readonly from: { readonly golden: string; readonly line: number; readonly input?: string };
  readonly to: { readonly golden: string; readonly file: string; readonly line: number };
  /** The ids of its kinds of change. */
  readonly changes: readonly string[];
}

export interface Summary {
  readonly files: number;
  readonly goldens: number;
  /** Each case counts once for each stage that takes it, however many goldens it is in. */
  readonly cases: number;
  /** The goldens that neither passed nor were updated. */
  readonly failed: number;
  /** The cases that failed as they were marked to. */
  readonly todo: number;
  readonly skipped: number;
  /** The `.dat` files that match no stage and so were not checked, if there are any. */
  readonly filesWithoutStage?: number;
}

/** The verdict on one golden. Paths are relative to the current folder. */
export interface GoldenResult {
  readonly file: string;
  readonly golden: string;
  readonly stage: string;
  readonly status: Status;
  readonly cases: number;
  readonly failures: readonly Failure[];
  /** Why the status is `error`. */
  readonly error?: string;
  readonly memory?: Memory;
  /** The cases that were excused. Of a file's goldens, the first has them. */
  readonly marked?: readonly MarkedCase[];
}

export type Status = "pass" | "fail" | "missing" | "error" | "updated";

/** The golden and the output differ. */
export type ChangeKind = "changed" | "added" | "removed";

/** The case has no output that could be trusted, so its file is never updated. */
export type FaultKind = "threw" | "timeout" | "crashed" | "exit" | "flaky" | "leak";

export interface Failure {
  /** The file that holds the case: the suite file, or one that it includes. */
  readonly file: string;
  /** For a removed case, a neighbour's. For a closing, the last case's. 0 if no line is known. */
  readonly line: number;
  /** Where the case has `spans`, the line of the first that is wrong. It selects the case too. */
  readonly wrongLine?: number;
  /** `fixed` is a `todo` case that passes. */
  readonly kind: ChangeKind | FaultKind | "fixed";
  readonly input: string;
  readonly expected: string;
  readonly actual: string;
  /** An inline case's name. */
  readonly name?: string;
  /** What went wrong, for a fault. For a change, a remark on it. */
  readonly message?: string;
  /** For a case that threw: the frames of the user's own code, one on each line, the innermost first. */
  readonly stack?: string;
  /** An update leaves this change alone, and `message` says why. */
  readonly readOnly?: true;
  /** It is in what is printed after the last case. */
  readonly closing?: true;
  /** Where a removed case is in the golden. */
  readonly goldenLine?: number;
  /** What a command printed on a stream that has no golden. */
  readonly uncompared?: string;
  /** Under `--diff`: what has become of the file, its old path if it is renamed, and whether it has no text to show. */
  readonly fileChange?: "modified" | "added" | "deleted" | "renamed";
  readonly oldFile?: string;
  readonly binary?: true;
  /** The ids of its kinds of change. */
  readonly changes?: readonly string[];
  /**
   * It fails only because its session had ended before it.
   * @internal
   */
  readonly isUnrun?: true;
  /**
   * The text of its `wrongLine`.
   * @internal
   */
  readonly wrongText?: string;
  /**
   * Its `expected` is a normal form, whose lines are not the golden's.
   * @internal
   */
  readonly isNormalized?: true;
  /**
   * It stands for a case that was reworded or moved. If the input has changed, `expected` and
   * `actual` begin with the old and the new `Input:` header, which have these lengths.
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
  /** It is a `todo` for which the golden has no text, so it can never become `fixed`. */
  readonly noExpectedText?: true;
}

/** What `memtest` found. `unseen` tells of programs that it could not check, beside those it did. */
export type Memory =
  | { readonly checked: true; readonly bytesPerPass: number; readonly unseen?: string }
  | { readonly checked: false; readonly reason: string };
