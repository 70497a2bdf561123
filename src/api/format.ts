// The interface between the harness and a file that holds its own expected text.

export type FormatName = "tree-sitter" | "datadriven" | "commonmark";

export interface InlineCase {
  /** Its first line, from 1. */
  readonly line: number;
  /** Its last line. By default, where its span or its input ends. */
  readonly lastLine?: number;
  readonly name?: string;
  readonly input: string;
  readonly expected: string;
  /** The offsets of what an update replaces. Without them, the case is checked but never updated. */
  readonly span?: readonly [start: number, end: number];
  readonly skip?: boolean;
  readonly todo?: boolean;
}

export interface Format {
  /** `text` has LF line endings. A throw is an error for that file. */
  read(text: string): Iterable<InlineCase>;
  /** What to put in a case's span for this output. By default, the output. */
  write?(output: string, expected: string): string;
  /** The form in which a case's expected text, and its output, are compared. */
  normalize?(text: string, expected: string): string;
}
