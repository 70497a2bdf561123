// The cases of one test file, and what they printed, in a form that is the same for every layout.

import type { Attributes } from "../api/format.js";
import { displayPath } from "../files/paths.js";
import type { CaseRecord } from "../protocol/messages.js";
import type { Mark } from "./marks.js";

export interface Cases {
  readonly length: number;
  /** The `todo` and `skip` marks written in the test file, by case index. */
  readonly marks: ReadonlyMap<number, Mark>;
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

/** The cases selected by a filter, such as `--grep` or `FILE:LINE`. */
export interface Selection {
  readonly indexes: ReadonlySet<number>;
  /** Whether the filter selects a removed case (one that is only in the golden) with this input. */
  readonly picksRemoved: (input: string) => boolean;
}

/**
 * What the cases of one test file printed for one golden. Each case's output is already formatted
 * as an *entry*: the text that the golden stores for that case.
 */
export interface Outputs {
  /** Returns a case's entry, or undefined if the case did not run. */
  entryAt(index: number): string | undefined;
  /** Returns the whole output as a list of chunks, to avoid building one very large string. */
  chunks(): string[];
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
}

export interface ListedCase extends Omit<Place, "path" | "file"> {
  readonly input: string;
  readonly mark: Mark | undefined;
}

/** Implements the `Cases` interface over a plain array of one file's cases. */
export function listedCases(path: string, list: readonly ListedCase[]): Cases {
  const file = displayPath(path);
  return {
    length: list.length,
    marks: new Map(list.flatMap(({ mark }, index) => (mark ? [[index, mark]] : []))),
    includes: [],
    at: (index) => list[index]?.input,
    slice: (start, end) => list.slice(start, end).map(({ input }) => input),
    placeOf(index) {
      const {
        line = 1,
        lastLine = line,
        spanLines,
        name,
        attributes,
      } = list[index] ?? list.at(-1) ?? {};
      return { path, file, line, lastLine, spanLines, name, attributes };
    },
  };
}
