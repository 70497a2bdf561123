// The parts of a result that are public, through the JSON report.

/** The golden and the output differ. */
export type ChangeKind = "changed" | "added" | "removed";

/** The case has no output that could be trusted, so its file is never updated. */
export type FaultKind = "threw" | "timeout" | "crashed" | "flaky" | "leak";

export interface Failure {
  /** The file that holds the case: the suite file, or one that it includes. */
  readonly file: string;
  /** For a removed case, the line of the case after it. For a closing, that of the last case. */
  readonly line: number;
  readonly kind: ChangeKind | FaultKind;
  readonly input: string;
  readonly expected: string;
  readonly actual: string;
  /** What went wrong, for a fault. */
  readonly message?: string;
  /** It is in what is printed after the last case. */
  readonly closing?: true;
  /** Where a removed case is in the golden. */
  readonly goldenLine?: number;
}

export type Status = "pass" | "fail" | "missing" | "error" | "updated";

/** What `memtest` found. */
export type Memory =
  | { readonly checked: true; readonly bytesPerPass: number }
  | { readonly checked: false; readonly reason: string };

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
}

export interface Summary {
  readonly files: number;
  readonly goldens: number;
  /** Each case counts once, however many goldens it is in. */
  readonly cases: number;
  /** The goldens that neither passed nor were updated. */
  readonly failed: number;
}
