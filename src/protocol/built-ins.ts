// What the worker's entry gives it, so that it need know no language and no layout.

import type { Format } from "../api/format.js";
import type { Stage } from "../api/stage.js";
import type { LayoutName, LayoutTraits } from "./stage-info.js";

export interface BuiltIns {
  readonly stages: Readonly<Record<string, Stage>>;
  /** Each is made for a config's folder. */
  readonly formats: Readonly<Record<string, (root: string) => Format>>;
  readonly outputFormats: Readonly<Record<LayoutName, OutputFormat>>;
}

/** A layout's part in the worker: how a case's output becomes its *entry*, as the golden has it. */
export interface OutputFormat {
  readonly traits: LayoutTraits;
  /** An input as a program reads it. */
  stdin(input: string, isExact: boolean): string;
  /** The output with the line endings that it is kept with. */
  lines(output: string, isExact: boolean): string;
  /** Without an input, it is the text after the last case. */
  entry(output: string, input?: string): string;
  /** The text of a file that holds just these cases. */
  file(inputs: readonly string[]): string;
  /** Shares a file command's output among its cases. `clean` is for all but the echoed inputs. */
  divide?(output: string, inputs: readonly string[], clean: (text: string) => string): SplitOutput;
}

/** Where the output cannot be divided, every entry is empty and the opening has it all. */
export interface SplitOutput {
  readonly opening: string;
  readonly entries: readonly string[];
  readonly closing: string;
}
