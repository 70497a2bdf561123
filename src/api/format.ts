// The interface between the harness and a file that holds its own expected text.

export type FormatName = "tree-sitter" | "datadriven" | "commonmark" | "cram";

/** What a file says of how one case is to be run, such as `{ language: "tsx" }`. It must be plain data. */
export type Attributes = Readonly<Record<string, unknown>>;

export type Span = readonly [start: number, end: number];

export interface InlineCase {
  /** Its first line, from 1. */
  readonly line: number;
  /** Its last line. By default, where its span or its input ends. */
  readonly lastLine?: number;
  readonly name?: string;
  readonly input: string;
  readonly expected: string;
  /** The offsets of what an update replaces. Without them, the case is checked but never updated. */
  readonly span?: Span;
  /** In place of `span`, where the expected text is in several places. */
  readonly spans?: readonly Span[];
  /** The stage gets them in its context. If it looks at none, the case is never updated. */
  readonly attributes?: Attributes;
  readonly skip?: boolean;
  readonly todo?: boolean;
  /**
   * The lines of its expected text that look like a part of another case.
   * @internal
   */
  readonly lookalikes?: readonly Lookalike[];
}

/** @internal */
export interface Lookalike {
  readonly line: number;
  /** As an output would have it. */
  readonly text: string;
  /** What it nearly is, such as "a command". */
  readonly nearly: string;
}

export interface Format {
  /** `read` gets the file with its own line endings, and the stage each input just as `read` gives it. */
  readonly exact?: boolean;
  /** `text` has LF line endings, unless `exact` is set. A throw is an error for that file. */
  read(text: string): Iterable<InlineCase>;
  /** What to put in a case's span for this output, or in each of its spans. By default, the output, or a line of it. */
  write?(output: string, expected: string): string | readonly string[];
  /**
   * Why this output is never to be recorded, if it is not.
   * @internal
   */
  refuse?(output: string, expected: string): string | undefined;
  /** The form in which a case's expected text, and its output, are compared. */
  normalize?(text: string, expected: string): string;
}
