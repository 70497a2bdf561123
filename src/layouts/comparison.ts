// How a layout hands a golden over to be compared and updated. It puts each case's expected text
// beside its output. For example, if `calc.dat` has the cases `1+1` and `2*3`, and `2*3` now prints
// 7, `caseTexts()` yields:
//
//     { index: 0, expected: "2\n", actual: "2\n" }
//     { index: 1, expected: "6\n", actual: "7\n" }

import type { Write } from "../files/write.js";
import type { Selection } from "./cases.js";
import type { Mark } from "./marks.js";

export interface Golden {
  readonly path: string;
  /** The name of the output that it holds, such as `stderr`. It is empty if there is only one. */
  readonly output: string;
  compare(marks: ReadonlyMap<number, Mark>, selection: Selection | undefined): Comparison;
}

export interface Comparison {
  /**
   * Whether the golden is on disk. If not, it is either `missing`, or `needless`: the cases can
   * pass without it, as they do under `golden: false`.
   */
  readonly file: "present" | "missing" | "needless";
  /**
   * Set if the cases need not be compared one by one. Either the golden is `identical` to the
   * output, or it is missing and this run will `create` it from the whole output.
   */
  readonly shortcut?: "identical" | "create";
  /**
   * True if the cases that a filter left out must run too, because their output is needed to tell
   * which parts of the golden belong to the selected cases.
   */
  readonly needsAllOutputs?: boolean;
  /**
   * How expensive `rewrite` is, measured in cases to parse. Before a failing run suggests
   * `--update`, it does a dry run to check that the update would work. The dry run is skipped if
   * this number is too large.
   */
  readonly cost: number;
  caseTexts(): Iterable<CaseTexts>;
  /**
   * Returns the golden's new contents, with the output of each accepted case in place of its
   * expected text. Nothing is written to disk. If another stage shares the golden and has just
   * updated it, `earlier` is that stage's write.
   */
  rewrite(accepted: readonly CaseTexts[], earlier?: Write): Promise<Write>;
  /** Set if several stages can share this golden. */
  readonly sharing?: Sharing;
}

export interface Sharing {
  /**
   * Returns the expected text that each case would have after an update. That can differ from the
   * output: for example, a cram update keeps the patterns that still match.
   */
  asWritten(accepted: readonly CaseTexts[]): Promise<string[]>;
  /**
   * Checks another stage's write to a shared golden. Returns true if this stage would still find
   * the same cases with the same expected text, except where `mayChange` allows a difference.
   */
  isIntactIn(write: Write, mayChange: (place: number) => boolean): Promise<boolean>;
}

export interface Texts {
  readonly expected: string;
  readonly actual: string;
}

/**
 * One case's expected text and actual output. Each text ends with a newline, unless it is empty or
 * binary.
 */
export interface CaseTexts {
  /**
   * The case's index. The text after the last case has the index `cases.length`. A removed case has
   * the index of the case that follows it.
   */
  readonly index: number;
  /** Undefined if the golden has no text for the case. */
  readonly expected: string | undefined;
  /** Undefined if the case did not run. */
  readonly actual: string | undefined;
  readonly removed?: Removed;
  /** True if the texts stand for bytes, with a character for each. They must be exactly equal. */
  readonly isBytes?: boolean;
  /** True if the case ran, but did not produce this output. It must then have no golden. */
  readonly isUnproduced?: boolean;
  /**
   * Identifies the case across all the stages that share the golden, since they may number their
   * cases differently. Undefined if the layout's goldens cannot be shared.
   */
  readonly place?: number;
  /**
   * Why `expected` might belong to another case. If this is set, the case can neither pass nor be
   * updated on its own, so a filtered run compares the whole file instead.
   */
  readonly ambiguity?: string;
  /**
   * Why `expected` might be only the first part of the case's expected text. If this is set, a
   * match is not enough to pass the case in a filtered run.
   */
  readonly ambiguousEnd?: string;
  /** Why an update must not write this case. Undefined if it may. */
  readonly refusal?: string;
  /**
   * For a case whose expected text is spread over several places in the file, returns the first
   * line that is wrong. `compared` has the expected text and the output, both normalised.
   */
  wrongLineIn?(compared: Texts): { wrongLine: number; wrongText: string } | undefined;
}

/** Text in a golden that belongs to no case. Usually its case was deleted from the test file. */
export interface Removed {
  /** Undefined if the text has no `Input:` header. */
  readonly input: string | undefined;
  readonly goldenLine: number;
  /** The index of the last case that still exists and has an entry above this text. */
  readonly follows: number | undefined;
  /** Set if the text is the markers of a merge conflict. It is the message to show with them. */
  readonly conflict?: string;
}
