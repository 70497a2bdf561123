// A layout says where cases and their expected text live. It finds suites, reads their cases, lays
// the expected text beside the outputs, and puts accepted outputs back. Nothing above it knows how.

import type { Attributes } from "../api/format.js";
import type { Folders } from "../files/folders.js";
import type { Note } from "../files/read.js";
import type { Write } from "../files/write.js";
import type { Callbacks, CaseRecord } from "../protocol/messages.js";
import type { StageInfo } from "../protocol/stage-info.js";
import type { Mark } from "./marks.js";
import type { Search } from "./search.js";

export interface Layout {
  /** `stages` are all of this layout. */
  find(search: Search, stages: readonly StageInfo[]): FoundSuites;
  read(suite: Suite, context: LayoutContext): Promise<Contents>;
  /** The output in an entry that its output format has made. */
  outputOf(entry: string): string;
  /** Whether a file is a suite file by its name alone, whatever a stage's globs say. */
  isSuiteFile?(path: string): boolean;
  /** Whether a path is one of its suite files or a place for a golden, in any run. */
  mayOwn?(folders: Folders, path: string): boolean;
  /** For following the cases of a test file that was renamed or deleted, and has left its goldens. */
  readonly leftovers?: {
    /** If the path is named as a first golden of the stage is, the path of each view. */
    viewsOf(path: string, stage: StageInfo, stages: readonly StageInfo[]): string[];
    /** `closing` is what the stage now prints after the last case of a file. */
    entriesIn(golden: string, closing: string | undefined): GoldenEntry[];
  };
  /** For the console's `#save`. */
  readonly editing?: {
    /** A suite file's text with one more case. */
    append(text: string, input: string): string;
    /** As `read`, for a text that is not on the disk yet. */
    parse(suite: Suite, text: string, context: LayoutContext, appended?: Appended): Contents;
  };
}

/** One case's expected text. Where a file is one case, the golden does not have the input. */
export interface GoldenEntry {
  readonly line: number;
  readonly input: string | undefined;
  readonly output: string;
}

/** The cases that have only just been added to the end of a file. */
export interface Appended {
  readonly count: number;
  /** For each view, what the session closed with before they were added. */
  readonly closings: readonly (string | undefined)[];
}

/** One file, through one stage. */
export interface Suite {
  readonly path: string;
  readonly stage: StageInfo;
  /** One for each view. Each is checked if it exists, and the first in any case. */
  readonly goldens: readonly GoldenPath[];
  /** Why it cannot be checked, if it cannot. */
  readonly problem?: string;
}

export interface GoldenPath {
  readonly path: string;
  readonly exists: boolean;
  /** Why it is not surely the golden, and so is never written. */
  readonly refusal?: string;
  /** Without it, a later one of the stage's list would be the golden. */
  readonly hidesAnother?: boolean;
  /** Every stage that has it compares it as JSON, so an update can keep its form. */
  readonly keepsForm?: boolean;
  /** The earlier ones of that list. Any of them would be the golden, once it was made. */
  readonly hiddenBy?: readonly string[];
}

export interface FoundSuites {
  /** Those that the search's targets pick. */
  readonly suites: readonly Suite[];
  /** Those that they do not, where one may share a golden with one that they do. */
  readonly unpicked?: readonly Suite[];
  /** Files that look like suites, but that no stage takes. */
  readonly withoutStage?: readonly string[];
  /** What to tell the user of files that are left out. */
  readonly notes?: () => string[];
  /** Goldens that seem to have no case. They are orphans unless some layout owns them. */
  readonly unclaimed?: () => string[];
  /** Every suite file and every place for a golden, of any run, selected or not. */
  readonly owned: () => string[];
}

/**
 * Which changes may be written to the goldens: all, those of some kinds, or those chosen one by one.
 * In the last case, each case of a missing golden is reported as a failure of its own.
 */
export type Writing = "all" | "kinds" | "chosen";

/** What a layout may ask of the run. */
export interface LayoutContext {
  readonly note?: Note;
  readonly writing?: Writing;
  /** Every case is to run once, in order. */
  readonly isPlainRun?: boolean;
  readonly ignoreSpace?: boolean;
  /** Calls one of the stage's callbacks in a worker. A fault of the callback is an error for the file. */
  call<Name extends keyof Callbacks>(
    name: Name,
    inputs: readonly string[],
    expected?: readonly string[],
  ): Promise<readonly Callbacks[Name][]>;
  /** Whether each pair of texts would pass. */
  areEqual(pairs: readonly Texts[]): Promise<boolean[]>;
}

export interface Texts {
  readonly expected: string;
  readonly actual: string;
}

export interface Contents {
  readonly cases: Cases;
  /** One for each view that is to be checked. */
  readonly goldens: readonly Golden[];
  /** A case's expected text, where that has a say in how two outputs are compared. */
  expectedAt?(index: number): string | undefined;
  /** Where that text is in several places, the line of the first that these normal forms show to be wrong. */
  wrongLineAt?(
    index: number,
    compared: Texts,
  ): { wrongLine: number; wrongText: string } | undefined;
  /** The outputs as `-t` prints them. */
  print(outputs: Outputs): Iterable<string>;
}

export interface Cases {
  readonly length: number;
  /** The marks that stand in the file. */
  readonly marks: ReadonlyMap<number, Mark>;
  /** For a case below a mark that counts for nothing, where that is. */
  readonly idleMarks?: ReadonlyMap<number, string>;
  /** For a case that has a marker of a merge conflict, the error to give if it is not meant. */
  readonly conflicts?: ReadonlyMap<number, string>;
  /** The other files that hold some of them. */
  readonly includes: readonly string[];
  /** The input of a case. */
  at(index: number): string | undefined;
  slice(start: number, end: number): readonly string[];
  /** The index after the last has the place of the file's own last case. */
  placeOf(index: number): Place;
}

export interface Place {
  readonly path: string;
  /** The path as reports give it. */
  readonly file: string;
  readonly line: number;
  readonly lastLine: number;
  /** Where its expected text is, if that is in several places. */
  readonly spanLines?: readonly { readonly line: number }[];
  readonly name?: string;
  readonly attributes?: Attributes;
}

/** What the cases printed, in one view, with the entries as the layout's output format has made them. */
export interface Outputs {
  /** Undefined if the case did not run. */
  entryAt(index: number): string | undefined;
  /** All the text, in pieces: a large one is never joined. */
  texts(): string[];
  recordOf(index: number): CaseRecord;
  /** Every case has an entry. */
  readonly isComplete: boolean;
  /** Every case has finished, and so has the closing. */
  readonly hasFinished: boolean;
  /** The stage has been seen to choose its own headers. */
  readonly usesEcho: boolean;
  readonly opening: string;
  /** Undefined if the run did not get that far. */
  readonly closing: string | undefined;
}

/** The cases that a filter has picked. */
export interface Selection {
  readonly indexes: ReadonlySet<number>;
  /** Whether a case that only the golden has is picked. */
  readonly picksRemoved: (input: string) => boolean;
}

export interface Golden {
  readonly path: string;
  /** The quick way to a pass, where there is one. */
  readonly matcher?: ByteMatcher;
  compare(
    outputs: Outputs,
    marks: ReadonlyMap<number, Mark>,
    selection: Selection | undefined,
  ): Comparison;
}

/** Compares output with a golden's bytes as it arrives. A difference here proves nothing. */
export interface ByteMatcher {
  /** If the golden goes on with these bytes, its own copy of them. */
  take(bytes: Uint8Array): Uint8Array | undefined;
  /** Whether all that was taken has matched, and this is the rest. */
  endsWith(text: string): boolean;
}

export interface Comparison {
  readonly isMissing: boolean;
  /** The golden is all the outputs, to the letter, so there are no pairs to look at. */
  readonly isIdentical?: boolean;
  /** The golden is missing, and all the outputs will be written, so its pairs need no verdicts. */
  readonly isWrittenWhole?: boolean;
  /** The selected cases cannot be found in the golden unless the others run too. */
  readonly needsAllOutputs?: boolean;
  /** Where a rewrite reads all the cases again, though few have changed: how many they are. */
  readonly cost?: number;
  pairs(): Iterable<Pair>;
  /**
   * The file with the outputs of these pairs, which are in order, in place of their expected text.
   * `earlier` is what another stage has just written to it.
   */
  rewrite(accepted: readonly Pair[], earlier?: Write, moves?: Moves): Promise<Write>;
  /** The expected text that each of these would have once written, where that may not be its output. */
  asWritten?(pairs: readonly Pair[]): Promise<string[]>;
  /** Whether the file, once written, has the same cases, with the same expected text but where it may change. */
  isIntactIn?(write: Write, mayChange: (place: number) => boolean): Promise<boolean>;
}

/** What the pairing of removed and added cases means for one golden. */
export interface Moves {
  /** By the index of a marked case: the text that it had elsewhere, which is now to be written for it. */
  readonly markedTexts: ReadonlyMap<number, string>;
  /** The removed entries whose cases have been found again. */
  readonly followed: ReadonlySet<Pair>;
}

/** Texts that are not empty end with a newline, unless they are binary. */
export interface Pair {
  /** A case's. The closing has the one after the last, and a removed case that of the next. */
  readonly index: number;
  /** Undefined if the golden has nothing for it. */
  readonly expected: string | undefined;
  /** Undefined if it did not run. */
  readonly actual: string | undefined;
  readonly removed?: Removed;
  /** For a removed entry that is the text of a marked case elsewhere in the file: that case. */
  readonly movesTo?: Pair;
  /** What tells this case in every stage that shares the golden, if any can. */
  readonly place?: number;
  /** Why the expected text may not be this case's. Under a filter it can neither pass nor be written. */
  readonly ambiguity?: string;
  /** Why the expected text may be only the start of this case's. Under a filter it cannot pass. */
  readonly ambiguousEnd?: string;
  /** Why it cannot be updated, if it cannot. */
  readonly refusal?: string;
}

/** A case that only the golden has. */
export interface Removed {
  /** Undefined for text that stands before the first case. */
  readonly input: string | undefined;
  readonly goldenLine: number;
  /** The case whose text comes before it in the golden. */
  readonly follows: number | undefined;
  readonly remark?: string;
}
