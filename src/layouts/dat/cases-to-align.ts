// Describes a run of a `.dat` file's cases in the terms that `owners.ts` needs, to match those cases
// with the entries of a golden.

import { faultIn } from "../../protocol/messages.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { Outputs, Selection } from "../cases.js";
import type { Mark } from "../marks.js";
import { headerFor, headerOf } from "../transcript.js";
import type { DatCases } from "./cases.js";
import type { CasesToAlign } from "./owners.js";

/** The outputs of one `.dat` file, and everything else needed to match them to a golden. */
export interface Transcript {
  readonly stage: StageInfo;
  readonly cases: DatCases;
  /** Which golden the outputs are for: 0 for the `.txt`, and 1 for the `.out`. */
  readonly view: number;
  readonly outputs: Outputs;
  readonly marks: ReadonlyMap<number, Mark>;
  readonly selection: Selection | undefined;
  /**
   * True if the stage is a command that takes the whole `.dat` as `{file}`. The command prints the
   * `Input:` headers itself, so they are part of its output.
   */
  readonly isFileCommand: boolean;
  readonly ignoreSpace: boolean;
  /**
   * Set while the `#save` command of the interactive console is adding cases to the end of the
   * file. `count` is the number of new cases. `closing` is the text that the stage printed at the
   * end of the file when it ran without them.
   */
  readonly appended?: { readonly count: number; readonly closing: string | undefined };
}

export function casesToAlign({
  cases,
  outputs,
  marks,
  isFileCommand,
  appended,
}: Transcript): CasesToAlign {
  const inputAt = (index: number): string => cases.at(index) ?? "";
  const isSkipped = (index: number): boolean =>
    marks.get(index)?.kind === "skip" && !cases.wants.has(index);
  const ownHeaderAt = (index: number): string =>
    headerFor(outputs.recordOf(index).echo ?? inputAt(index));
  return {
    length: cases.length - (appended?.count ?? 0),
    inputAt,
    entryAt: (index) => outputs.entryAt(index),
    headerAt: isFileCommand
      ? (index) => headerOf(outputs.entryAt(index) ?? "") || ownHeaderAt(index)
      : ownHeaderAt,
    isHandWritten: (index) => marks.has(index) || cases.wants.has(index),
    hasWants: (index) => cases.wants.has(index),
    isSkipped,
    hasUnknownHeader: (index) =>
      outputs.usesEcho &&
      !cases.wants.has(index) &&
      (faultIn(outputs.recordOf(index)) !== undefined || isSkipped(index)),
  };
}
