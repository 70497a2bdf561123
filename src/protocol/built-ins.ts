// The types of the built-in stages and file formats that `src/worker.ts` passes to the worker code.
// Passing them in keeps that code independent of any particular language or test-file format.

import type { Format } from "../api/format.js";
import type { Stage } from "../api/stage.js";
import type { LayoutName, LayoutTraits } from "./stage-info.js";

export interface BuiltIns {
  readonly stages: Readonly<Record<string, Stage>>;
  /**
   * The built-in formats, such as cram, of test files that hold both inputs and expected outputs.
   * Each function takes the config's folder.
   */
  readonly formats: Readonly<Record<string, (root: string) => Format>>;
  readonly outputFormats: Readonly<Record<LayoutName, OutputFormat>>;
}

/**
 * The worker's side of a layout (a way of arranging cases and goldens in files). It turns a case's
 * output into an *entry*: the text that the golden stores for that case.
 */
export interface OutputFormat {
  readonly traits: LayoutTraits;
  /** Returns the text to send to a program's stdin for this input. */
  stdin(input: string, isExact: boolean): string;
  /** Converts the output's line endings to the form in which they are compared and stored. */
  lines(output: string, isExact: boolean): string;
  /**
   * Returns the text that a golden stores for one case. Without `input`, it formats output that
   * comes after the last case.
   */
  entry(output: string, input?: string): string;
  /** Returns the text of a test file that contains only these cases. */
  file(inputs: readonly string[]): string;
  /**
   * Splits the output of a command that ran all the cases of a `.dat` file into the text for each
   * case. `clean` is applied to everything except the inputs that the command echoed.
   */
  divide?(output: string, inputs: readonly string[], clean: (text: string) => string): SplitOutput;
}

/**
 * A command's output, split into the text before the first case, the text for each case, and the
 * text after the last. If it cannot be split by case, each of `entries` is empty, and the cases'
 * text is in `opening`.
 */
export interface SplitOutput {
  readonly opening: string;
  readonly entries: readonly string[];
  readonly closing: string;
}
