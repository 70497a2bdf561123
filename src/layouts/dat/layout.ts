// The `.dat` layout. Each line of a `.dat` file is a case, and its golden is a transcript of every
// case's input and output.

import type { Comparison } from "../comparison.js";
import type { Contents, GoldenPath, Layout, LayoutContext, Suite } from "../layout.js";
import { outputOf } from "../transcript.js";
import type { DatCases } from "./cases.js";
import { compareTranscript } from "./compare.js";
import { readCases } from "./dat-file.js";
import { findDatFiles } from "./find.js";
import { GoldenBytes } from "./golden-bytes.js";
import { OUTPUT_NAMES } from "./goldens.js";

/** The cases that the interactive console's `#save` command is appending to a `.dat`. */
export interface Appended {
  readonly count: number;
  /**
   * For each golden, the text that the stage printed at the end of the file, such as a summary,
   * when it ran without the new cases.
   */
  readonly closings: readonly (string | undefined)[];
}

export const datLayout: Layout = {
  find: findDatFiles,
  outputOf,

  async read(suite, context) {
    // Start loading the goldens first, so that a large one is read while the cases are parsed.
    const loading = suite.goldens.map(({ path, exists }) =>
      exists && context.isPlainRun ? GoldenBytes.load(path) : undefined,
    );
    const cases = readCases(suite.path, suite.stage, context.note);
    return contentsOf(suite, cases, context, await Promise.all(loading));
  },
};

export function contentsOf(
  suite: Suite,
  cases: DatCases,
  context: LayoutContext,
  loaded: readonly (GoldenBytes | undefined)[],
  appended?: Appended,
): Contents {
  const { stage } = suite;
  const isFileCommand = stage.kind === "file command";
  const file = { stage, cases, isFileCommand, ignoreSpace: context.ignoreSpace ?? false };
  const goldens = goldensToCheck(suite, cases);
  return {
    cases,
    views: goldens.map((_, view) => loaded[view]),
    goldens: (outputsOf) =>
      goldens.map((golden, view) => ({
        path: golden.path,
        output: OUTPUT_NAMES[view] ?? "",
        compare(marks, selection) {
          const added = appended && { count: appended.count, closing: appended.closings[view] };
          const run = { view, outputs: outputsOf(view), marks, selection, appended: added };
          const comparison = compareTranscript(golden, loaded[view], { ...file, ...run }, context);
          const isOptional = view > 0 && !golden.exists && goldens[0]?.exists;
          return isOptional ? onlyWanted(comparison, cases) : comparison;
        },
      })),
    print: (outputsOf, view) => outputsOf(view).chunks(),
  };
}

/**
 * Returns the goldens to compare. The second golden (`.out`) is optional, and is checked only if it
 * exists, or if `want-out` lines stand in for it. But if the `.txt` is missing too, both are
 * returned, so that an update creates both.
 */
function goldensToCheck({ goldens }: Suite, { wants }: DatCases): readonly GoldenPath[] {
  const [txt, out] = goldens;
  const wantsOut = [...wants.values()].some(([, second]) => second !== undefined);
  return out?.exists || !txt?.exists || wantsOut ? goldens : goldens.slice(0, 1);
}

/** For an `.out` golden that a suite does without, lets every case pass that has no `want` lines. */
function onlyWanted(comparison: Comparison, { wants }: DatCases): Comparison {
  const all = Array.from(comparison.caseTexts(), (texts) =>
    wants.has(texts.index) ? texts : { ...texts, expected: texts.actual ?? "" },
  );
  return { ...comparison, file: "needless", caseTexts: () => all };
}
