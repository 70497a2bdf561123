// The interface that the three layouts implement: `dat/`, `files/` and `inline/`. A layout decides
// where test cases and their expected text are stored. The rest of regtest uses only this
// interface, and never needs to know a file format. A run calls a layout in four steps:
//
// 1. `Layout.find` lists the suites. A *suite* is one test file together with a stage that runs it.
// 2. `Layout.read` parses a suite's cases, and the caller runs them.
// 3. `Golden.compare` returns *pairs*: each case's expected text next to its actual output. The
//    caller, not the layout, decides which pairs pass.
// 4. In an update, `Comparison.rewrite` takes the accepted pairs and returns the golden's new text.
//
// For example, if `calc.dat` has the cases `1+1` and `2*3`, and `2*3` now prints 7, the pairs are:
//
//     { index: 0, expected: "2\n", actual: "2\n" }
//     { index: 1, expected: "6\n", actual: "7\n" }
//
// Other terms used here:
// - A *view* is one of a stage's outputs that has its own golden, such as stdout and stderr, or the
//   `.txt` and `.out` of a `.dat`.
// - An *entry* is the text that a golden stores for one case.
// - The *opening* is the output before the first case, and the *closing* is the output after the
//   last case, such as what a session's `close()` returns.
// - A *marked* case is one that is marked `todo` or `skip`.

import type { Attributes } from "../api/format.js";
import type { Folders } from "../files/folders.js";
import type { Note } from "../files/read.js";
import type { Write } from "../files/write.js";
import type { Callbacks, CaseRecord } from "../protocol/messages.js";
import type { StageInfo } from "../protocol/stage-info.js";
import type { Mark } from "./marks.js";
import type { Search } from "./search.js";

export interface Layout {
  /** Finds the suites of `stages`, all of which use this layout. */
  find(search: Search, stages: readonly StageInfo[]): FoundSuites;
  /** Reads a suite's cases, and prepares its goldens for comparison. */
  read(suite: Suite, context: LayoutContext): Promise<Contents>;
  /** Extracts a case's output from its entry. For a `.dat`, this removes the `Input:` header. */
  outputOf(entry: string): string;
  /** Whether the file's name alone (`*.dat`) makes it a test file, whatever the stages' globs. */
  isSuiteFile?(path: string): boolean;
  /**
   * Whether the path could be a test file or a golden of this layout, even in a run with other
   * paths or another config. Used to avoid overwriting such a file.
   */
  mayOwn?(folders: Folders, path: string): boolean;
  /**
   * Reads the goldens left behind by a test file that was renamed or deleted, so that their entries
   * can be matched to the same cases in another file.
   */
  readonly leftovers?: {
    /**
     * Given the path of a test file's first golden, returns the paths of all its goldens. For
     * example, `a.txt` gives `a.txt` and `a.out`. Returns an empty list if `path` is not named like
     * a first golden of this stage.
     */
    viewsOf(path: string, stage: StageInfo, stages: readonly StageInfo[]): string[];
    /**
     * Splits a golden's text into entries. `closing` is what the stage now prints after the last
     * case of a file, which helps to find where the last entry ends.
     */
    entriesIn(golden: string, closing: string | undefined): GoldenEntry[];
  };
  /** Supports the interactive console's `#save` command, which adds cases to a test file. */
  readonly editing?: {
    /** Returns a test file's text with one more case at the end. */
    append(text: string, input: string): string;
    /** Like `read`, but parses `text`, which has not been written to disk yet. */
    parse(suite: Suite, text: string, context: LayoutContext, appended?: Appended): Contents;
  };
}

/**
 * One case's expected text, as read from a golden. `input` is undefined if the whole test file is
 * one case, because such a golden stores only the output.
 */
export interface GoldenEntry {
  readonly line: number;
  readonly input: string | undefined;
  readonly output: string;
}

/** The cases that the interactive console's `#save` command is appending to a test file. */
export interface Appended {
  readonly count: number;
  /**
   * For each golden, the text that the stage printed at the end of the file, such as a summary,
   * when it ran without the new cases.
   */
  readonly closings: readonly (string | undefined)[];
}

/** One test file, together with a stage that runs it. */
export interface Suite {
  readonly path: string;
  readonly stage: StageInfo;
  /**
   * One golden for each of the stage's outputs, such as stdout and stderr. A `.dat` file's second
   * golden (`.out`) is optional. The first is always checked, even if it is missing.
   */
  readonly goldens: readonly GoldenPath[];
  /** An error that stops the suite from running, such as a golden that another file also uses. */
  readonly problem?: string;
}

export interface GoldenPath {
  readonly path: string;
  readonly exists: boolean;
  /**
   * If set, an update must not write this file, and this is the message that says why. For example,
   * the golden should be `boot.s`, but the file on disk is `boot.S`, which may be an unrelated
   * file.
   */
  readonly refusal?: string;
  /**
   * True if a later path in the stage's `golden` list also exists, and would become the golden if
   * this file were deleted. For example, `a.linux.out` hides `a.out`.
   */
  readonly hidesAnother?: boolean;
  /**
   * True if every stage that uses this golden compares it as JSON. An update can then keep the
   * golden's formatting and key order.
   */
  readonly keepsForm?: boolean;
  /**
   * The paths that come before this one in the stage's `golden` list. None of them exists, but if
   * one were created it would become the golden.
   */
  readonly hiddenBy?: readonly string[];
}

export interface FoundSuites {
  /** The suites selected by the paths on the command line. */
  readonly suites: readonly Suite[];
  /** The suites that were not selected. One of them may share a golden with a selected suite. */
  readonly unpicked?: readonly Suite[];
  /** Files that look like test files, but match no stage. */
  readonly withoutStage?: readonly string[];
  /** Returns notes for the user about files that were left out of the run. */
  readonly notes?: () => string[];
  /**
   * Returns the goldens that seem to have no test file. Each is reported as unused, unless some
   * layout lists it in `owned`.
   */
  readonly unclaimed?: () => string[];
  /** Returns the path of every test file and every possible golden, selected in this run or not. */
  readonly owned: () => string[];
}

/**
 * Which changes an update may write: all of them (`--update`), certain kinds of change
 * (`--accept`), or those that the user chooses one by one (`--review`). With "chosen", each case of
 * a missing golden is reported as a separate failure, so that it can be chosen separately.
 */
export type Writing = "all" | "kinds" | "chosen";

/** The run's options and services that a layout can use. */
export interface LayoutContext {
  readonly note?: Note;
  readonly writing?: Writing;
  /** True if every case will run exactly once, in order: there is no filter and no `--repeat`. */
  readonly isPlainRun?: boolean;
  readonly ignoreSpace?: boolean;
  /**
   * Calls one of the stage's callbacks, such as its format's `read`, in a worker, once for each
   * input. If the callback fails, throws a `FileError` for the test file.
   */
  call<Name extends keyof Callbacks>(
    name: Name,
    inputs: readonly string[],
    expected?: readonly string[],
  ): Promise<readonly Callbacks[Name][]>;
  /** Returns, for each pair, whether the texts are equal after the stage's normalisation. */
  areEqual(pairs: readonly Texts[]): Promise<boolean[]>;
}

export interface Texts {
  readonly expected: string;
  readonly actual: string;
}

/** A test file that has been read: its cases, and the goldens to compare their outputs with. */
export interface Contents {
  readonly cases: Cases;
  /** The goldens to check, one for each of the stage's outputs. */
  readonly goldens: readonly Golden[];
  /**
   * Returns a case's expected text. `--repeat` needs it to decide whether a case is flaky: two
   * different outputs count as the same if both match a pattern in that text, such as `\d+ (re)`.
   */
  expectedAt?(index: number): string | undefined;
  /**
   * For a case whose expected text is spread over several places in the file, returns the first
   * line that is wrong. `compared` has the expected text and the output, both normalised.
   */
  wrongLineAt?(
    index: number,
    compared: Texts,
  ): { wrongLine: number; wrongText: string } | undefined;
  /** Formats the outputs for `-t`, which prints them instead of comparing them. */
  print(outputs: Outputs): Iterable<string>;
}

export interface Cases {
  readonly length: number;
  /** The `todo` and `skip` marks written in the test file, by case index. */
  readonly marks: ReadonlyMap<number, Mark>;
  /**
   * The `todo` and `skip` comments that are ignored because they are not directly above a case.
   * Maps the index of the next case to the comment's `FILE:LINE`.
   */
  readonly idleMarks?: ReadonlyMap<number, string>;
  /**
   * The cases that contain a merge conflict marker, by index. The value is the error to report,
   * unless the marker turns out to be an intended input.
   */
  readonly conflicts?: ReadonlyMap<number, string>;
  /** The paths of the files that the test file includes with `%include`. */
  readonly includes: readonly string[];
  /** Returns the input of the case at `index`. */
  at(index: number): string | undefined;
  slice(start: number, end: number): readonly string[];
  /**
   * Returns a case's location. An index equal to `length` means the output after the last case.
   * That output has no location, so it borrows that of the last case that is not in an included
   * file.
   */
  placeOf(index: number): Place;
}

export interface Place {
  readonly path: string;
  /** The path as it is shown in reports. */
  readonly file: string;
  readonly line: number;
  readonly lastLine: number;
  /** The lines that contain the case's expected text, if it is spread over several places. */
  readonly spanLines?: readonly { readonly line: number }[];
  readonly name?: string;
  readonly attributes?: Attributes;
}

/**
 * What the cases of one test file printed for one golden. Each case's output is already formatted
 * as an entry (the text that the golden stores for that case).
 */
export interface Outputs {
  /** Returns a case's entry, or undefined if the case did not run. */
  entryAt(index: number): string | undefined;
  /** Returns the whole output as a list of chunks, to avoid building one very large string. */
  texts(): string[];
  /** Returns how a case ended (finished, failed or not run), with the details of its run. */
  recordOf(index: number): CaseRecord;
  /** True if every case has an entry, so none was filtered out or left unrun. */
  readonly isComplete: boolean;
  /**
   * True if every case ran to its end with no throw, timeout, crash or similar failure, and so did
   * any final step, such as the stage's `close()`.
   */
  readonly hasFinished: boolean;
  /** True if any case returned an `echo`: text to show after `Input:` instead of its input. */
  readonly usesEcho: boolean;
  /** The output before the first case. */
  readonly opening: string;
  /** The output after the last case, or undefined if the run did not get that far. */
  readonly closing: string | undefined;
}

/** The cases selected by a filter, such as `--grep` or `FILE:LINE`. */
export interface Selection {
  readonly indexes: ReadonlySet<number>;
  /** Whether the filter selects a removed case (one that is only in the golden) with this input. */
  readonly picksRemoved: (input: string) => boolean;
}

export interface Golden {
  readonly path: string;
  /** An optional fast path, which can show that the output matches without parsing the golden. */
  readonly matcher?: ByteMatcher;
  compare(
    outputs: Outputs,
    marks: ReadonlyMap<number, Mark>,
    selection: Selection | undefined,
  ): Comparison;
}

/**
 * Compares output with a golden's raw bytes as the output arrives. A mismatch is not yet a failure:
 * the golden may only have other line endings or another encoding.
 */
export interface ByteMatcher {
  /**
   * If the golden's next bytes equal `bytes`, advances past them and returns the golden's copy, so
   * that the caller can discard its own. Otherwise returns undefined.
   */
  take(bytes: Uint8Array): Uint8Array | undefined;
  /** Whether everything passed to `take` has matched, and `text` is the rest of the golden. */
  endsWith(text: string): boolean;
}

export interface Comparison {
  readonly isMissing: boolean;
  /** True if the golden is exactly equal to the output, so no case needs to be compared. */
  readonly isIdentical?: boolean;
  /**
   * True if the golden is missing and the update will create it from the whole output, so there is
   * no need to compare the cases one by one.
   */
  readonly isWrittenWhole?: boolean;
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
  readonly cost?: number;
  pairs(): Iterable<Pair>;
  /**
   * Returns the golden's new contents, with the output of each accepted pair in place of its
   * expected text. Nothing is written to disk. `accepted` must be in order. If another stage shares
   * the golden and has just updated it, `earlier` is that stage's write.
   */
  rewrite(accepted: readonly Pair[], earlier?: Write, moves?: Moves): Promise<Write>;
  /**
   * Returns the expected text that each pair would have after an update. That can differ from the
   * output: for example, a cram update keeps the patterns that still match.
   */
  asWritten?(pairs: readonly Pair[]): Promise<string[]>;
  /**
   * Checks another stage's write to a shared golden. Returns true if this stage would still find
   * the same cases with the same expected text, except where `mayChange` allows a difference.
   */
  isIntactIn?(write: Write, mayChange: (place: number) => boolean): Promise<boolean>;
}

/** What an update of one golden needs to know about cases that were moved or reworded. */
export interface Moves {
  /**
   * The expected text to write for each `todo` or `skip` case that was moved or reworded, by the
   * case's index. The text comes from the case's old entry.
   */
  readonly markedTexts: ReadonlyMap<number, string>;
  /**
   * The golden's entries that the update will delete, but whose cases still exist. Each of those
   * cases has been reworded or moved.
   */
  readonly followed: ReadonlySet<Pair>;
}

/**
 * One case's expected text and actual output. Each text ends with a newline, unless it is empty or
 * binary.
 */
export interface Pair {
  /**
   * The case's index. The text after the last case has the index `cases.length`. A removed case has
   * the index of the case that follows it.
   */
  readonly index: number;
  /** Undefined if the golden has no entry for the case. */
  readonly expected: string | undefined;
  /** Undefined if the case did not run. */
  readonly actual: string | undefined;
  readonly removed?: Removed;
  /**
   * Set only on the old entry of a `todo` or `skip` case that has moved within the file. It points
   * to the pair for the same case at its new position.
   */
  readonly movesTo?: Pair;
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
}

/** A removed case: one that has an entry in the golden, but is no longer in the test file. */
export interface Removed {
  /** Undefined for text at the start of the golden, before any `Input:` header. */
  readonly input: string | undefined;
  readonly goldenLine: number;
  /** The index of the last case that still exists and has an entry above the removed entry. */
  readonly follows: number | undefined;
  readonly remark?: string;
}
