// The built-in stages and formats that `src/worker.ts` passes to the worker code. Passing them in
// keeps that code independent of any particular language or layout.

import type { Format } from "../api/format.js";
import type { Stage } from "../api/stage.js";
import type { LayoutName, LayoutTraits } from "./stage-info.js";

export interface BuiltIns {
  readonly stages: Readonly<Record<string, Stage>>;
  /** The built-in inline formats, by name. Each function takes the config's folder. */
  readonly formats: Readonly<Record<string, (root: string) => Format>>;
  readonly outputFormats: Readonly<Record<LayoutName, OutputFormat>>;
}

/**
 * The part of a layout that runs in the worker. It turns a case's output into an *entry*: the text
 * that the golden stores for that case.
 */
export interface OutputFormat {
  readonly traits: LayoutTraits;
  /** Returns the text to send to a program's stdin for this input. */
  stdin(input: string, isExact: boolean): string;
  /** Converts the output's line endings to the form in which they are compared and stored. */
  lines(output: string, isExact: boolean): string;
  /** Formats a case's entry. Without `input`, it formats the text that follows the last case. */
  entry(output: string, input?: string): string;
  /** Returns the text of a test file that contains only these cases. */
  file(inputs: readonly string[]): string;
  /**
   * Splits the output of a command that ran a whole `.dat` file into one entry for each case.
   * `clean` is applied to everything except the inputs that the command echoed.
   */
  divide?(output: string, inputs: readonly string[], clean: (text: string) => string): SplitOutput;
}

/**
 * A command's output, split into the text before the first case, each case's entry, and the text
 * after the last case. If it cannot be split, the entries are empty and their text is in `opening`.
 */
export interface SplitOutput {
  readonly opening: string;
  readonly entries: readonly string[];
  readonly closing: string;
}
