// The types of an inline format: a reader and writer for test files that contain both the inputs
// and their expected outputs.

export type FormatName = "tree-sitter" | "datadriven" | "commonmark" | "cram";

/**
 * Settings that a test file specifies for one case, such as `{ language: "tsx" }`. They must be
 * plain data.
 */
export type Attributes = Readonly<Record<string, unknown>>;

export type Span = readonly [start: number, end: number];

export interface InlineCase {
  /** The number of the case's first line, counting from 1. */
  readonly line: number;
  /** The number of the case's last line. Defaults to the line where its span or its input ends. */
  readonly lastLine?: number;
  readonly name?: string;
  readonly input: string;
  readonly expected: string;
  /**
   * The start and end offsets of the text that `--update` replaces. A case with no span is checked
   * but never updated.
   */
  readonly span?: Span;
  /** Use this instead of `span` if the expected text is spread over several places in the file. */
  readonly spans?: readonly Span[];
  /**
   * Settings for this case, such as `{ language: "tsx" }`, passed to the stage as
   * `context.attributes`. If the stage reads none of them, an update does not record the case's
   * output, since it was produced without the settings and may be wrong.
   */
  readonly attributes?: Attributes;
  readonly skip?: boolean;
  readonly todo?: boolean;
  /**
   * Lines of the expected text that look like part of another case, such as a wrongly indented
   * command. An update must not silently overwrite them.
   * @internal
   */
  readonly lookalikes?: readonly Lookalike[];
}

/** @internal */
export interface Lookalike {
  readonly line: number;
  /**
   * The line as the stage would print it, so without any indent that the test file's format adds.
   */
  readonly text: string;
  /** What the line resembles, such as "a command". Used in messages. */
  readonly nearly: string;
}

export interface Format {
  /**
   * If true, `read` receives the file with its original line endings, and the stage receives each
   * input exactly as `read` returned it.
   */
  readonly exact?: boolean;
  /**
   * Parses a test file into its cases. `text` has LF line endings, unless `exact` is set. If this
   * function throws, the error is reported for that file.
   */
  read(text: string): Iterable<InlineCase>;
  /**
   * Returns the text that an update writes in place of the case's expected text. Without this
   * function, the output is written unchanged.
   *
   * If the case's expected text is in several places (`spans`), return a list with one text for
   * each place. The default there is one line of output in each place.
   */
  write?(output: string, expected: string): string | readonly string[];
  /**
   * Returns the reason why an update must not record this output, or undefined if it may.
   * @internal
   */
  refuse?(output: string, expected: string): string | undefined;
  /**
   * Converts `text` to the form in which it is compared. It is called once with a case's output and
   * once with its expected text. Both calls get the expected text as `expected`.
   */
  normalize?(text: string, expected: string): string;
}
