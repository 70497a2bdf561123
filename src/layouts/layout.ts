// The interface that the three layouts implement: `dat/`, `files/` and `inline/`. A layout decides
// where test cases and their expected text are stored. A run calls a layout in four steps:
//
// 1. `Layout.find` lists the suites. A *suite* is one test file together with a stage that runs it.
// 2. `Layout.read` parses a suite's cases (see cases.ts), and the caller runs them.
// 3. `Golden.compare` puts each case's expected text beside its output (see comparison.ts). The
//    caller, not the layout, decides which cases pass.
// 4. In an update, `Comparison.rewrite` takes the accepted outputs and returns the golden's new text.

import type { Note } from "../files/read.js";
import type { Callbacks } from "../protocol/messages.js";
import type { StageInfo } from "../protocol/stage-info.js";
import type { ByteMatcher, Cases, Outputs } from "./cases.js";
import type { Golden, Texts } from "./comparison.js";
import type { Search } from "./search.js";

export interface Layout {
  /** Finds the suites of `stages`, all of which use this layout. */
  find(search: Search, stages: readonly StageInfo[]): FoundSuites;
  /** Reads a suite's cases, and prepares its goldens for comparison. */
  read(suite: Suite, context: LayoutContext): Promise<Contents>;
  /** Extracts a case's output from what a golden stores for it, such as an `Input:` entry. */
  outputOf(entry: string): string;
}

/** One test file, together with a stage that runs it. */
export interface Suite {
  readonly path: string;
  readonly stage: StageInfo;
  /** One golden for each of the stage's outputs, such as stdout and stderr. */
  readonly goldens: readonly GoldenPath[];
  /** An error that stops the suite from running, such as a golden that another file also uses. */
  readonly problem?: string;
}

export interface GoldenPath {
  readonly path: string;
  readonly exists: boolean;
  /**
   * The paths that come before this one in the stage's `golden` list. None of them exists, but if
   * one were created it would become the golden.
   */
  readonly hiddenBy?: readonly string[];
  /** For a file in a golden folder, the path of that folder. */
  readonly folder?: string;
}

export interface FoundSuites {
  /** The suites selected by the paths on the command line. */
  readonly suites: readonly Suite[];
  /** The suites that were not selected. One of them may share a golden with a selected suite. */
  readonly unpicked: readonly Suite[];
  /** Returns the files that look like goldens. Each is an orphan, unless some layout owns it. */
  strays(): Stray[];
  /** Returns the path of every test file and every possible golden, selected in this run or not. */
  owned(): string[];
}

/** A file that looks like a golden, but that no selected suite uses. */
export interface Stray {
  readonly path: string;
  /** The stage whose golden it seems to be. Undefined for a transcript that is named like none. */
  readonly stage: StageInfo | undefined;
  /** Which of the stage's outputs it seems to hold, as in `Golden.output`. */
  readonly output: string;
  /** False if only its name suggests a golden, so that it may be some other file of the user's. */
  readonly isSurelyGolden: boolean;
}

/** Which changes an update may write: all of them (`--update`), or only those that are chosen. */
export type Writing = "all" | "chosen";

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
  /** Returns, for each expected text and output, whether the stage would let the case pass. */
  areEqual(all: readonly Texts[]): Promise<boolean[]>;
}

/** A test file that has been read: its cases, and the way to compare their outputs. */
export interface Contents {
  readonly cases: Cases;
  /**
   * One item for each *view*, which is a text that every case must print. A `.dat` with both a
   * `.txt` and an `.out` golden has two views. An item is undefined if the view has no fast path.
   */
  readonly views: readonly (ByteMatcher | undefined)[];
  /** Returns the goldens to check, given a function that returns what the cases printed. */
  goldens(outputsOf: (view: number) => Outputs): Golden[];
  /** Formats the outputs to be printed instead of compared: the first for `-t`, the second for `-to`. */
  print(outputsOf: (view: number) => Outputs, which: 0 | 1): Iterable<string>;
  /**
   * Returns a case's expected text. `--repeat` needs it to decide whether a case is flaky: two
   * different outputs count as the same if both match a pattern in that text, such as `\d+ (re)`.
   */
  expectedAt?(index: number): string | undefined;
}
